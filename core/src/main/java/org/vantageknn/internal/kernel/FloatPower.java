package org.vantageknn.internal.kernel;

/**
 * x^p as 2^(p·log₂ x), from arithmetic and bit operations alone, so that SIMD code can repeat it
 * bit for bit. The Vector API's own pow is compiled only on a few processors, and boxed on others.
 */
final class FloatPower {
  static final int MANTISSA_BITS = 23;
  static final int ROOT_HALF_BITS = Float.floatToRawIntBits((float) Math.sqrt(0.5));

  /** A small integer added to this number's bits is added to its value, and the reverse. */
  static final float MAGIC = 0x1.8p23f;

  static final int MAGIC_BITS = Float.floatToRawIntBits(MAGIC);

  // log₂ m = (2 / ln 2)·(t + t³/3 + t⁵/5 + …), with t = (m − 1) / (m + 1).
  static final float LOG_1 = (float) (2 / KlTerm.LN_2);
  static final float LOG_3 = LOG_1 / 3;
  static final float LOG_5 = LOG_1 / 5;
  static final float LOG_7 = LOG_1 / 7;

  // The Taylor series of 2^(1 + f).
  static final float EXP_1 = (float) (2 * KlTerm.LN_2);
  static final float EXP_2 = (float) (EXP_1 * KlTerm.LN_2 / 2);
  static final float EXP_3 = (float) (EXP_2 * KlTerm.LN_2 / 3);
  static final float EXP_4 = (float) (EXP_3 * KlTerm.LN_2 / 4);
  static final float EXP_5 = (float) (EXP_4 * KlTerm.LN_2 / 5);
  static final float EXP_6 = (float) (EXP_5 * KlTerm.LN_2 / 6);

  private FloatPower() {}

  /** For x ≥ 0 and p up to 16. A result below twice the least normal float may be 0. */
  static float of(float x, float p) {
    if (x == 0) {
      return 0;
    }
    boolean subnormal = x < Float.MIN_NORMAL;
    int bits = Float.floatToRawIntBits(subnormal ? x * 0x1p24f : x);
    int exponent = (bits - ROOT_HALF_BITS) >> MANTISSA_BITS;
    float m = Float.intBitsToFloat(bits - (exponent << MANTISSA_BITS));
    float t = (m - 1) / (m + 1);
    float s = t * t;
    float series = s * (s * (s * LOG_7 + LOG_5) + LOG_3) + LOG_1;
    float log = t * series + (subnormal ? exponent - 24 : exponent);
    // The series holds one factor of 2, so that the scale is infinite only if the result is.
    float y = log * p - 1;
    y = y < -127 ? -127 : y > 128 ? 128 : y;
    float rounded = y + MAGIC;
    float f = y - (rounded - MAGIC);
    float high = f * (f * (f * EXP_6 + EXP_5) + EXP_4) + EXP_3;
    float fraction = f * (f * (f * high + EXP_2) + EXP_1) + 2;
    return fraction
        * Float.intBitsToFloat((Float.floatToRawIntBits(rounded) + 127) << MANTISSA_BITS);
  }
}
