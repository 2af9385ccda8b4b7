package org.vantageknn.internal.distance;

import java.io.Serializable;
import java.util.Arrays;
import org.vantageknn.VantageException;

/** Prepared rows that lie one after another in one array. */
public final class Rows implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final long MAX_VALUES = Integer.MAX_VALUE - 1024;

  private final float[] values;
  private final int dim;
  private final int count;

  /** Wraps the first {@code count} rows of {@code values}. */
  public Rows(float[] values, int dim, int count) {
    this.values = values;
    this.dim = dim;
    this.count = count;
  }

  /** Checks and prepares a caller's rows, which errors call {@code what}. */
  public static Rows prepare(float[][] raw, int dim, RowRules rules, String what) {
    float[] values = allocate((long) raw.length * dim);
    double[] row = new double[dim];
    for (int i = 0; i < raw.length; i++) {
      if (raw[i].length != dim) {
        throw new VantageException(what + " " + i + " has " + raw[i].length + " bins, not " + dim);
      }
      for (int j = 0; j < dim; j++) {
        row[j] = raw[i][j];
      }
      String fault = rules.fault(row);
      if (fault != null) {
        throw new VantageException(what + " " + i + ": " + fault);
      }
      rules.prepare(row, values, i * dim);
    }
    return new Rows(values, dim, raw.length);
  }

  /** A new array, or a refusal if one tree cannot hold that much. */
  public static float[] allocate(long length) {
    if (length > MAX_VALUES) {
      throw new VantageException(
          "one tree holds at most 2^31 values, and this needs " + length + "; use more shards");
    }
    return new float[(int) length];
  }

  public float[] values() {
    return values;
  }

  public int dim() {
    return dim;
  }

  public int count() {
    return count;
  }

  /** Copies a row into {@code out}, and returns that. */
  public float[] copy(int row, float[] out) {
    System.arraycopy(values, row * dim, out, 0, dim);
    return out;
  }

  public float[] row(int row) {
    return copy(row, new float[dim]);
  }

  public Rows slice(int from, int to) {
    return new Rows(Arrays.copyOfRange(values, from * dim, to * dim), dim, to - from);
  }

  /** The given rows, in that order. */
  public Rows select(int[] rows) {
    float[] selected = allocate((long) rows.length * dim);
    for (int i = 0; i < rows.length; i++) {
      System.arraycopy(values, rows[i] * dim, selected, i * dim, dim);
    }
    return new Rows(selected, dim, rows.length);
  }
}
