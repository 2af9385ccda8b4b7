package org.vantageknn.internal.tree;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.vantageknn.internal.rows.Rows;

/** Cuts between two means, so that buckets follow dense correlated rows and not their bins. */
final class MeansCut implements Cut {
  private static final int SAMPLE = 128;
  private static final int POWER_ROUNDS = 2;
  private static final int MEAN_ROUNDS = 3;

  private final Rows points;
  private final int dim;

  /** The points are dense, and on the scale that {@link BinCut} describes. */
  MeansCut(Rows points) {
    this.points = points;
    dim = points.dim();
  }

  /** A point's key is how far it lies along the line between the means. */
  @Override
  public Choice measure(int[] order, int from, int to, double[] keys, SplittableRandom random) {
    int[] chosen = Cut.sample(order, from, to, Math.max(SAMPLE, (to - from) / 64), random);
    float[][] sample = new float[chosen.length][];
    Arrays.setAll(sample, i -> points.row(chosen[i]));
    centre(sample);
    // The principal direction starts the two means off on either side of the longest spread.
    float[] direction = sample[0];
    for (int round = 0; round < POWER_ROUNDS; round++) {
      float[] next = new float[dim];
      for (float[] point : sample) {
        addMultiple(next, dot(point, 0, direction), point);
      }
      normalise(next);
      direction = next;
    }
    float threshold = 0;
    int lower = 0;
    for (int round = 0; round < MEAN_ROUNDS; round++) {
      float[] sum = new float[dim];
      lower = sample.length;
      for (float[] point : sample) {
        if (dot(point, 0, direction) > threshold) {
          addMultiple(sum, 1, point);
          lower--;
        }
      }
      if (lower == 0 || lower == sample.length) {
        lower = sample.length / 2;
        break;
      }
      // The points are centred, so both means lie along the sum of one side.
      float length = normalise(sum);
      threshold = (length / (sample.length - lower) - length / lower) / 2;
      direction = sum;
    }
    for (int i = from; i < to; i++) {
      keys[i] = dot(points.values(), order[i] * dim, direction);
    }
    double share = (double) lower / sample.length;
    return new Choice(Math.min(Math.max(share, LEAST_SHARE), 1 - LEAST_SHARE), null);
  }

  private void centre(float[][] sample) {
    float[] sum = new float[dim];
    for (float[] point : sample) {
      addMultiple(sum, 1, point);
    }
    for (float[] point : sample) {
      addMultiple(point, -1f / sample.length, sum);
    }
  }

  /** Scales a vector to unit length unless it is zero, and returns the length that it had. */
  private static float normalise(float[] vector) {
    double squares = 0;
    for (double value : vector) {
      squares += value * value;
    }
    double length = Math.sqrt(squares);
    for (int j = 0; j < vector.length; j++) {
      vector[j] = length > 0 && length < Float.MAX_VALUE ? (float) (vector[j] / length) : 0;
    }
    return (float) length;
  }

  private static void addMultiple(float[] sum, float factor, float[] vector) {
    for (int j = 0; j < sum.length; j++) {
      sum[j] += factor * vector[j];
    }
  }

  /** Four sums run at once, since each addition waits for the one before it. */
  private static float dot(float[] values, int offset, float[] vector) {
    float a = 0;
    float b = 0;
    float c = 0;
    float d = 0;
    int j = 0;
    for (; j < vector.length % 4; j++) {
      a += values[offset + j] * vector[j];
    }
    for (; j < vector.length; j += 4) {
      a += values[offset + j] * vector[j];
      b += values[offset + j + 1] * vector[j + 1];
      c += values[offset + j + 2] * vector[j + 2];
      d += values[offset + j + 3] * vector[j + 3];
    }
    return (a + b) + (c + d);
  }
}
