package org.vantageknn.internal.distance;

import org.vantageknn.Side;

/** √(½ Σ (√x − √y)²), a metric from 0 to 1 (Hellinger, 1909). */
final class Hellinger extends BinwiseDistance {
  Hellinger() {
    super("hellinger", Domain.SIMPLEX, 1);
  }

  @Override
  public boolean isSymmetric() {
    return true;
  }

  @Override
  public double term(double x, double y) {
    double gap = Math.sqrt(x) - Math.sqrt(y);
    return gap * gap;
  }

  @Override
  public double fromKey(double key) {
    return Math.sqrt(key / 2);
  }

  @Override
  public double toKey(double distance) {
    return 2 * distance * distance;
  }

  @Override
  public boolean isFDivergence() {
    return true;
  }

  @Override
  public double disjointKey() {
    return 2;
  }

  @Override
  public Form.Product form(Side side) {
    return new Form.Product(x -> x, q -> q, Math::sqrt, q -> -2 * Math.sqrt(q));
  }

  @Override
  public Expansion expansion(Side side) {
    return Expansion.exact(1, 4, form(side));
  }
}
