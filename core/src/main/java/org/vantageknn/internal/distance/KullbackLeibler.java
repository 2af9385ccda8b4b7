package org.vantageknn.internal.distance;

import org.vantageknn.Side;
import org.vantageknn.internal.kernel.KernelChoice;
import org.vantageknn.internal.kernel.KlTerm;

/**
 * Σ x ln(x/y) (Kullback and Leibler, 1951). It is summed as x ln(x/y) − x + y, whose terms are
 * never negative, because float32 rows do not sum to exactly 1.
 */
final class KullbackLeibler extends BinwiseDistance {
  private static final long serialVersionUID = 1L;

  @Override
  public String name() {
    return "kl";
  }

  @Override
  public Domain domain() {
    return Domain.POSITIVE_SIMPLEX;
  }

  @Override
  public double term(double x, double y) {
    if (x > 0 && y > 0) {
      return KlTerm.of(x, y);
    }
    return x == 0 ? y : x * Math.log(x / y);
  }

  @Override
  public double betweenPrepared(float[] x, float[] y, double[] scratch) {
    KernelChoice.KERNELS.klTerms(x, y, scratch);
    double sum = 0;
    for (int j = 0; j < x.length; j++) {
      sum += scratch[j];
    }
    return sum;
  }

  @Override
  public int evenScaleRoots() {
    return 1;
  }

  @Override
  public Form form(Side side) {
    return side == Side.LEFT ? new Left() : new Right();
  }

  private record Left() implements Form.Product {
    @Override
    public double alpha(double x) {
      return x * Math.log(x) - x;
    }

    @Override
    public double beta(double q) {
      return q;
    }

    @Override
    public double u(double x) {
      return x;
    }

    @Override
    public double v(double q) {
      return -Math.log(q);
    }

    /** Entropy is at most ln(dim), and that is below dim's bit count times ln 2. */
    @Override
    public double alphaMagnitude(int dim, double betaMagnitude) {
      return 1 + 0.7 * (Integer.SIZE - Integer.numberOfLeadingZeros(dim - 1));
    }

    @Override
    public boolean usesPlainRows() {
      return true;
    }
  }

  private record Right() implements Form.Product {
    @Override
    public double alpha(double x) {
      return x;
    }

    @Override
    public double beta(double q) {
      return q * Math.log(q) - q;
    }

    @Override
    public double u(double x) {
      return Math.log(x);
    }

    @Override
    public double v(double q) {
      return -q;
    }

    @Override
    public double alphaMagnitude(int dim, double betaMagnitude) {
      return 1;
    }
  }
}
