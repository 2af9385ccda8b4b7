package org.vantageknn.internal.trigen;

/** Statistics of a distribution of distances. */
final class Moments {
  private Moments() {}

  /**
   * Returns μ² / (2σ²) of finite, non-negative distances: 0 if there is no positive one, and
   * infinity if they are all the same.
   */
  static double intrinsicDimensionality(double[] distances) {
    if (distances.length == 0) {
      return 0;
    }
    // Sums about one of the values keep the variance exact when a modifier crowds them near 1.
    double origin = distances[distances.length / 2];
    double sum = 0;
    double squares = 0;
    for (double distance : distances) {
      double offset = distance - origin;
      sum += offset;
      squares += offset * offset;
    }
    double shift = sum / distances.length;
    double mean = origin + shift;
    double variance = Math.max(0, squares / distances.length - shift * shift);
    return mean == 0 ? 0 : mean * mean / (2 * variance);
  }
}
