package org.vantageknn.internal.scan;

import org.vantageknn.internal.distance.BinwiseDistance;
import org.vantageknn.internal.kernel.Term;

/** What float32 loses. */
public final class Rounding {
  /** The relative error of one operation, with a little room for errors on errors. */
  public static final double UNIT = 0x1p-24 * 1.05;

  /** Sums that stay below this cannot overflow. */
  private static final double SAFE = 1e37;

  private Rounding() {}

  /** A float that is not below the value, which must not be negative. */
  public static float up(double value) {
    return (float) (value * (1 + 0x1p-23) + Float.MIN_NORMAL);
  }

  /** Whether float32 holds a value of this magnitude and sums of a few such. NaN does not fit. */
  public static boolean fits(double magnitude) {
    return magnitude < SAFE;
  }

  /** Whether it holds two factors of up to these magnitudes, and their product plus the rest. */
  public static boolean fits(double largestU, double largestV, double rest) {
    return fits((1 + largestU) * (1 + largestV) + rest);
  }

  /**
   * What a sum of {@link Term}s may lose besides a share of itself: underflow, and the rounding of
   * coordinates that are not the bins themselves.
   *
   * @param totals the sum of the magnitudes of both rows' coordinates, or more
   */
  public static double termMargin(BinwiseDistance distance, int dim, double totals) {
    return 8.0 * dim * Float.MIN_NORMAL + (distance.transformsRows() ? UNIT * totals : 0);
  }

  /** What so many products lose when they, or their factors, fall below float32's range. */
  public static double underflow(double largestU, double largestV, int count) {
    return (4 + largestU + largestV) * count * Float.MIN_NORMAL;
  }
}
