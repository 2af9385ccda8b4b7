package org.vantageknn.internal.tree;

import static java.util.Objects.requireNonNull;

import java.util.SplittableRandom;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.rows.Rows;

/**
 * Cuts on the one bin that varies most, as a k-d tree does, which makes tight boxes. The cut falls
 * where it leaves the least variance within the two sides. In topic rows that is between the
 * background and the peaks, whereas the median would fall within the background.
 *
 * @param points the rows on a scale on which equal steps are about equally far. If they are sparse,
 *     they may list their bins in any order, and their other bins are zero.
 */
record BinCut(Rows points) implements Cut {
  private static final int SAMPLE = 64;

  /** Cuts are tried between this many equal steps of the bin's range. */
  private static final int STEPS = 32;

  /** The points of dense rows: so many coordinates of each, after the distance's square roots. */
  static Rows points(DistanceSpec spec, Rows rows, int width, Threads threads) {
    int roots = requireNonNull(spec.binwise()).varianceRoots();
    if (roots == 0 && !spec.transformsRows()) {
      return rows;
    }
    float[] points = Rows.allocate((long) rows.count() * width);
    threads.runOverValues(
        rows.count(),
        rows.dim(),
        (from, to) -> {
          float[] row = new float[rows.dim()];
          double[] coordinates = new double[width];
          for (int i = from; i < to; i++) {
            spec.coordinates(rows.copy(i, row), coordinates);
            writeRoots(coordinates, roots, points, i * width);
          }
        });
    return new Rows(points, width, rows.count());
  }

  private static void writeRoots(double[] coordinates, int roots, float[] out, int offset) {
    for (int j = 0; j < coordinates.length; j++) {
      float value = (float) Math.abs(coordinates[j]);
      for (int root = 0; root < roots; root++) {
        value = (float) Math.sqrt(value);
      }
      out[offset + j] = coordinates[j] < 0 ? -value : value;
    }
  }

  @Override
  public Choice measure(int[] order, int from, int to, double[] keys, SplittableRandom random) {
    PivotChooser.Choice choice = choose(order, from, to, random);
    int bin = choice.pivot().bin();
    for (int i = from; i < to; i++) {
      keys[i] = value(order[i], bin);
    }
    return new Choice(choice.lowerShare(), null);
  }

  PivotChooser.Choice choose(int[] order, int from, int to, SplittableRandom random) {
    int[] sample = Cut.sample(order, from, to, Math.max(SAMPLE, (to - from) / 256), random);
    int bin = mostVaried(sample);
    double[] values = new double[sample.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = value(sample[i], bin);
    }
    return new PivotChooser.Choice(Pivot.corner(bin), bestShare(values));
  }

  private float value(int point, int bin) {
    if (!points.isSparse()) {
      return points.values()[point * points.dim() + bin];
    }
    float value = 0;
    for (int at = points.start(point); at < points.start(point + 1); at++) {
      value = points.bins()[at] == bin ? points.values()[at] : value;
    }
    return value;
  }

  private int mostVaried(int[] sample) {
    double[] sums = new double[points.dim()];
    double[] squares = new double[points.dim()];
    for (int point : sample) {
      addMoments(point, sums, squares);
    }
    int bin = 0;
    double bestSpread = Double.NEGATIVE_INFINITY;
    for (int j = 0; j < sums.length; j++) {
      double spread = squares[j] - sums[j] * sums[j] / sample.length;
      if (spread > bestSpread) {
        bestSpread = spread;
        bin = j;
      }
    }
    return bin;
  }

  private void addMoments(int point, double[] sums, double[] squares) {
    int start = points.start(point);
    for (int at = start, end = points.start(point + 1); at < end; at++) {
      int bin = points.isSparse() ? points.bins()[at] : at - start;
      double value = points.values()[at];
      sums[bin] += value;
      squares[bin] += value * value;
    }
  }

  private static double bestShare(double[] values) {
    double least = Double.POSITIVE_INFINITY;
    double greatest = Double.NEGATIVE_INFINITY;
    double sum = 0;
    for (double value : values) {
      least = value < least ? value : least;
      greatest = value > greatest ? value : greatest;
      sum += value;
    }
    int[] counts = new int[STEPS + 1];
    double[] deviations = new double[STEPS + 1];
    for (double value : values) {
      int step = (int) (STEPS * (value - least) / (greatest - least + Double.MIN_NORMAL));
      counts[step]++;
      deviations[step] += value - sum / values.length;
    }
    double share = 0.5;
    double bestGain = 0;
    double deviation = 0;
    for (int step = 0, below = counts[0]; below < values.length; below += counts[++step]) {
      deviation += deviations[step];
      // This is in proportion to the variance between the two sides.
      double gain = deviation * deviation / ((double) below * (values.length - below));
      if (gain > bestGain) {
        bestGain = gain;
        share = (double) below / values.length;
      }
    }
    return Math.min(Math.max(share, LEAST_SHARE), 1 - LEAST_SHARE);
  }
}
