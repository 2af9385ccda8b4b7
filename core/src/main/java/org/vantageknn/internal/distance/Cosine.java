package org.vantageknn.internal.distance;

import org.vantageknn.Side;

/**
 * 1 − ⟨x, y⟩ / (‖x‖‖y‖). It is computed as half the squared distance between the unit vectors,
 * which keeps its digits for near neighbours.
 */
final class Cosine extends BinwiseDistance {
  Cosine() {
    super("cosine", Domain.NONZERO, 0);
  }

  @Override
  public boolean isSymmetric() {
    return true;
  }

  @Override
  public boolean transformsRows() {
    return true;
  }

  @Override
  public boolean hasRowConstant() {
    return true;
  }

  @Override
  public double rowTerm(double x) {
    return x * x;
  }

  @Override
  public double rowConstant(double sum, int bins) {
    return 1 / Math.sqrt(sum);
  }

  @Override
  public double coordinate(double x, double rowConstant) {
    return x * rowConstant;
  }

  @Override
  public double term(double x, double y) {
    return (x - y) * (x - y);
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
  public double disjointKey() {
    return 2;
  }

  @Override
  public Form form(Side side) {
    return Form.Product.SQUARED_DIFFERENCE;
  }

  @Override
  public Expansion expansion(Side side) {
    return Expansion.exact(2, 10, Form.Product.SQUARED_DIFFERENCE);
  }
}
