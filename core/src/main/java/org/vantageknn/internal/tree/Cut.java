package org.vantageknn.internal.tree;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** A rule for dividing rows in two. Any number of threads may use it at once. */
interface Cut {
  /** The smaller side of a cut has at least this share of the rows, which bounds the depth. */
  double LEAST_SHARE = 1.0 / 16;

  /**
   * Where to cut.
   *
   * @param lowerShare the share of the rows that belongs on the side with the lower keys
   * @param pivot what the keys were measured from, if a search needs to know
   */
  record Choice(double lowerShare, @Nullable Pivot pivot) {}

  /** Writes a key for each of the rows {@code order[from]} up to {@code order[to]}. */
  Choice measure(int[] order, int from, int to, double[] keys, SplittableRandom random);

  /** About so many of those rows, at random. */
  static int[] sample(int[] order, int from, int to, int size, SplittableRandom random) {
    if (to - from <= size) {
      return Arrays.copyOfRange(order, from, to);
    }
    int[] sample = new int[size];
    for (int i = 0; i < size; i++) {
      sample[i] = order[random.nextInt(from, to)];
    }
    return sample;
  }
}
