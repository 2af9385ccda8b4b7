package org.vantageknn.internal.distance;

import org.vantageknn.Side;

/**
 * The Euclidean distance between centred logarithms, ln x less its mean over the row (Aitchison,
 * 1982). It is a metric.
 */
final class Aitchison extends BinwiseDistance {
  Aitchison() {
    super("aitchison", Domain.POSITIVE_SIMPLEX, 0);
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
    return Math.log(x);
  }

  @Override
  public double rowConstant(double sum, int bins) {
    return sum / bins;
  }

  @Override
  public double coordinate(double x, double rowConstant) {
    return Math.log(x) - rowConstant;
  }

  @Override
  public double term(double x, double y) {
    return (x - y) * (x - y);
  }

  @Override
  public double fromKey(double key) {
    return Math.sqrt(key);
  }

  @Override
  public double toKey(double distance) {
    return distance * distance;
  }

  @Override
  public Form form(Side side) {
    return Form.Product.SQUARED_DIFFERENCE;
  }

  @Override
  public Expansion expansion(Side side) {
    return Expansion.exact(0, 8, Form.Product.SQUARED_DIFFERENCE);
  }
}
