package org.vantageknn.internal.distance;

/** x^p for x ≥ 0, by square roots and products for the usual exponents, where pow is far slower. */
final class Powers {
  private Powers() {}

  static double of(double x, double p) {
    if (p == 0.5) {
      return Math.sqrt(x);
    } else if (p == 0.25) {
      return Math.sqrt(Math.sqrt(x));
    } else if (p == 0.125) {
      return Math.sqrt(Math.sqrt(Math.sqrt(x)));
    } else if (p == 0.75) {
      return Math.sqrt(x * Math.sqrt(x));
    } else if (p == 1) {
      return x;
    } else if (p == 2) {
      return x * x;
    } else if (p == -1) {
      return 1 / x;
    }
    return Math.pow(x, p);
  }
}
