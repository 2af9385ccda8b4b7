package org.vantageknn.internal.distance;

import org.vantageknn.Side;
import org.vantageknn.internal.kernel.Term;

/** Σ (x − y)² / (x + y), from 0 to 2: the symmetric χ², also called triangular discrimination. */
final class ChiSquare extends BinwiseDistance {
  ChiSquare() {
    super("chi-square", Domain.SIMPLEX, 1);
  }

  @Override
  public boolean isSymmetric() {
    return true;
  }

  @Override
  public double term(double x, double y) {
    return x == y ? 0 : (x - y) * (x - y) / (x + y);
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
    return new Form.Direct(Term.CHI_SQUARE);
  }

  @Override
  public Expansion expansion(Side side) {
    // The term is (√x − √y)² times (√x + √y)² / (x + y), which is from 1 to 2.
    return Expansion.byRoots(this, 1, 2);
  }
}
