package org.vantageknn.internal.distance;

import org.vantageknn.Side;
import org.vantageknn.internal.kernel.Kernel;
import org.vantageknn.internal.kernel.KlTerm;

/**
 * Σ x ln(x/y) (Kullback and Leibler, 1951). It is summed as x ln(x/y) − x + y, whose terms are
 * never negative, because float32 rows do not sum to exactly 1.
 */
final class KullbackLeibler extends BinwiseDistance {
  KullbackLeibler() {
    super("kl", Domain.POSITIVE_SIMPLEX, 1);
  }

  @Override
  public double term(double x, double y) {
    if (x > 0 && y > 0) {
      return KlTerm.of(x, y);
    }
    return x == 0 ? y : x * Math.log(x / y);
  }

  @Override
  double betweenPrepared(float[] x, float[] y, RowDistance.Scratch scratch) {
    scratch.widen(x, y);
    Kernel.KL_TERMS.get(x.length).klTerms(scratch.x(), scratch.y(), scratch.terms());
    double sum = 0;
    for (int j = 0; j < x.length; j++) {
      sum += scratch.terms()[j];
    }
    return sum;
  }

  @Override
  public boolean isFDivergence() {
    return true;
  }

  @Override
  public Form.Product form(Side side) {
    if (side == Side.RIGHT) {
      return new Form.Product(x -> x, q -> q * Math.log(q) - q, Math::log, q -> -q);
    }
    return new Form.Product(
        x -> x * Math.log(x) - x, Form.Product.IDENTITY, Form.Product.IDENTITY, q -> -Math.log(q));
  }

  @Override
  public Expansion expansion(Side side) {
    return Expansion.exact(1, 4, form(side));
  }
}
