package org.vantageknn.internal.trigen;

import java.util.Arrays;
import java.util.SplittableRandom;

/** Small samples with known distances. */
final class Samples {
  private Samples() {}

  /** KL divergence between random histograms of 6 bins, peaked as topic rows are. */
  static SampleDistance kl(int rows, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[][] data = new double[rows][];
    for (int i = 0; i < rows; i++) {
      double[] counts = random.doubles(6).map(x -> Math.pow(x, 4) + 1e-6).toArray();
      double sum = Arrays.stream(counts).sum();
      data[i] = Arrays.stream(counts).map(x -> x / sum).toArray();
    }
    return (i, j) -> {
      double sum = 0;
      for (int bin = 0; bin < data[i].length; bin++) {
        sum += data[i][bin] * Math.log(data[i][bin] / data[j][bin]);
      }
      return sum;
    };
  }

  /** A power of the gap between points on a line, where every triplet is a borderline case. */
  static SampleDistance line(double power) {
    return (i, j) -> Math.pow(Math.abs(0.1 * i - 0.1 * j), power);
  }

  static SampleDistance matrix(double[]... rows) {
    return (i, j) -> rows[i][j];
  }
}
