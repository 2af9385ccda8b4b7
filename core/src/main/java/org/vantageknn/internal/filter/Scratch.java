package org.vantageknn.internal.filter;

import org.vantageknn.internal.kernel.Columns;
import org.vantageknn.internal.kernel.Kernels;

/** Working arrays that all the queries of one thread share. */
public final class Scratch {
  public final float[] bounds = new float[Kernels.FANOUT + Kernels.OVERRUN];
  public final float[] row;
  final float[] scores;
  final int[] passed;
  final float[] tile;
  final Columns columns;

  public Scratch(int dim, int largestBucket) {
    row = new float[dim];
    scores = new float[largestBucket + Kernels.OVERRUN];
    passed = new int[largestBucket + 1];
    tile = new float[dim * Kernels.FANOUT + Kernels.OVERRUN];
    columns = new Columns(dim + 1);
  }

  /** Lists in {@link #passed} the rows whose score is within the limit, and counts them. */
  int select(int rows, float limit) {
    int count = 0;
    for (int i = 0; i < rows; i++) {
      passed[count] = i;
      count += scores[i] <= limit ? 1 : 0;
    }
    return count;
  }
}
