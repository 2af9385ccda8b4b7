package org.vantageknn.internal.distance;

import org.vantageknn.Side;

/** Σ x/y − ln(x/y) − 1 (Itakura and Saito, 1968). */
final class ItakuraSaito extends BinwiseDistance {
  private static final long serialVersionUID = 1L;

  @Override
  public String name() {
    return "itakura-saito";
  }

  @Override
  public Domain domain() {
    return Domain.POSITIVE_SIMPLEX;
  }

  @Override
  public double term(double x, double y) {
    double ratio = x / y;
    return (ratio - 1) - Math.log(ratio);
  }

  /** The even scale is the logarithm, which the eighth root follows closely enough. */
  @Override
  public int evenScaleRoots() {
    return 3;
  }

  @Override
  public Form form(Side side) {
    return new Ratio(side == Side.LEFT);
  }

  private record Ratio(boolean left) implements Form.Product {
    @Override
    public double alpha(double x) {
      return left ? -Math.log(x) : Math.log(x);
    }

    @Override
    public double beta(double q) {
      return -alpha(q) - 1;
    }

    @Override
    public double u(double x) {
      return left ? x : -1 / x;
    }

    @Override
    public double v(double q) {
      return left ? 1 / q : -q;
    }

    /** |ln x| ≤ |ln q| + term + 1, and |ln q| ≤ |β| + 1. */
    @Override
    public double alphaMagnitude(int dim, double betaMagnitude) {
      return betaMagnitude + (left ? 0 : 2.0 * dim);
    }

    @Override
    public boolean usesPlainRows() {
      return left;
    }
  }
}
