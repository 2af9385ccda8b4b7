package org.vantageknn.internal.kernel;

import java.util.Arrays;

/**
 * A movable view of up to {@link #ROWS} rows that are stored by column, which is the form that all
 * kernels read. Column j of row i is at {@code offset + j * stride + i}. Kernels may read a full
 * {@code ROWS} values from each column, so the array needs that much room after its last column.
 */
public final class Tile {
  public static final int ROWS = 64;

  /**
   * Zeros and then infinities. Read from {@link #emptySumsAt}, it gives sums that are zero for the
   * tile's rows and infinite beyond them, so that rows which do not exist never pass a limit.
   */
  @SuppressWarnings("MutablePublicArray") // The kernels take arrays, and never write to this one.
  public static final float[] EMPTY_SUMS = new float[2 * ROWS];

  static {
    Arrays.fill(EMPTY_SUMS, ROWS, 2 * ROWS, Float.POSITIVE_INFINITY);
  }

  final float[] values;
  int offset;
  int stride;
  int rows;

  /** A view of full columns at the start of an array. */
  public Tile(float[] values) {
    this.values = values;
    moveTo(0, ROWS, ROWS);
  }

  public void moveTo(int newOffset, int newStride, int newRows) {
    offset = newOffset;
    stride = newStride;
    rows = newRows;
  }

  public int rows() {
    return rows;
  }

  /** A bit for each row. */
  public long rowMask() {
    return -1L >>> (ROWS - rows);
  }

  public int emptySumsAt() {
    return ROWS - rows;
  }

  public float get(int row, int column) {
    return values[offset + column * stride + row];
  }

  public void set(int row, int column, float value) {
    values[offset + column * stride + row] = value;
  }

  public void copyColumn(int column, float[] out) {
    System.arraycopy(values, offset + column * stride, out, 0, ROWS);
  }
}
