package org.vantageknn.internal.kernel;

import java.util.Arrays;

/** The kernels in plain Java. */
final class PlainKernels implements Kernels {
  static final int HALF_EXPONENT = 1 << (FloatPower.MANTISSA_BITS - 1);
  static final float LN_2 = (float) KlTerm.LN_2;

  @Override
  public boolean products(
      Tile tile,
      Columns columns,
      int from,
      int to,
      float start,
      float[] before,
      int at,
      float limit,
      float[] sums) {
    float[] values = tile.values;
    boolean any = false;
    // Eight rows at a time keep the processor's adders busy.
    for (int i = 0; i < tile.rows; i += 8) {
      float s0 = start;
      float s1 = start;
      float s2 = start;
      float s3 = start;
      float s4 = start;
      float s5 = start;
      float s6 = start;
      float s7 = start;
      for (int c = from; c < to; c++) {
        int column = tile.offset + columns.indices[c] * tile.stride + i;
        float weight = columns.values[c];
        s0 += values[column] * weight;
        s1 += values[column + 1] * weight;
        s2 += values[column + 2] * weight;
        s3 += values[column + 3] * weight;
        s4 += values[column + 4] * weight;
        s5 += values[column + 5] * weight;
        s6 += values[column + 6] * weight;
        s7 += values[column + 7] * weight;
      }
      sums[i] = before[at + i] + s0;
      sums[i + 1] = before[at + i + 1] + s1;
      sums[i + 2] = before[at + i + 2] + s2;
      sums[i + 3] = before[at + i + 3] + s3;
      sums[i + 4] = before[at + i + 4] + s4;
      sums[i + 5] = before[at + i + 5] + s5;
      sums[i + 6] = before[at + i + 6] + s6;
      sums[i + 7] = before[at + i + 7] + s7;
    }
    for (int i = 0; i < tile.rows && !any; i++) {
      any = sums[i] <= limit;
    }
    return any;
  }

  @Override
  public void terms(
      Term term, Tile tile, long rows, Columns columns, int from, int to, float[] sums) {
    for (long left = rows; left != 0; left &= left - 1) {
      int row = Long.numberOfTrailingZeros(left);
      float sum = sums[row];
      for (int c = from; c < to; c++) {
        sum += term(term, tile.get(row, columns.indices[c]), columns.values[c]);
      }
      sums[row] = sum;
    }
  }

  private static float term(Term term, float x, float q) {
    float gap = x - q;
    if (term.kernel() == Kernel.SERIES) {
      float t = gap / (x + (q + Float.MIN_NORMAL));
      return gap * t * series(term, t * t);
    }
    if (term.kernel() == Kernel.LOGARITHM) {
      return gap * logOfRatio(term, x, q);
    }
    if (term.kernel() == Kernel.POWER) {
      return FloatPower.of(Math.abs(gap), term.p());
    }
    float root = Math.abs(gap);
    for (float p = 1; term.kernel() == Kernel.ROOT && p > term.p(); p /= 2) {
      root = (float) Math.sqrt(root);
    }
    return root;
  }

  private static float series(Term term, float s) {
    return s * (s * (s * term.c3() + term.c2()) + term.c1()) + term.c0();
  }

  /** ln(x/q), by the scaling that {@link KlTerm} explains. */
  private static float logOfRatio(Term term, float x, float q) {
    int bits = Float.floatToRawIntBits(q);
    int exponent = (Float.floatToRawIntBits(x) - bits + HALF_EXPONENT) >> FloatPower.MANTISSA_BITS;
    float scaled = Float.intBitsToFloat(bits + (exponent << FloatPower.MANTISSA_BITS));
    float t = (x - scaled) / (x + scaled);
    return t * series(term, t * t) + exponent * LN_2;
  }

  @Override
  public void clamp(float[] edges, Columns bins, int from, int to, float[] nearest) {
    for (int c = from; c < to; c++) {
      int bin = bins.indices[c];
      float q = bins.values[c];
      for (int i = 0; i < FANOUT; i++) {
        float low = edges[2 * FANOUT * bin + i];
        float high = edges[2 * FANOUT * bin + FANOUT + i];
        nearest[FANOUT * bin + i] = high < q ? high : q < low ? low : q;
      }
    }
  }

  @Override
  public void productBounds(
      float[] edges, int[] pairs, int from, int to, float[] factors, float[] bounds) {
    for (int pair = from; pair < to; pair += 2) {
      int edge = pairs[pair];
      float u = factors[pairs[pair + 1]];
      float v = factors[pairs[pair + 1] + 1];
      float beta = factors[pairs[pair + 1] + 2];
      for (int i = 0; i < FANOUT; i++) {
        if (u < edges[edge + i]) {
          float term = edges[edge + i] * v + (edges[edge + FANOUT + i] + beta);
          bounds[i] += 0 < term ? term : 0;
        }
      }
    }
  }

  @Override
  public int nextRun(float[] values, int from, int to, float limit) {
    int at = from;
    for (; at < to; at += Tile.ROWS) {
      for (int i = at; i < at + Tile.ROWS; i++) {
        if (values[i] <= limit) {
          return at;
        }
      }
      Arrays.fill(values, at, at + Tile.ROWS, 0);
    }
    return at;
  }

  @Override
  public void klTerms(double[] x, double[] y, double[] terms) {
    for (int j = 0; j < x.length; j++) {
      boolean repeats = j > 0 && x[j] == x[j - 1] && y[j] == y[j - 1];
      terms[j] = repeats ? terms[j - 1] : KlTerm.of(x[j], y[j]);
    }
  }
}
