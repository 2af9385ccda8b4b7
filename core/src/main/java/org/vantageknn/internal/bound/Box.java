package org.vantageknn.internal.bound;

import java.io.Serializable;
import java.util.Arrays;
import org.vantageknn.internal.distance.BinwiseDistance;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.Domain;
import org.vantageknn.internal.rows.RowStore;

/** The range of each coordinate over some rows, as the lows and then the highs. It can grow. */
public record Box(float[] edges) implements Serializable {
  /** Stands for the extent of sparse rows. It has no edges, and so rules nothing out. */
  public static final Box UNBOUNDED = new Box(0);

  /** An empty box. */
  public Box(int dim) {
    this(new float[2 * dim]);
    Arrays.fill(edges, 0, dim, Float.POSITIVE_INFINITY);
    Arrays.fill(edges, dim, 2 * dim, Float.NEGATIVE_INFINITY);
  }

  public int dim() {
    return edges.length / 2;
  }

  public boolean isEmpty() {
    return dim() > 0 && low(0) > high(0);
  }

  public float low(int bin) {
    return edges[bin];
  }

  public float high(int bin) {
    return edges[dim() + bin];
  }

  /** Takes in a point, rounding outwards. */
  public void add(double[] coordinates) {
    int dim = dim();
    for (int j = 0; j < dim; j++) {
      double value = coordinates[j];
      float rounded = (float) value;
      if (value < edges[j]) {
        edges[j] = rounded > value ? Math.nextDown(rounded) : rounded;
      }
      if (value > edges[dim + j]) {
        edges[dim + j] = rounded < value ? Math.nextUp(rounded) : rounded;
      }
    }
  }

  /** The box around a range of stored rows of {@code dim} bins, in {@code width} coordinates. */
  public static Box around(DistanceSpec spec, RowStore rows, int dim, int width, int from, int to) {
    Box box = new Box(width);
    float[] row = new float[dim];
    if (spec.transformsRows()) {
      double[] coordinates = new double[width];
      for (int i = from; i < to; i++) {
        box.add(spec.coordinates(rows.copy(i, row), coordinates));
      }
      return box;
    }
    // With the same index into separate arrays, the JIT turns the inner loop into SIMD code.
    float[] lows = Arrays.copyOfRange(box.edges, 0, dim);
    float[] highs = Arrays.copyOfRange(box.edges, dim, 2 * dim);
    for (int i = from; i < to; i++) {
      widen(lows, highs, rows.copy(i, row));
    }
    System.arraycopy(lows, 0, box.edges, 0, dim);
    System.arraycopy(highs, 0, box.edges, dim, dim);
    return box;
  }

  private static void widen(float[] lows, float[] highs, float[] row) {
    for (int j = 0; j < row.length; j++) {
      lows[j] = Math.min(lows[j], row[j]);
      highs[j] = Math.max(highs[j], row[j]);
    }
  }

  public void add(Box other) {
    int dim = dim();
    for (int j = 0; j < dim; j++) {
      edges[j] = Math.min(edges[j], other.edges[j]);
      edges[dim + j] = Math.max(edges[dim + j], other.edges[dim + j]);
    }
  }

  /** The box around this one and another, either of which may be empty or unbounded. */
  public Box union(Box other) {
    if (isEmpty() || other.isEmpty()) {
      return isEmpty() ? other : this;
    }
    if (dim() == 0 || other.dim() == 0) {
      return UNBOUNDED;
    }
    Box union = new Box(edges.clone());
    union.add(other);
    return union;
  }

  /** A key that no row inside falls below. */
  public double key(DistanceSpec distanceSpec, double[] query) {
    return isEmpty() ? Double.POSITIVE_INFINITY : key(distanceSpec, query, edges, 0, dim(), 1);
  }

  /**
   * The same for a box in any layout. It is computed in doubles, and lowered to cover rounding. It
   * is 0 for a user's distance, of which nothing is known.
   *
   * @param box bin j runs from {@code box[low + j * step]} to {@code box[high + j * step]}
   */
  public static double key(
      DistanceSpec distanceSpec, double[] query, float[] box, int low, int high, int step) {
    BinwiseDistance builtIn = distanceSpec.binwise();
    if (builtIn == null) {
      return 0;
    }
    double key = 0;
    for (int j = 0; j < query.length; j++) {
      double q = query[j];
      double nearest = Math.min(Math.max(q, box[low + j * step]), box[high + j * step]);
      if (nearest != q) {
        key += distanceSpec.term(nearest, q);
      }
    }
    double cancellation = builtIn.domain() == Domain.ANY ? 1e-280 : 1e-13 * query.length;
    // A Rényi term of high order can overflow on its way to a finite value, which is then above
    // this.
    key = Math.min(key, 1e270);
    return Math.max(0, builtIn.leastKey(key, query) * (1 - 1e-9) - cancellation);
  }
}
