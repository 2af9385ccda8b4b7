package org.vantageknn.internal.walk;

import java.util.Arrays;
import org.vantageknn.internal.collect.Candidates;
import org.vantageknn.internal.collect.Collectors;
import org.vantageknn.internal.kernel.Columns;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.scan.Query;
import org.vantageknn.internal.scan.Scanner;
import org.vantageknn.internal.scan.Tiles;

/**
 * Names buckets by the keys to their centres. A query first takes the <i>near</i> buckets, whose
 * centres are within some ratio of the nearest one. Exact search then takes all the others, whose
 * scans end early because the radius is small by then. Approximate search leaves them out, unless
 * its radius is still infinite: it has fewer than k rows, and no maximum distance.
 */
final class CentreOrder extends BucketOrder implements Candidates {
  /** The ratio for exact search, where it only affects the speed. */
  private static final double EXACT_RATIO = 1.5;

  /** Queries are ranked in groups of this many, which share one long of bits for each bucket. */
  private static final int GROUP = Long.SIZE;

  private final Scanner centres;
  private final int buckets;
  private final boolean exact;
  private final double ratio;
  private final Collectors collectors;
  private final int groups;

  /** For each bucket and group, a bit for each query that it is near. */
  private final long[] near;

  /** For each group, a bit for each query that goes on to the other buckets. */
  private final long[] unfinished;

  private int batchSize;
  private boolean takingNear;

  /** For each query of the group being ranked, the key of its nearest centre so far. */
  private final double[] nearest = new double[GROUP];

  /**
   * The centres that were near when they were scored: {@code bucket·GROUP + query}, and the key.
   */
  private final Columns scored = new Columns();

  CentreOrder(
      Tiles centres, int buckets, PrunerSetting setting, Collectors collectors, int capacity) {
    this.centres = centres.scanner(capacity);
    this.buckets = buckets;
    this.collectors = collectors;
    exact = setting.isExact();
    ratio = exact ? EXACT_RATIO : setting.stretch() / (setting.stretch() - 1);
    groups = (capacity + GROUP - 1) / GROUP;
    near = new long[Rows.checkLength((long) buckets * groups)];
    unfinished = new long[groups];
    queries = new int[capacity];
  }

  @Override
  void setQuery(int slot, Query query) {
    centres.setQuery(slot, query);
  }

  @Override
  void start(int[] slots, int size) {
    Arrays.fill(near, 0);
    for (int first = 0; first < size; first += GROUP) {
      rank(slots, first, Math.min(GROUP, size - first));
    }
    batchSize = size;
    takingNear = true;
    bucket = -1;
  }

  private void rank(int[] slots, int first, int size) {
    Arrays.fill(nearest, Double.POSITIVE_INFINITY);
    scored.truncate(0);
    System.arraycopy(slots, first, queries, 0, size);
    centres.scan(0, queries, size, this);
    for (int entry = 0; entry < scored.size(); entry++) {
      int query = scored.index(entry) % GROUP;
      if (scored.value(entry) <= (float) maxKey(query)) {
        near[scored.index(entry) / GROUP * groups + first / GROUP] |= 1L << query;
      }
    }
  }

  @Override
  boolean next() {
    for (count = 0; count == 0; listQueries()) {
      if (++bucket == buckets) {
        if (!takingNear) {
          return false;
        }
        turnToFarBuckets();
      }
    }
    return true;
  }

  private void listQueries() {
    for (int group = 0; group < groups; group++) {
      long bits = near[bucket * groups + group];
      for (bits = takingNear ? bits : ~bits & unfinished[group]; bits != 0; bits &= bits - 1) {
        queries[count++] = group * GROUP + Long.numberOfTrailingZeros(bits);
      }
    }
  }

  private void turnToFarBuckets() {
    takingNear = false;
    bucket = 0;
    Arrays.fill(unfinished, 0);
    for (int slot = 0; slot < batchSize; slot++) {
      collectors.count(slot, buckets);
      if (exact || collectors.maxKey(slot) == Double.POSITIVE_INFINITY) {
        unfinished[slot / GROUP] |= 1L << slot;
      }
    }
  }

  @Override
  public double maxKey(int query) {
    return ratio * nearest[query % GROUP];
  }

  @Override
  public void offer(int query, int centre, double lower, double upper) {
    scored.add(centre * GROUP + query % GROUP, (float) upper);
    if (upper < nearest[query % GROUP]) {
      nearest[query % GROUP] = upper;
    }
  }

  @Override
  public void rescore(int query, int centre) {
    offer(query, centre, 0, Double.POSITIVE_INFINITY);
  }
}
