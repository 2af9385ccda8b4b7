package org.vantageknn.internal.filter;

import org.vantageknn.internal.distance.Rows;
import org.vantageknn.internal.kernel.Kernels;

/** One tile of columns for each bucket, in one array, as {@link Kernels} reads them. */
final class Tiles {
  /**
   * G1 puts a large array at the start of a region, behind a 16-byte header. Skipping 48 more bytes
   * aligns vector loads with cache lines.
   */
  static final int ALIGNMENT = 12;

  final float[] values;
  private final int[] starts;
  private final int width;

  /** Empty tiles of {@code width} columns. */
  Tiles(Buckets buckets, int width) {
    this.starts = buckets.starts();
    this.width = width;
    values = Rows.allocate(ALIGNMENT + (long) starts[buckets.count()] * width + Kernels.OVERRUN);
  }

  int offset(int bucket) {
    return ALIGNMENT + starts[bucket] * width;
  }

  int rows(int bucket) {
    return starts[bucket + 1] - starts[bucket];
  }

  void set(int bucket, int index, int column, float value) {
    values[offset(bucket) + column * rows(bucket) + index] = value;
  }

  void setRow(int bucket, int index, float[] row) {
    int rows = rows(bucket);
    for (int j = 0, at = offset(bucket) + index; j < row.length; j++, at += rows) {
      values[at] = row[j];
    }
  }

  void copyRow(int bucket, int index, float[] out) {
    int rows = rows(bucket);
    for (int j = 0, at = offset(bucket) + index; j < out.length; j++, at += rows) {
      out[j] = values[at];
    }
  }
}
