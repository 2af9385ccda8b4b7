package org.vantageknn.internal.formats.parser;

import java.io.Serializable;
import java.util.Arrays;
import org.vantageknn.internal.formats.row.MemoryBudget;
import org.vantageknn.internal.formats.row.RawRow;
import org.vantageknn.internal.formats.row.RowReader;

/** Entries of a sparse matrix, in any order, that belong to one range of its rows. */
public final class Entries implements Serializable {
  private static final long serialVersionUID = 1L;

  /** What several entries for one bin of a row mean. */
  public enum Repeats {
    BAD_ROW,
    ADD,
    /** They are booleans, any number of which make 1. */
    OR
  }

  /** An entry's row, column and value, and its key while the entries are sorted. */
  private static final int ENTRY_BYTES = 24;

  /** Counted from the first row of the range. */
  private int[] rows = new int[0];

  private int[] columns = new int[0];
  private double[] values = new double[0];
  private int size;

  public void add(int row, int column, double value) {
    if (size == rows.length) {
      int capacity = Math.max(16, size + size / 2);
      new MemoryBudget("the entries of one row or range of rows")
          .hold((long) capacity * ENTRY_BYTES);
      resize(capacity);
    }
    rows[size] = row;
    columns[size] = column;
    values[size++] = value;
  }

  public void addAll(Entries other) {
    for (int i = 0; i < other.size; i++) {
      add(other.rows[i], other.columns[i], other.values[i]);
    }
  }

  void clear() {
    size = 0;
  }

  public Entries trim() {
    resize(size);
    return this;
  }

  /** Puts the rows of the range together. A row without entries is all zeros. */
  public RowReader toRows(String input, long firstRow, int count, Repeats repeats) {
    // Sorts by row: an entry's row is the upper half of its key, and its index the lower.
    long[] keys = new long[size];
    Arrays.setAll(keys, i -> (long) rows[i] << Integer.SIZE | i);
    Arrays.sort(keys);
    return new RowReader(input, firstRow) {
      private int row;
      private int next;

      @Override
      public boolean next(RawRow into) {
        if (row == count) {
          return false;
        }
        into.startSparse();
        int from = next;
        // Sorts the row's entries by column in the same way, which brings repeats together.
        for (; next < size && keys[next] >>> Integer.SIZE == row; next++) {
          keys[next] = (long) columns[(int) keys[next]] << Integer.SIZE | (int) keys[next];
        }
        Arrays.sort(keys, from, next);
        for (int i = from; i < next; ) {
          int column = columns[(int) keys[i]];
          double value = values[(int) keys[i++]];
          while (repeats != Repeats.BAD_ROW && i < next && columns[(int) keys[i]] == column) {
            double more = values[(int) keys[i++]];
            value = repeats == Repeats.ADD ? value + more : Math.max(value, more);
          }
          into.set(column, value);
        }
        row++;
        return true;
      }

      @Override
      public long consumed() {
        return row;
      }
    };
  }

  private void resize(int capacity) {
    rows = Arrays.copyOf(rows, capacity);
    columns = Arrays.copyOf(columns, capacity);
    values = Arrays.copyOf(values, capacity);
  }
}
