package org.vantageknn.internal.distance;

/** (x − q)² as x² + q² − 2xq. Rows are not plain where the distance scales them first. */
record SquaredDifference(boolean plainRows) implements Form.Product {
  @Override
  public double alpha(double x) {
    return x * x;
  }

  @Override
  public double beta(double q) {
    return q * q;
  }

  @Override
  public double u(double x) {
    return x;
  }

  @Override
  public double v(double q) {
    return -2 * q;
  }

  /** x² ≤ 2q² + 2(x − q)². */
  @Override
  public double alphaMagnitude(int dim, double betaMagnitude) {
    return 2 * betaMagnitude;
  }

  @Override
  public boolean usesPlainRows() {
    return plainRows;
  }

  @Override
  public boolean isSquaredDifference() {
    return true;
  }
}
