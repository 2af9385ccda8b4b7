package org.vantageknn.internal.distance;

import org.jspecify.annotations.Nullable;
import org.vantageknn.Side;
import org.vantageknn.internal.kernel.Term;

/**
 * Σ |X − Y| over the running sums: the earth mover's distance between ordered bins that are 1
 * apart. It is a metric. A coordinate depends on all the bins before it, so this distance alone
 * cannot be summed from {@link #coordinate}.
 */
final class Wasserstein extends BinwiseDistance {
  /** The difference of two running sums seldom changes its sign, so a few blocks lose little. */
  private static final int SKETCH_WIDTH = 16;

  Wasserstein() {
    super("wasserstein", Domain.SIMPLEX, 0);
  }

  @Override
  public boolean isSymmetric() {
    return true;
  }

  @Override
  public boolean hasOrderedBins() {
    return true;
  }

  @Override
  public boolean transformsRows() {
    return true;
  }

  @Override
  public int sketchWidth(int dim) {
    return Math.min(dim, SKETCH_WIDTH);
  }

  /**
   * Float32 rows do not sum to exactly 1, and the excess would count again in every later bin. A
   * sketch adds up neighbouring running sums, and |ΣX − ΣY| is at most Σ|X − Y|.
   */
  @Override
  public void coordinates(float[] row, double[] out) {
    double scale = scale(row);
    double sum = 0;
    for (int block = 0, j = 0; block < out.length; block++) {
      double total = 0;
      for (long end = (block + 1L) * row.length / out.length; j < end; j++) {
        sum += row[j];
        total += sum * scale;
      }
      out[block] = total;
    }
  }

  private static double scale(float[] row) {
    double sum = 0;
    for (float value : row) {
      sum += value;
    }
    return 1 / sum;
  }

  @Override
  public double term(double x, double y) {
    return Math.abs(x - y);
  }

  @Override
  public double between(float[] x, float[] y) {
    double scaleX = scale(x);
    double scaleY = scale(y);
    double sumX = 0;
    double sumY = 0;
    double key = 0;
    for (int j = 0; j < x.length; j++) {
      sumX += x[j];
      sumY += y[j];
      key += term(sumX * scaleX, sumY * scaleY);
    }
    return key;
  }

  @Override
  public Form form(Side side) {
    return new Form.Direct(Term.ABSOLUTE);
  }

  @Override
  public @Nullable Expansion expansion(Side side) {
    return null;
  }
}
