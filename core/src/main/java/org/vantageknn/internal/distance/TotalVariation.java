package org.vantageknn.internal.distance;

import org.vantageknn.Side;
import org.vantageknn.internal.kernel.Term;

/** ½ Σ |x − y|: the share of the mass that lies in other bins, a metric from 0 to 1. */
final class TotalVariation extends BinwiseDistance {
  TotalVariation() {
    super("total-variation", Domain.SIMPLEX, 0);
  }

  @Override
  public boolean isSymmetric() {
    return true;
  }

  @Override
  public double term(double x, double y) {
    return Math.abs(x - y);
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
  public boolean isFDivergence() {
    return true;
  }

  @Override
  public double disjointKey() {
    return 2;
  }

  @Override
  public Form form(Side side) {
    return new Form.Direct(Term.ABSOLUTE);
  }

  @Override
  public Expansion expansion(Side side) {
    return Expansion.byRoots(this, 1, Double.POSITIVE_INFINITY);
  }
}
