package org.vantageknn.internal.scan;

import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.Form;
import org.vantageknn.internal.rows.Background;
import org.vantageknn.internal.rows.Rows;

/**
 * One dense query, with what both the scans and the boxes derive from it. It is reused from query
 * to query.
 */
public final class Query {
  /** With no more bins than this, reading them all costs less than picking out the peaks. */
  public static final int NARROW = 16;

  /** A bin is a peak if it is more than this many times the query's background. */
  private static final float PEAK = 2;

  public final float[] row;
  public final double[] coordinates;

  /** All bins: first the {@link #peaks} in ascending order, and then the others. */
  public final int[] bins;

  /**
   * By bin, the query's side of a {@link Form.Product}: for the peaks, until {@link #factorAll}.
   */
  public final double[] v;

  public final double[] beta;

  private final DistanceSpec spec;
  private final Form.@Nullable Product product;

  /** One over the background's shape. It is empty if every bin counts as a peak. */
  private final float[] scales;

  private int peaks;

  /** A query of no bins ignores what it is given, which suits {@link NoTiles}. */
  public Query(DistanceSpec spec, Background background, int dim) {
    this.spec = spec;
    product = spec.form() instanceof Form.Product form ? form : null;
    row = new float[dim];
    peaks = spec.sketchWidth(dim);
    coordinates = new double[peaks];
    bins = new int[peaks];
    v = new double[peaks];
    beta = new double[peaks];
    scales = new float[dim <= NARROW || spec.needsEveryBin() ? 0 : dim];
    for (int j = 0; j < bins.length; j++) {
      bins[j] = j;
    }
    for (int j = 0; j < scales.length; j++) {
      scales[j] = (float) (1 / background.at(j));
    }
  }

  public void set(Rows queries, int index) {
    if (row.length == 0) {
      return;
    }
    spec.coordinates(queries.copy(index, row), coordinates);
    if (scales.length > 0) {
      findPeaks();
    }
    factor(0, peaks);
  }

  /** The number of bins that stand out from the background. They rule out most rows. */
  public int peaks() {
    return peaks;
  }

  /** The bin of the highest peak other than the given bin, or −1 if there is none. */
  public int highestBut(int skipped) {
    int highest = -1;
    float height = 0;
    for (int i = 0; i < peaks; i++) {
      if (bins[i] != skipped && Math.abs(row[bins[i]]) > height) {
        highest = bins[i];
        height = Math.abs(row[highest]);
      }
    }
    return highest;
  }

  private void findPeaks() {
    float least = Float.POSITIVE_INFINITY;
    for (int j = 0; j < row.length; j++) {
      float height = Math.abs(row[j]) * scales[j];
      if (height < least) {
        least = height;
      }
    }
    int count = 0;
    int last = row.length - 1;
    for (int j = 0; j < row.length; j++) {
      if (Math.abs(row[j]) * scales[j] > PEAK * least) {
        bins[count++] = j;
      } else {
        bins[last--] = j;
      }
    }
    peaks = count;
  }

  void factorAll() {
    factor(peaks, row.length);
  }

  private void factor(int from, int to) {
    if (product == null) {
      return;
    }
    int previous = -1;
    for (int i = from; i < to; i++) {
      int j = bins[i];
      // Background bins are often equal, and a logarithm costs more than a comparison.
      boolean repeats = previous >= 0 && coordinates[j] == coordinates[previous];
      v[j] = repeats ? v[previous] : product.v().applyAsDouble(coordinates[j]);
      beta[j] = repeats ? beta[previous] : product.beta().applyAsDouble(coordinates[j]);
      previous = j;
    }
  }
}
