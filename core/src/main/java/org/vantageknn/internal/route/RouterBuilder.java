package org.vantageknn.internal.route;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.rows.Selection;
import org.vantageknn.internal.tree.PivotChooser;
import org.vantageknn.internal.tree.PivotMeter;
import org.vantageknn.internal.tree.TreeSpec;

/** Learns a router's forks from a sample. */
final class RouterBuilder {
  /** A fork between groups may leave the shards of one side this many times the mean size. */
  private static final double MOST_LOAD = 1.2;

  private final TreeSpec spec;
  private final long @Nullable [] groups;
  private final Rows sample;
  private final int[] order;
  private final double[] keys;
  private final PivotChooser chooser;

  RouterBuilder(TreeSpec spec, Rows sample, long @Nullable [] groups) {
    this.groups = groups;
    this.spec = spec;
    this.sample = sample;
    order = IntStream.range(0, sample.count()).toArray();
    keys = new double[order.length];
    chooser = new PivotChooser(spec, sample);
  }

  /**
   * Divides a range of the sample, with at least a row a shard, among the shards from {@code
   * first}.
   */
  Route divide(int from, int to, int first, int shards) {
    if (shards == 1) {
      return new Route.Leaf(first);
    }
    Route betweenGroups = groups == null ? null : divideGroups(groups, from, to, first, shards);
    if (betweenGroups != null) {
      return betweenGroups;
    }
    PivotChooser.Choice choice = chooser.choose(order, from, to);
    PivotMeter meter = new PivotMeter(spec);
    for (int i = from; i < to; i++) {
      keys[i] = meter.measure(choice.pivot(), sample, order[i]);
    }
    int innerShards = innerShards(choice.lowerShare(), shards);
    int cut = from + (int) ((long) (to - from) * innerShards / shards);
    Selection.select(keys, order, from, to, cut);
    double threshold = keys[cut];
    double innerTies = (double) ties(from, cut, threshold) / ties(from, to, threshold);
    return new Route.Fork(
        choice.pivot(),
        threshold,
        innerTies,
        divide(from, cut, first, innerShards),
        divide(cut, to, first + innerShards, shards - innerShards));
  }

  /**
   * The most even fork between groups, or null if a large group leaves none that is even enough.
   */
  private @Nullable Route divideGroups(long[] hashes, int from, int to, int first, int shards) {
    int[] sorted =
        Arrays.stream(order, from, to)
            .boxed()
            .sorted(Comparator.comparingLong(row -> hashes[row]))
            .mapToInt(row -> row)
            .toArray();
    int size = sorted.length;
    long middle = (long) size * (shards / 2) / shards;
    int cut = 0;
    for (int at = 1; at < size; at++) {
      int inner = innerShards((double) at / size, shards);
      double load = Math.max((double) at / inner, (double) (size - at) / (shards - inner));
      if (hashes[sorted[at - 1]] != hashes[sorted[at]]
          && load <= MOST_LOAD * size / shards
          && at >= inner
          && size - at >= shards - inner
          && (cut == 0 || Math.abs(at - middle) < Math.abs(cut - middle))) {
        cut = at;
      }
    }
    if (cut == 0) {
      return null;
    }
    System.arraycopy(sorted, 0, order, from, size);
    int inner = innerShards((double) cut / size, shards);
    // Between the two hashes, so that the manifest holds that of no group.
    long below = hashes[sorted[cut - 1]];
    long threshold = below + 1 + ((hashes[sorted[cut]] - below - 1) >>> 1);
    return new Route.GroupFork(
        threshold,
        divide(from, from + cut, first, inner),
        divide(from + cut, to, first + inner, shards - inner));
  }

  private static int innerShards(double share, int shards) {
    return (int) Math.min(Math.max(Math.round(share * shards), 1), shards - 1);
  }

  private long ties(int from, int to, double threshold) {
    return Arrays.stream(keys, from, to).filter(key -> key == threshold).count();
  }
}
