package org.vantageknn.internal.distance;

import org.vantageknn.Side;

/**
 * 1 − ⟨x, y⟩ / (‖x‖‖y‖). It is computed as half the squared distance between the unit vectors,
 * which keeps its digits for near neighbours.
 */
final class Cosine extends BinwiseDistance {
  private static final long serialVersionUID = 1L;

  @Override
  public String name() {
    return "cosine";
  }

  @Override
  public Domain domain() {
    return Domain.NONZERO;
  }

  @Override
  public boolean isSymmetric() {
    return true;
  }

  @Override
  public double scale(float[] row) {
    double sum = 0;
    for (double value : row) {
      sum += value * value;
    }
    return 1 / Math.sqrt(sum);
  }

  @Override
  public double term(double x, double y) {
    return (x - y) * (x - y);
  }

  @Override
  public double between(float[] x, float[] y) {
    double scaleX = scale(x);
    double scaleY = scale(y);
    double key = 0;
    for (int j = 0; j < x.length; j++) {
      key += term(x[j] * scaleX, y[j] * scaleY);
    }
    return fromKey(key);
  }

  @Override
  public double fromKey(double key) {
    return key / 2;
  }

  @Override
  public double toKey(double distance) {
    return distance * 2;
  }

  @Override
  public int evenScaleRoots() {
    return 0;
  }

  @Override
  public Form form(Side side) {
    return new SquaredDifference(false);
  }
}
