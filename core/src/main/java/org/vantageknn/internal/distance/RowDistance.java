package org.vantageknn.internal.distance;

import org.jspecify.annotations.Nullable;
import org.vantageknn.Side;
import org.vantageknn.internal.rows.RowStore;
import org.vantageknn.internal.rows.Rows;

/**
 * The distance between two prepared rows. Every distance that a search returns, or compares with a
 * maximum distance, comes from here. It is for one thread.
 *
 * <p>Two sparse rows are lined up on the bins that either lists, and one more that stands for all
 * the rest. Any other pair is written out in full, as are all rows for a distance that needs every
 * bin in its place, such as a user's own.
 */
public final class RowDistance {
  /** In floats. */
  private static final int CACHE_LINE = 16;

  /** The most cache lines of one row that are fetched ahead; the processor foresees the rest. */
  private static final int LINES_AHEAD = 8;

  private final DistanceSpec spec;
  private final @Nullable BinwiseDistance unordered;
  private float[] x = {};
  private float[] q = {};
  private Scratch scratch = new Scratch(0);

  /** Keeps the reads that fetch rows ahead from being optimised away. */
  int fetched;

  /**
   * Working memory for {@link BinwiseDistance#betweenPrepared}: three rows and two sets of terms.
   */
  record Scratch(double[] x, double[] y, double[] mean, double[] terms, double[] otherTerms) {
    Scratch(int dim) {
      this(
          new double[dim],
          new double[dim],
          new double[dim],
          new double[3 * dim],
          new double[3 * dim]);
    }

    void widen(float[] first, float[] second) {
      for (int j = 0; j < x.length; j++) {
        x[j] = first[j];
        y[j] = second[j];
      }
    }
  }

  public RowDistance(DistanceSpec spec) {
    this.spec = spec;
    unordered = spec.needsEveryBin() ? null : spec.binwise();
  }

  public DistanceSpec spec() {
    return spec;
  }

  /** The distance by which row {@code i} of the data is ranked for query {@code j}. */
  public double between(RowStore data, int i, Rows queries, int j) {
    if (unordered != null && data instanceof Rows rows && rows.isSparse() && queries.isSparse()) {
      return betweenSparse(unordered, rows, i, queries, j);
    }
    if (x.length != queries.dim() || scratch.x.length != queries.dim()) {
      x = new float[queries.dim()];
      q = new float[queries.dim()];
      scratch = new Scratch(queries.dim());
    }
    data.copy(i, x);
    queries.copy(j, q);
    BinwiseDistance builtIn = spec.binwise();
    if (builtIn == null) {
      return spec.between(x, q);
    }
    return spec.side() == Side.LEFT
        ? builtIn.betweenPrepared(x, q, scratch)
        : builtIn.betweenPrepared(q, x, scratch);
  }

  /** Writes the distances of the first {@code count} listed rows. */
  public void between(RowStore data, int[] rows, int count, Rows queries, int j, double[] out) {
    for (int from = 0; from < count; from += CACHE_LINE) {
      int to = Math.min(count, from + CACHE_LINE);
      if (data instanceof Rows inSequence) {
        fetch(inSequence, rows, from, to);
      }
      for (int i = from; i < to; i++) {
        out[i] = between(data, rows[i], queries, j);
      }
    }
  }

  /** Reads a word of each cache line of the rows, so that the waits for memory overlap. */
  private void fetch(Rows data, int[] rows, int from, int to) {
    int sum = 0;
    for (int i = from; i < to; i++) {
      int start = data.start(rows[i]);
      int end = Math.min(data.start(rows[i] + 1), start + LINES_AHEAD * CACHE_LINE);
      for (int at = start; at < end; at += CACHE_LINE) {
        sum += data.isSparse() ? data.bins()[at] : 0;
        sum += Float.floatToRawIntBits(data.values()[at]);
      }
    }
    fetched = sum;
  }

  private double betweenSparse(BinwiseDistance distance, Rows data, int i, Rows queries, int j) {
    int count = lineUp(data, i, queries, j);
    int repeats = Math.max(1, data.dim() - count);
    if (count < data.dim()) {
      x[count] = data.fills()[i];
      q[count++] = queries.fills()[j];
    }
    return spec.side() == Side.LEFT
        ? distance.between(x, q, count, repeats)
        : distance.between(q, x, count, repeats);
  }

  private int lineUp(Rows data, int i, Rows queries, int j) {
    int a = data.starts()[i];
    int b = queries.starts()[j];
    int endA = data.starts()[i + 1];
    int endB = queries.starts()[j + 1];
    int most = endA - a + endB - b + 1;
    if (x.length < most) {
      x = new float[2 * most];
      q = new float[2 * most];
    }
    float fillA = data.fills()[i];
    float fillB = queries.fills()[j];
    int count = 0;
    for (; a < endA || b < endB; count++) {
      int binA = a < endA ? data.bins()[a] : Integer.MAX_VALUE;
      int binB = b < endB ? queries.bins()[b] : Integer.MAX_VALUE;
      x[count] = binA <= binB ? data.values()[a++] : fillA;
      q[count] = binB <= binA ? queries.values()[b++] : fillB;
    }
    return count;
  }
}
