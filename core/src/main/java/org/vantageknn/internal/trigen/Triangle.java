package org.vantageknn.internal.trigen;

/** The triangle inequality, as far as rounded distances can show it. */
final class Triangle {
  /** Wide enough for a distance summed in float32, so that collinear rows of a metric pass. */
  private static final double TOLERANCE = 1e-6;

  private Triangle() {}

  /** Whether the way over two sides is shorter than the direct one. */
  static boolean broken(double first, double second, double direct) {
    return first + second < direct * (1 - TOLERANCE);
  }
}
