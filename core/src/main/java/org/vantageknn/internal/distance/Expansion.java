package org.vantageknn.internal.distance;

import java.util.List;

/**
 * A distance's term t(x, q) as a sum of products, which lets a search skip the bins in which a row
 * and a query are both at their background.
 *
 * @param products their sum is the term, or else a lower bound that equals it where x or q is 0
 * @param shortfall the term is at most this many times their sum; infinite if that is not known
 * @param degree the d in t(cx, cq) = c^d·t(x, q)
 * @param sensitivity a C such that changing all bins by a small share ε changes the sum of terms by
 *     at most C·ε·Σ(t + |x|^d + |q|^d), with ε^d for ε if 0 &lt; d &lt; 1. It bounds |x·∂t/∂x| +
 *     |q·∂t/∂q|, with room for the second order. A distance that divides by a row's length or mean
 *     needs twice that, as those change too.
 */
public record Expansion(
    List<Form.Product> products, double shortfall, double degree, double sensitivity) {

  static Expansion exact(double degree, double sensitivity, Form.Product... products) {
    return new Expansion(List.of(products), 1, degree, sensitivity);
  }

  /** The bound t(1, 0)·(|x|^(d/2) − |q|^(d/2))², which for d = 1 is Hellinger's term. */
  static Expansion byRoots(BinwiseDistance distance, double d, double shortfall) {
    double scale = distance.term(1, 0);
    return new Expansion(List.of(powers(scale, d, d / 2, 2 * scale)), shortfall, d, 5);
  }

  /** By convexity, |x − q|^p ≥ |x|^p + |q|^p − p·|x|^(p−1)·|q| − p·|x|·|q|^(p−1) for p ≥ 2. */
  static Expansion byTangents(double p) {
    return new Expansion(
        List.of(powers(0.5, p, p - 1, p), powers(0.5, p, 1, p)),
        Double.POSITIVE_INFINITY,
        p,
        3 * p);
  }

  /** The form own·(|x|^d + |q|^d) − cross·|x|^e·|q|^(d−e). */
  private static Form.Product powers(double own, double d, double e, double cross) {
    return new Form.Product(
        x -> own * power(x, d),
        q -> own * power(q, d),
        x -> power(x, e),
        q -> -cross * power(q, d - e));
  }

  /** Whether the sum of the products is the term. */
  public boolean isExact() {
    return shortfall == 1;
  }

  /** |x|^exponent. */
  public static double power(double x, double exponent) {
    return exponent == 0 ? 1 : Powers.of(Math.abs(x), exponent);
  }

  /** The C·ε above, for two rows that are each within a tolerance of their models. */
  public double misfit(double tolerance) {
    return sensitivity * (degree > 0 && degree < 1 ? Math.pow(tolerance, degree) : tolerance);
  }
}
