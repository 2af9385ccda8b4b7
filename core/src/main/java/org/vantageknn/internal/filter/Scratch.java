package org.vantageknn.internal.filter;

import org.vantageknn.internal.kernel.Columns;
import org.vantageknn.internal.kernel.Kernels;
import org.vantageknn.internal.kernel.Scores;

/** Working arrays that all the queries of one thread share. */
public final class Scratch {
  public final float[] bounds = new float[Kernels.FANOUT];
  public final float[] row;
  public final double[] terms;
  final Scores scores;
  final float[] tile;
  final Columns columns;

  public Scratch(int dim, int largestBucket) {
    row = new float[dim];
    terms = new double[dim];
    scores = new Scores(largestBucket);
    tile = new float[dim * Kernels.FANOUT + Kernels.OVERRUN];
    columns = new Columns(dim + 1);
  }
}
