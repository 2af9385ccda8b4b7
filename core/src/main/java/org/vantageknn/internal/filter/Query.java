package org.vantageknn.internal.filter;

import org.vantageknn.internal.distance.Rows;
import org.vantageknn.internal.distance.Space;
import org.vantageknn.internal.kernel.Columns;

/** One query, with what filters derive from it. It is reused, so a search allocates nothing. */
public final class Query {
  /** Below this many bins, reading them all costs no more than choosing. */
  static final int MIN_SPARSE_DIM = 16;

  /** A bin is a peak when it is this many times the query's smallest. */
  private static final double PEAK = 2;

  public final float[] row;
  final double[] coordinates;

  /** All bins with their coordinates, peaks first, since those rule out most rows. */
  final Columns bins;

  final boolean[] isPeak;
  int peaks;
  int lowestBin;

  /** The largest magnitude among the coordinates. */
  double extent;

  /** What the product form makes of the query, if the distance has one. */
  final ProductTerms terms;

  private final Space space;

  public Query(Space space, int dim) {
    this.space = space;
    row = new float[dim];
    coordinates = new double[dim];
    bins = new Columns(dim);
    isPeak = new boolean[dim];
    terms = new ProductTerms(space, dim);
  }

  /** Makes this row {@code index} of the given prepared rows. */
  public void set(Rows queries, int index) {
    space.coordinates(queries.copy(index, row), coordinates);
    lowestBin = 0;
    extent = 0;
    for (int j = 0; j < row.length; j++) {
      lowestBin = row[j] < row[lowestBin] ? j : lowestBin;
      extent = Math.max(extent, Math.abs(coordinates[j]));
    }
    double threshold =
        row.length < MIN_SPARSE_DIM ? Double.NEGATIVE_INFINITY : PEAK * row[lowestBin];
    bins.clear();
    for (int j = 0; j < row.length; j++) {
      isPeak[j] = row[j] > threshold;
      if (isPeak[j]) {
        bins.add(j, (float) coordinates[j]);
      }
    }
    peaks = bins.size();
    for (int j = 0; bins.size() < row.length; j++) {
      if (!isPeak[j]) {
        bins.add(j, (float) coordinates[j]);
      }
    }
    terms.set(coordinates);
  }
}
