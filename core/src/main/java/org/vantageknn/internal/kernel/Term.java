package org.vantageknn.internal.kernel;

/**
 * A function of a row's bin x and a query's bin q that {@link Kernels#terms} can sum. Each is
 * computed from x − q, so its rounding error is a small share of its own size.
 *
 * @param kernel the loop that computes it
 * @param p the exponent, if the term is |x − q|^p
 * @param c0 with t = (x − q) / (x + q), the term is otherwise (x − q)·t·(c0 + c1·t² + c2·t⁴ +
 *     c3·t⁶)
 */
public record Term(Kernel kernel, float p, float c0, float c1, float c2, float c3) {
  public static final Term ABSOLUTE = power(1);

  /** (x − q)² / (x + q). */
  public static final Term CHI_SQUARE = new Term(Kernel.SERIES, 0, 1, 0, 0, 0);

  /** The start of the series for the Jensen-Shannon term. What it leaves out is never negative. */
  public static final Term JENSEN_SHANNON =
      new Term(Kernel.SERIES, 0, 1f / 4, 1f / 24, 1f / 60, 1f / 112);

  /** (x − q)·ln(x/q), for normal positive floats. The series gives the logarithm near 1. */
  public static final Term JEFFREYS = new Term(Kernel.LOGARITHM, 0, 2, 2f / 3, 2f / 5, 2f / 7);

  /** |x − q|^p. */
  public static Term power(double p) {
    boolean root = p == 0.5 || p == 0.25 || p == 0.125;
    return new Term(
        p == 1 ? Kernel.ABSOLUTE : root ? Kernel.ROOT : Kernel.POWER, (float) p, 0, 0, 0, 0);
  }

  public boolean isPower() {
    return p > 0;
  }

  /**
   * A computed term is off by at most this many float32 roundings. A general power loses the most,
   * as it rounds a base-2 exponent of up to 128 several times.
   */
  public int roundings() {
    return switch (kernel) {
      case ABSOLUTE, ROOT -> 3;
      case SERIES -> 20;
      case LOGARITHM -> 40;
      default -> 640;
    };
  }

  /** The true term is at most this many times the computed one. The series is worst at t = 1. */
  public double shortfall() {
    return c1 > 0 && kernel == Kernel.SERIES ? 1.0925 : 1;
  }
}
