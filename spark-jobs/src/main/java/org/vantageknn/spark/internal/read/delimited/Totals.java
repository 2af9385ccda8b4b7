package org.vantageknn.spark.internal.read.delimited;

import java.util.regex.Pattern;
import org.vantageknn.spark.internal.read.row.RawRow;

/** Notices a spreadsheet's row of totals, which would otherwise pass for one more histogram. */
final class Totals {
  private static final Pattern LABEL =
      Pattern.compile("(?iu)((grand|sub)[ -]?)?totals?:?|sum|summe|gesamt|somme|totale");

  private double[] highest = new double[0];
  private int rows;

  /** Rejects a row that is labelled as a total and is in no bin below any earlier row. */
  void check(String label, RawRow row) {
    double[] values = row.values();
    if (row.fault() != null || row.count() != values.length) {
      return;
    }
    if (rows == 0) {
      highest = new double[values.length];
    }
    boolean exceeds = rows > 1;
    for (int j = 0; j < values.length; j++) {
      exceeds &= values[j] >= highest[j];
      highest[j] = Math.max(highest[j], values[j]);
    }
    rows = Math.min(2, rows + 1);
    if (exceeds && LABEL.matcher(label).matches()) {
      row.reject("this is a row of totals, not a histogram");
    }
  }
}
