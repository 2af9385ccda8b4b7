package org.vantageknn.internal.sparse;

import java.util.Arrays;
import org.vantageknn.internal.collect.Collector;
import org.vantageknn.internal.collect.KthSmallest;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.kernel.Columns;
import org.vantageknn.internal.kernel.Kernel;
import org.vantageknn.internal.kernel.Kernels;
import org.vantageknn.internal.kernel.Tile;
import org.vantageknn.internal.rows.Rows;

/**
 * Scores ranges of rows for one query by inverted lists, and offers those that may be neighbours.
 * It is for one thread.
 */
public final class ListScorer {
  private static final int WINDOW = InvertedLists.WINDOW;
  private static final int GROUP = Tile.ROWS;
  private static final int ONE = Float.floatToRawIntBits(1);
  private static final int MOST_DEFERRED = 8192;

  /** A column of less weight, such as sums that are 1 but for rounding, is not worth reading. */
  private static final double NEGLIGIBLE = 1e-6;

  private final InvertedLists index;
  private final DistanceSpec spec;
  private final Collector collector;

  private final ListQuery query;
  private final Refiner refiner;

  /** For each row of the window, minus the gain that has been summed so far. */
  private final float[] gains;

  /** The rows' base columns, those of them that are worth reading, and one group's scores. */
  private final Tile bases;

  private final Columns read = new Columns();
  private final float[] scores = new float[GROUP];

  /** For each list, the first posting to read and the first not to. */
  private int[] cursors = {};

  private int[] stops = {};

  /** The rows with loose bounds that wait for the radius to settle: the bound's bits, the rank. */
  private long[] deferred = new long[64];

  private int waiting;
  private final KthSmallest lowest;
  private double kthLowest;

  /** The score and the gain that a row of this run needs, and the radius they are for. */
  private float limit;

  private float leastGain;

  private double limitKey;
  private long postingsRead;

  /** The ranks that have been scanned already. */
  private int skipFrom;

  private int skipTo;

  public ListScorer(InvertedLists index, DistanceSpec spec, Collector collector, int k) {
    this.index = index;
    this.spec = spec;
    this.collector = collector;
    // Postings are masked by this length, so it must be a power of two within their rank bits.
    int span = Math.min(WINDOW, Math.max(GROUP, index.rows.length));
    gains = new float[Integer.highestOneBit(span - 1) << 1];
    query = new ListQuery(index);
    refiner = new Refiner(index, query.model);
    bases = new Tile(index.columnValues);
    lowest = new KthSmallest(k);
  }

  /** Takes the first of some rows as the query, and returns whether the lists can serve it. */
  public boolean setQuery(Rows row) {
    boolean finite = query.set(row);
    if (cursors.length < query.lists) {
      cursors = new int[query.starts.length];
      stops = new int[query.starts.length];
    }
    if (!query.tight) {
      refiner.prepare();
      lowest.clear();
      kthLowest = Double.POSITIVE_INFINITY;
    }
    waiting = 0;
    postingsRead = 0;
    skipTo = 0;
    return finite;
  }

  /** The number of the query's peaks. */
  public int peaks() {
    return query.model.size;
  }

  /** How high one of the query's peaks is, or 0 if its cell has no rows. */
  public double height(int peak) {
    int cell = query.numbers[peak];
    Model model = query.model;
    return cell < 0 || index.cellStarts[cell] == index.cellStarts[cell + 1]
        ? 0
        : model.heights[peak];
  }

  /** Scans the rows whose highest peak is in the same bin as this one of the query's. */
  public void scanCell(int peak) {
    int cell = query.numbers[peak];
    if (index.cellPostings.length == 0) {
      seek(index.cellStarts[cell], query.starts, cursors);
      scan(index.cellStarts[cell], index.cellStarts[cell + 1], -1);
    } else {
      lookUp(cell, cursors);
      scan(index.cellStarts[cell], index.cellStarts[cell + 1], cell + 1);
    }
  }

  private void lookUp(int cell, int[] out) {
    for (int list = 0; list < query.lists; list++) {
      out[list] = index.cellPostings[cell * index.numbers.count() + query.listNumbers[list]];
    }
    postingsRead += query.lists;
  }

  /** Scans all rows but those in the cell of one peak, which is -1 for none. */
  public void scanAllBut(int peak) {
    skipFrom = peak < 0 ? 0 : index.cellStarts[query.numbers[peak]];
    skipTo = peak < 0 ? 0 : index.cellStarts[query.numbers[peak] + 1];
    System.arraycopy(query.starts, 0, cursors, 0, query.lists);
    scan(0, index.rows.length, -1);
  }

  /** Whether there is a table of where each cell begins in each list. */
  public boolean findsCellsAtOnce() {
    return index.cellPostings.length > 0;
  }

  /** Whether finding so many cells in every list costs less than reading the lists through. */
  public boolean isWorthSeeking(int cells) {
    long postings = 0;
    for (int list = 0; list < query.lists; list++) {
      postings += query.ends[list] - query.starts[list];
    }
    return 16L * cells * query.lists < postings;
  }

  /** Bisects all lists in step and without branches, so that their cache misses overlap. */
  private void seek(int rank, int[] from, int[] out) {
    int ranks = (1 << index.rankBits) - 1;
    int longest = 0;
    for (int list = 0; list < query.lists; list++) {
      out[list] = from[list];
      longest = Math.max(longest, query.ends[list] - from[list]);
    }
    for (int stride = Integer.highestOneBit(longest); stride > 0; stride >>= 1) {
      for (int list = 0; list < query.lists; list++) {
        int next = Math.min(out[list] + stride, query.ends[list]);
        int below = ((query.postings[list][next - 1] & ranks) - rank) >> 31;
        out[list] += (next - out[list]) & below;
      }
      postingsRead += query.lists;
    }
  }

  /**
   * Scans a range of ranks, at whose start the cursors stand. Its end may be known to begin a cell.
   */
  private void scan(int from, int to, int nextCell) {
    for (int start = from; start < to; ) {
      int first = start / WINDOW * WINDOW;
      int end = (int) Math.min(to, (long) first + WINDOW);
      if (end == index.rows.length) {
        System.arraycopy(query.ends, 0, stops, 0, query.lists);
      } else if (end == to && nextCell >= 0) {
        lookUp(nextCell, stops);
      } else {
        seek(end, cursors, stops);
      }
      for (int list = 0; list < query.lists; list++) {
        add(query.postings[list], cursors[list], stops[list], query.listWeights[list]);
        postingsRead += stops[list] - cursors[list];
        cursors[list] = stops[list];
      }
      collector.count((end - start + GROUP - 1) / GROUP);
      while (start < end) {
        int stop = (int) Math.min(end, (start / Column.RUN + 1L) * Column.RUN);
        select(first, start - first, stop - first);
        start = stop;
      }
    }
  }

  /**
   * Four postings a turn keep the JIT from unrolling the loop further, which runs it out of
   * registers.
   */
  private void add(int[] postings, int from, int to, float weight) {
    float[] sums = gains;
    int at = from;
    for (; at < to - 3; at += 4) {
      add(sums, postings[at], weight);
      add(sums, postings[at + 1], weight);
      add(sums, postings[at + 2], weight);
      add(sums, postings[at + 3], weight);
    }
    for (; at < to; at++) {
      add(sums, postings[at], weight);
    }
  }

  /**
   * A posting's upper bits become the fraction of a float from 1 to 2, which is faster than
   * converting them.
   */
  private static void add(float[] sums, int posting, float weight) {
    sums[posting & (sums.length - 1)] -= weight * (Float.intBitsToFloat(posting >>> 9 | ONE) - 1);
  }

  /**
   * Passes on the rows of a part of one run of the window that begins at a rank, and clears their
   * gains.
   */
  private void select(int first, int from, int to) {

    limitKey = Double.NaN;
    Kernels runs = Kernel.NEXT_RUN.get(to - from);
    for (int at = from / GROUP * GROUP; ; at += GROUP) {
      if (limitKey != collector.maxKey()) {
        setLimit((first + from) / Column.RUN);
      }
      at = runs.nextRun(gains, at, to, -leastGain);
      if (at >= to) {
        return;
      }
      bases.moveTo(first + at, index.stride, GROUP);
      Kernels kernels = Kernel.PRODUCTS.get(4 * GROUP);
      if (kernels.products(bases, read, 0, read.size(), 0, gains, at, limit, scores)) {
        for (int i = Math.max(at, from); i < Math.min(at + GROUP, to); i++) {
          if (scores[i - at] <= limit && (first + i < skipFrom || first + i >= skipTo)) {
            consider(first + i, -gains[i] * query.unit);
          }
        }
      }
      Arrays.fill(gains, at, at + GROUP, 0);
    }
  }

  private void setLimit(int run) {
    limitKey = collector.maxKey();
    double most = query.limit(limitKey);
    if (index.isRatio() && limitKey < 1) {
      // sum / (a + b) ≤ key is sum − key·a ≤ key·b, so the radius weights the last column.
      Column constants = index.columns[index.columns.length - 1];
      double key = limitKey / (1 - query.marginShare);
      query.columnWeights[index.columns.length - 1] = -key * constants.scale;
      most = query.limit(limitKey * (constants.centre + query.model.constant));
    } else if (index.isRatio()) {
      most = Double.POSITIVE_INFINITY;
    }
    double perUnit = 1 / query.unit;
    double room = (most - query.constant) * perUnit;
    double leastBase = 0;
    double magnitude = 0;
    read.truncate(0);
    for (int c = 0; c < index.columns.length; c++) {
      double weight = query.columnWeights[c] * perUnit;
      if (Math.abs(weight) < NEGLIGIBLE) {
        room += Math.abs(weight);
        continue;
      }
      read.add(c, (float) weight);
      double low = weight * index.columns[c].lows[run];
      double high = weight * index.columns[c].highs[run];
      leastBase += low < high ? low : high;
      magnitude += Math.abs(low) + Math.abs(high);
    }
    // The gain of a row near the limit is at most the magnitudes of its base and of the limit.
    room += 2 * ListQuery.FLOAT_ERROR * (magnitude + Math.abs(room));
    limit = (float) room;
    leastGain = (float) (leastBase - room);
  }

  /** Bounds one row again, in doubles and with a margin of its own. */
  private void consider(int rank, double gain) {
    double base = base(rank);
    double error = baseError(rank);
    double lower = key(query.lowered(base - error - gain), rank, 1);
    int row = index.rows[rank];
    if (lower > collector.maxKey()) {
      return;
    }
    if (query.tight) {
      double unsure = gain == 0 ? 0 : gain * query.gainShare + query.gainMargin;
      offer(rank, base - error - gain, base + error - gain + unsure);
    } else if (lower >= kthLowest) {
      defer(rank, lower);
    } else if (collector.accepts(row)) {
      // The rows with the lowest bounds are the likeliest to shrink the radius.
      kthLowest = lowest.add(lower);
      refine(rank);
    }
  }

  private double base(int rank) {
    double base = query.constant;
    for (int c = 0; c <= 2 * index.postings.length; c++) {
      base += query.columnWeights[c] * index.value(c, rank);
    }
    return base;
  }

  private double baseError(int rank) {
    double magnitude = 0;
    for (int c = 0; c <= 2 * index.postings.length; c++) {
      magnitude += Math.abs(query.columnWeights[c] * index.value(c, rank));
    }
    return 0x1p-23 * magnitude;
  }

  /** The key for a sum of terms, rounded down if the direction is 1 and up if it is −1. */
  private double key(double sum, int rank, int direction) {
    if (!index.isRatio()) {
      return sum;
    }
    Column constants = index.columns[index.columns.length - 1];
    double spread = constants.scale * index.value(index.columns.length - 1, rank);
    double error = 0x1p-23 * Math.abs(spread) + ListQuery.UNDERFLOW * constants.scale;
    double own = Math.max(0, constants.centre + spread + direction * error);
    return index.distance.key(sum, own, query.model.constant);
  }

  /** Offers a row whose modelled sum lies between two values. */
  private void offer(int rank, double low, double high) {
    double upper = key(query.raised(high), rank, -1);
    if (upper < collector.maxKey()) {
      // This covers the distances that are not computed from their key.
      upper = Math.max(upper, spec.maxKey(spec.fromKey(upper)));
    }
    collector.offer(index.rows[rank], key(query.lowered(low), rank, 1), upper);
  }

  private void defer(int rank, double lower) {
    if (waiting == MOST_DEFERRED) {
      refineDeferred();
    } else if (waiting == deferred.length) {
      deferred = Arrays.copyOf(deferred, 2 * waiting);
    }
    float below = Math.max(0, Math.nextDown((float) lower));
    deferred[waiting++] = (long) Float.floatToRawIntBits(below) << 32 | rank;
  }

  private void refineDeferred() {
    for (int i = 0; i < waiting; i++) {
      if (Float.intBitsToFloat((int) (deferred[i] >>> 32)) <= collector.maxKey()) {
        refine((int) deferred[i]);
      }
    }
    waiting = 0;
  }

  private void refine(int rank) {
    int row = index.rows[rank];
    collector.count(1);
    if (spec.transformsRows() || (index.background.isLevel() && !refiner.hasZeroFills())) {
      collector.rescore(row);
    } else if (refiner.hasZeroFills()) {
      double sum = base(rank) - refiner.gain(row);
      offer(rank, sum - baseError(rank), sum + baseError(rank));
    } else {
      double sum = refiner.sum(row);
      offer(rank, sum, sum);
    }
  }

  /** Offers the rows that still wait. Postings count as the rows that would hold as many peaks. */
  public void flush() {
    refineDeferred();
    int rows = index.rows.length;
    collector.count(postingsRead * rows / Math.max(1, index.peaks.start(rows)));
    postingsRead = 0;
  }
}
