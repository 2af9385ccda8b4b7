package org.vantageknn.spark.internal.read.market;

import java.util.Arrays;
import java.util.Iterator;
import org.vantageknn.spark.internal.read.row.RawRow;
import org.vantageknn.spark.internal.read.row.RowCursor;

/** Puts a range of rows together from their entries, which may come in any order. */
final class GatheredRows implements RowCursor {
  private final String name;
  private final long firstRow;
  private final int rows;
  private final Entries entries = new Entries();

  /** Each entry's row in the upper half and its place in the lower, sorted. */
  private final long[] order;

  private int row;
  private int next;

  GatheredRows(String name, long firstRow, int rows, Iterator<Entries> parts) {
    this.name = name;
    this.firstRow = firstRow;
    this.rows = rows;
    parts.forEachRemaining(
        part -> {
          for (int i = 0; i < part.size; i++) {
            entries.add(part.rows[i], part.columns[i], part.values[i]);
          }
        });
    this.order = new long[entries.size];
    Arrays.setAll(order, i -> (long) entries.rows[i] << Integer.SIZE | i);
    Arrays.sort(order);
  }

  @Override
  public String file() {
    return name;
  }

  @Override
  public long offset() {
    return firstRow;
  }

  @Override
  public boolean next(RawRow into) {
    if (row == rows) {
      return false;
    }
    into.startSparse();
    for (; next < order.length && order[next] >>> Integer.SIZE == row; next++) {
      int entry = (int) order[next];
      into.set(entries.columns[entry], entries.values[entry]);
    }
    row++;
    return true;
  }

  @Override
  public long consumed() {
    return row;
  }
}
