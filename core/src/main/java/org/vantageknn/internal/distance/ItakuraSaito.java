package org.vantageknn.internal.distance;

import org.vantageknn.Side;

/** Σ x/y − ln(x/y) − 1 (Itakura and Saito, 1968). */
final class ItakuraSaito extends BinwiseDistance {
  ItakuraSaito() {
    // The even scale is the logarithm, which the eighth root follows closely enough.
    super("itakura-saito", Domain.POSITIVE_SIMPLEX, 3);
  }

  @Override
  public double term(double x, double y) {
    double ratio = x / y;
    return (ratio - 1) - Math.log(ratio);
  }

  @Override
  public Form.Product form(Side side) {
    if (side == Side.RIGHT) {
      return new Form.Product(Math::log, q -> -Math.log(q) - 1, x -> -1 / x, q -> -q);
    }
    return new Form.Product(
        x -> -Math.log(x), q -> Math.log(q) - 1, Form.Product.IDENTITY, q -> 1 / q);
  }

  @Override
  public Expansion expansion(Side side) {
    return Expansion.exact(0, 8, form(side));
  }
}
