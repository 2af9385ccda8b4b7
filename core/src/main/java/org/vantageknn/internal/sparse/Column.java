package org.vantageknn.internal.sparse;

import java.util.Arrays;

/**
 * One number for each row, held as centre + scale·value with float32 values from −1 to 1. So the
 * rounding is a share of how far rows differ, and nothing overflows.
 */
final class Column {
  /** The least and the greatest value are kept for each run of so many rows. */
  static final int RUN = 4096;

  final double centre;
  final double scale;

  /** The largest magnitude that went into any of the numbers. */
  final double magnitude;

  /** The least and the greatest value in each run. */
  final float[] lows;

  final float[] highs;

  /** Writes the values to an array, from an offset on. */
  Column(double[] numbers, double magnitude, float[] values, int offset) {
    this.magnitude = magnitude;
    double[] sample = new double[15];
    Arrays.setAll(sample, i -> numbers[(int) ((long) i * numbers.length / sample.length)]);
    Arrays.sort(sample);
    centre = sample[sample.length / 2];
    scale = Arrays.stream(numbers).map(number -> Math.abs(number - centre)).max().orElseThrow();

    lows = new float[(numbers.length - 1) / RUN + 1];
    highs = new float[lows.length];
    Arrays.fill(lows, 1);
    Arrays.fill(highs, -1);
    for (int row = 0; row < numbers.length; row++) {
      int run = row / RUN;
      float value = scale == 0 ? 0 : (float) ((numbers[row] - centre) / scale);
      values[offset + row] = value;
      lows[run] = Math.min(lows[run], value);
      highs[run] = Math.max(highs[run], value);
    }
  }
}
