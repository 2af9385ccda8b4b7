package org.vantageknn.spark.internal.read.column;

import org.vantageknn.VantageException;
import org.vantageknn.spark.internal.read.row.ColumnFlag;

/** A flag names a column that the input lacks. */
public final class MissingColumn extends VantageException {
  private static final long serialVersionUID = 1L;

  private final ColumnFlag flag;

  MissingColumn(ColumnFlag flag, String message) {
    super(message);
    this.flag = flag;
  }

  public ColumnFlag flag() {
    return flag;
  }
}
