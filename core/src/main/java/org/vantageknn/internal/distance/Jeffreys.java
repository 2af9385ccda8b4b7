package org.vantageknn.internal.distance;

import org.vantageknn.Side;
import org.vantageknn.internal.kernel.Term;

/** KL(x, y) + KL(y, x), which is Σ (x − y) ln(x/y) (Jeffreys, 1946). */
final class Jeffreys extends BinwiseDistance {
  Jeffreys() {
    super("jeffreys", Domain.POSITIVE_SIMPLEX, 1);
  }

  @Override
  public boolean isSymmetric() {
    return true;
  }

  @Override
  public double term(double x, double y) {
    // Ordering the bins gives both directions the same bits.
    return x == y ? 0 : Math.abs(x - y) * Math.log(x > y ? x / y : y / x);
  }

  @Override
  public boolean isFDivergence() {
    return true;
  }

  @Override
  public Form form(Side side) {
    return new Form.Direct(Term.JEFFREYS);
  }

  @Override
  public Expansion expansion(Side side) {
    KullbackLeibler kl = new KullbackLeibler();
    return Expansion.exact(1, 8, kl.form(Side.LEFT), kl.form(Side.RIGHT));
  }
}
