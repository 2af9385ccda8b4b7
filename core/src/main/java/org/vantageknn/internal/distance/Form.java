package org.vantageknn.internal.distance;

import java.util.function.DoubleUnaryOperator;
import org.vantageknn.internal.kernel.Term;

/** The shape of a distance's per-bin term, which decides the kernel that a scan uses. */
public sealed interface Form {
  /** The term is one that the kernels compute as it stands. */
  record Direct(Term term) implements Form {}

  /**
   * The term is α(x) + β(q) + u(x)·v(q) for a row's bin x and a query's bin q, so that a scan needs
   * only multiplications and additions. u is increasing.
   */
  record Product(
      DoubleUnaryOperator alpha,
      DoubleUnaryOperator beta,
      DoubleUnaryOperator u,
      DoubleUnaryOperator v)
      implements Form {
    /** Given as u, this lets the tiles serve as the stored rows too. */
    public static final DoubleUnaryOperator IDENTITY = x -> x;

    /** (x − q)² as x² + q² − 2xq. */
    public static final Product SQUARED_DIFFERENCE =
        new Product(x -> x * x, q -> q * q, IDENTITY, q -> -2 * q);

    /**
     * A value A such that Σ|α(x)| ≤ A + 2·key for every row. Rounding margins follow from it.
     *
     * @param largest the greatest Σ|α(x)| of any row
     * @param betas Σ|β(q)| of the query
     */
    public double alphaMagnitude(double largest, double betas) {
      // As x² ≤ 2q² + 2(x − q)², a few huge rows need not widen the margins of all the others.
      return alpha == SQUARED_DIFFERENCE.alpha ? Math.min(largest, 2 * betas) : largest;
    }
  }
}
