package org.vantageknn.spark.internal.read.market;

import java.io.Serializable;
import java.util.Arrays;

/** Entries of a sparse matrix on their way to the task that puts their rows together. */
public final class Entries implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Counted from the task's first row. */
  int[] rows = new int[0];

  int[] columns = new int[0];
  double[] values = new double[0];
  int size;

  void add(int row, int column, double value) {
    if (size == rows.length) {
      resize(Math.max(16, size + size / 2));
    }
    rows[size] = row;
    columns[size] = column;
    values[size++] = value;
  }

  Entries trim() {
    resize(size);
    return this;
  }

  private void resize(int capacity) {
    rows = Arrays.copyOf(rows, capacity);
    columns = Arrays.copyOf(columns, capacity);
    values = Arrays.copyOf(values, capacity);
  }
}
