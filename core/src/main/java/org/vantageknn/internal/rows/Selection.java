package org.vantageknn.internal.rows;

import java.util.SplittableRandom;

/** Quickselect on keys, carrying a parallel array of rows along. */
public final class Selection {
  private Selection() {}

  /**
   * Rearranges {@code from} up to {@code to} so that no key before {@code rank} is above the one at
   * it, and none after is below. Equal keys are shared between the sides.
   */
  public static void select(double[] keys, int[] rows, int from, int to, int rank) {
    // Random pivots keep sorted and repeating input linear; the fixed seed keeps builds repeatable.
    SplittableRandom random = new SplittableRandom(from);
    int low = from;
    int high = to - 1;
    while (low < high) {
      double pivot = keys[random.nextInt(low, high + 1)];
      int i = low;
      int j = high;
      while (i <= j) {
        while (keys[i] < pivot) {
          i++;
        }
        while (keys[j] > pivot) {
          j--;
        }
        if (i <= j) {
          swap(keys, rows, i++, j--);
        }
      }
      if (rank <= j) {
        high = j;
      } else if (rank >= i) {
        low = i;
      } else {
        return;
      }
    }
  }

  /** The value that would have a rank if the values were sorted. It rearranges them. */
  public static double valueAt(double[] values, int rank) {
    select(values, new int[values.length], 0, values.length, rank);
    return values[rank];
  }

  private static void swap(double[] keys, int[] rows, int i, int j) {
    double key = keys[i];
    keys[i] = keys[j];
    keys[j] = key;
    int row = rows[i];
    rows[i] = rows[j];
    rows[j] = row;
  }
}
