package org.vantageknn.internal.kernel;

/**
 * x·ln(x/y) − x + y for positive x and y, with no call and no branch, so that SIMD code can repeat
 * it bit for bit. With y scaled by 2^e to within a factor 1.5 of x, and t their difference over
 * their sum, ln(x/y) = e·ln 2 + 2·(t + t³/3 + t⁵/5 + …). The first term of that series cancels
 * against y − x on paper, not in doubles, so near rows keep all their digits.
 */
public final class KlTerm {
  static final double LN_2 = StrictMath.log(2);
  static final int MANTISSA_BITS = 52;
  static final long HALF_EXPONENT = 1L << (MANTISSA_BITS - 1);

  private KlTerm() {}

  public static double of(double x, double y) {
    long bits = Double.doubleToRawLongBits(y);
    long exponent = (Double.doubleToRawLongBits(x) - bits + HALF_EXPONENT) >> MANTISSA_BITS;
    double scaled = Double.longBitsToDouble(bits + (exponent << MANTISSA_BITS));
    double gap = x - scaled;
    double t = gap / (x + scaled);
    // t² is at most 0.04, so ten terms fill a double. Their grouping keeps the chain short.
    double s = t * t;
    double s2 = s * s;
    double s4 = s2 * s2;
    double low = (s * (2.0 / 5) + 2.0 / 3) + s2 * (s * (2.0 / 9) + 2.0 / 7);
    double middle = (s * (2.0 / 13) + 2.0 / 11) + s2 * (s * (2.0 / 17) + 2.0 / 15);
    double tail = s * (low + s4 * (middle + s4 * (s * (2.0 / 21) + 2.0 / 19)));
    return t * (gap + x * tail) + (exponent * LN_2 * x + (y - scaled));
  }
}
