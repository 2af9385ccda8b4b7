package org.vantageknn.internal.filter;

import java.io.Serializable;
import java.util.Arrays;
import org.vantageknn.internal.distance.Space;

/** The range of each coordinate over some rows. It grows as rows are added. */
public final class Box implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The lows, then the highs. */
  private final float[] edges;

  /** An empty box. */
  public Box(int dim) {
    edges = new float[2 * dim];
    Arrays.fill(edges, 0, dim, Float.POSITIVE_INFINITY);
    Arrays.fill(edges, dim, 2 * dim, Float.NEGATIVE_INFINITY);
  }

  /** Wraps what {@link #edges} gave. */
  public Box(float[] edges) {
    this.edges = edges;
  }

  public float[] edges() {
    return edges;
  }

  public int dim() {
    return edges.length / 2;
  }

  public boolean isEmpty() {
    return low(0) > high(0);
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

  public void add(Box other) {
    int dim = dim();
    for (int j = 0; j < dim; j++) {
      edges[j] = Math.min(edges[j], other.edges[j]);
      edges[dim + j] = Math.max(edges[dim + j], other.edges[dim + j]);
    }
  }

  /** A key that no row inside falls below. */
  public double key(Space space, double[] query) {
    return isEmpty() ? Double.POSITIVE_INFINITY : space.boxKey(query, edges, 0, dim(), 1);
  }
}
