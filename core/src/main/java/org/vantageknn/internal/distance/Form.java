package org.vantageknn.internal.distance;

/** The shape of a distance's per-bin term, which decides the kernel that filters rows by it. */
public sealed interface Form {
  /** The term is |x − q|^p. */
  record Power(double p) implements Form {}

  /** The term is Jensen-Shannon's. */
  record JensenShannonSeries() implements Form {}

  /**
   * The term is α(x) + β(q) + u(x)·v(q) for a data bin x and a query bin q, so that a scan needs no
   * logarithm. u is increasing, and Σ|u·v| is at most key + Σ|α| + Σ|β|.
   */
  non-sealed interface Product extends Form {
    double alpha(double x);

    double beta(double q);

    double u(double x);

    double v(double q);

    /**
     * A value A with Σ|α(x)| ≤ A + 2·key for every row, from which rounding margins follow.
     *
     * @param betaMagnitude Σ|β(q)|
     */
    double alphaMagnitude(int dim, double betaMagnitude);

    /** Whether u(x) = x, so that the stored rows serve as they are. */
    default boolean usesPlainRows() {
      return false;
    }

    /** Whether the term is (x − q)², which boxes compute directly and without cancellation. */
    default boolean isSquaredDifference() {
      return false;
    }
  }
}
