package org.vantageknn.internal.filter;

import org.vantageknn.internal.distance.Rows;

/**
 * Rows grouped into buckets: bucket b is rows {@code order[start(b)]} up to {@code start(b + 1)}.
 */
public final class Buckets {
  private final Rows rows;
  private final int[] order;
  private final int[] starts;

  public Buckets(Rows rows, int[] order, int[] starts) {
    this.rows = rows;
    this.order = order;
    this.starts = starts;
  }

  public int dim() {
    return rows.dim();
  }

  public int count() {
    return starts.length - 1;
  }

  public int size(int bucket) {
    return starts[bucket + 1] - starts[bucket];
  }

  int[] starts() {
    return starts;
  }

  public float[] copy(int bucket, int index, float[] out) {
    return rows.copy(order[starts[bucket] + index], out);
  }

  /** A copy of the rows, bucket after bucket. */
  Rows inOrder() {
    return rows.select(order);
  }
}
