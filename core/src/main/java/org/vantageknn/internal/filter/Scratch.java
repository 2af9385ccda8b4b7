package org.vantageknn.internal.filter;

import org.vantageknn.internal.kernel.Columns;
import org.vantageknn.internal.kernel.Kernels;
import org.vantageknn.internal.kernel.Scores;

/** Working arrays that all the queries of one thread share. */
public final class Scratch {
  private static final int GROUP = 16;

  public final float[] bounds = new float[Kernels.FANOUT];
  public final float[] row;

  /** Room for a group of rows that are ranked together. */
  public final float[][] group;

  public final double[] terms;
  final Scores scores;
  final float[] tile;
  final Columns columns;

  public Scratch(int dim, int largestBucket) {
    group = new float[GROUP][dim];
    row = group[0];
    terms = new double[dim];
    scores = new Scores(largestBucket);
    tile = new float[dim * Kernels.FANOUT + Kernels.OVERRUN];
    columns = new Columns(dim + 1);
  }
}
