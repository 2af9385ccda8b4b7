package org.vantageknn.internal.distance;

import org.jspecify.annotations.Nullable;
import org.vantageknn.Side;
import org.vantageknn.internal.rows.Rows;

/**
 * The distance between two prepared rows of either layout. It is for one thread.
 *
 * <p>Two sparse rows are lined up on the bins that either lists, and one more that stands for all
 * the rest. Any other pair is written out in full, as are all rows for a distance that needs every
 * bin in its place, such as a user's own.
 */
public final class RowDistance {
  private static final int LANES = 5;
  private static final int CACHE_LINE = 16;

  private final DistanceSpec spec;
  private final @Nullable BinwiseDistance unordered;
  private float[] x = {};
  private float[] q = {};
  private float[] spare = {};

  private double[][] terms = new double[1][0];

  /** Keeps the reads that fetch rows ahead from being optimised away. */
  int touched;

  public RowDistance(DistanceSpec spec) {
    this.spec = spec;
    unordered = spec.needsEveryBin() ? null : spec.binwise();
  }

  /** The distance by which row {@code i} of the data is ranked for query {@code j}. */
  public double between(Rows data, int i, Rows queries, int j) {
    int dim = data.dim();
    if (unordered == null || !data.isSparse() || !queries.isSparse()) {
      makeRoom(dim);
      return spec.between(data.copy(i, x), queries.copy(j, q), terms[0]);
    }
    int count = lineUp(data, i, queries, j);
    int repeats = Math.max(1, dim - count);
    if (count < dim) {
      x[count] = data.fills()[i];
      q[count++] = queries.fills()[j];
    }
    return spec.side() == Side.LEFT
        ? unordered.between(x, q, count, repeats)
        : unordered.between(q, x, count, repeats);
  }

  /** The distances of {@code count} rows, listed from {@code rows[from]} on, to the first query. */
  public void between(Rows data, int[] rows, int from, int count, Rows queries, double[] out) {
    fetch(data, rows, from, count);
    if (unordered != null
        && unordered.transformsRows()
        && unordered.isSymmetric()
        && !data.isSparse()) {
      // The query's coordinates are worked out once.
      makeRoom(data.dim());
      unordered.coordinates(queries.copy(0, q), terms[0]);
      for (int i = 0; i < count; i++) {
        unordered.coordinates(data.copy(rows[from + i], x), terms[1]);
        double key = 0;
        for (int j = 0; j < x.length; j++) {
          key += unordered.term(terms[1][j], terms[0][j]);
        }
        out[i] = unordered.distance(key, x, q, x.length);
      }
      return;
    }
    int done = 0;
    while (done + LANES <= count && sumTogether(data, rows, from + done, queries, out, done)) {
      done += LANES;
    }
    for (; done < count; done++) {
      out[done] = between(data, rows[from + done], queries, 0);
    }
  }

  /** Reads a word of each cache line of the rows, so that the waits for memory overlap. */
  private void fetch(Rows data, int[] rows, int from, int count) {
    int sum = 0;
    for (int i = from; i < from + count; i++) {
      for (int at = data.start(rows[i]), end = data.start(rows[i] + 1);
          at < end;
          at += CACHE_LINE) {
        sum += data.isSparse() ? data.bins()[at] : 0;
        sum += Float.floatToRawIntBits(data.values()[at]);
      }
    }
    touched = sum;
  }

  /** A sum in order waits for each addition, so several take no longer than one. */
  private boolean sumTogether(Rows data, int[] rows, int from, Rows queries, double[] out, int at) {
    if (unordered == null || data.isSparse()) {
      return false;
    }
    makeRoom(data.dim());
    queries.copy(0, q);
    boolean left = spec.side() == Side.LEFT;
    for (int i = 0; i < LANES; i++) {
      data.copy(rows[from + i], x);
      if (!unordered.writeTerms(left ? x : q, left ? q : x, terms[i], spare, terms[LANES])) {
        return false;
      }
    }
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    double e = 0;
    for (int j = 0; j < x.length; j++) {
      a += terms[0][j];
      b += terms[1][j];
      c += terms[2][j];
      d += terms[3][j];
      e += terms[4][j];
    }
    double[] sums = {a, b, c, d, e};
    for (int i = 0; i < LANES; i++) {
      out[at + i] =
          unordered.isNearDisjoint(sums[i])
              ? between(data, rows[from + i], queries, 0)
              : unordered.fromKey(Math.max(0, sums[i]));
    }
    return true;
  }

  private void makeRoom(int dim) {
    if (x.length != dim || terms[0].length != dim) {
      x = new float[dim];
      q = new float[dim];
      spare = new float[dim];
      terms = new double[LANES + 1][dim];
    }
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
