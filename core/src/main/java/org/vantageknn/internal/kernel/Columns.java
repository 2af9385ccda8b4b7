package org.vantageknn.internal.kernel;

import java.util.Arrays;

/** A growing list of a tile's columns for a kernel to read, each with the query's value for it. */
public final class Columns {
  int[] indices = new int[64];
  float[] values = new float[64];
  private int size;

  public void add(int index, float value) {
    if (size == indices.length) {
      indices = Arrays.copyOf(indices, 2 * size);
      values = Arrays.copyOf(values, 2 * size);
    }
    indices[size] = index;
    values[size++] = value;
  }

  /** Drops the entries from {@code length} on. */
  public void truncate(int length) {
    size = length;
  }

  public int size() {
    return size;
  }

  public int index(int entry) {
    return indices[entry];
  }

  public float value(int entry) {
    return values[entry];
  }
}
