package org.vantageknn.internal.distance;

import org.vantageknn.Side;

/**
 * Σ x ln(x/y) (Kullback and Leibler, 1951). It is summed as x ln(x/y) − x + y, whose terms are
 * never negative, because float32 rows do not sum to exactly 1.
 */
final class KullbackLeibler extends BinwiseDistance {
  private static final long serialVersionUID = 1L;

  /** Within this, the series is as exact as a double and costs less than a logarithm. */
  private static final double NEAR = 0.18;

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
    double t = (x - y) / (x + y);
    if (Math.abs(t) < NEAR) {
      // ln(x/y) = 2·atanh(t), whose first term cancels against y − x on paper and not in doubles.
      return t * ((x - y) + 2 * x * atanhTail(t * t));
    }
    return x == 0 ? y : x * Math.log(x / y) + (y - x);
  }

  /** s/3 + s²/5 + s³/7 + …, grouped so that the products do not wait for one another. */
  private static double atanhTail(double s) {
    double s2 = s * s;
    double s4 = s2 * s2;
    double low = (1.0 / 3 + s * (1.0 / 5)) + s2 * (1.0 / 7 + s * (1.0 / 9));
    double middle = (1.0 / 11 + s * (1.0 / 13)) + s2 * (1.0 / 15 + s * (1.0 / 17));
    return s * (low + s4 * (middle + s4 * (1.0 / 19 + s * (1.0 / 21))));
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
