package org.vantageknn.internal.formats.csv;

import java.util.Arrays;
import java.util.regex.Pattern;
import org.vantageknn.internal.formats.row.RawRow;

/** Notices a spreadsheet's row of totals, which would otherwise pass for one more histogram. */
final class Totals {
  static final String FAULT = "this is a row of totals, not a histogram";

  private static final Pattern LABEL =
      Pattern.compile("(?iu)((grand|sub)[ -]?)?totals?:?|sum|summe|gesamt|somme|totale");

  private static final Pattern HINT =
      Pattern.compile("(?iu)^$|\\b(" + LABEL + "|sums|all|overall)\\b|[Σ∑]|合[計计]|总计|итого|всего");

  private static final Pattern MEAN =
      Pattern.compile("(?i)(mean|average|avg|mittelwert|moyenne):?");

  private static final Pattern DIGIT = Pattern.compile("\\d");

  /** Counts that add up to this much do not match in three bins or more by chance. */
  private static final int LARGE_COUNT = 1000;

  /** The same for a label with a digit, which is more likely to be an ordinary id. */
  private static final int LARGE_COUNT_OF_AN_ID = 100_000;

  private final boolean labelsAreIds;
  private double[] highest = new double[0];
  private double[] sums = new double[0];
  private long rows;
  private String previousLabel = "";

  Totals(boolean labelsAreIds) {
    this.labelsAreIds = labelsAreIds;
  }

  /**
   * Rejects a row that is labelled as a total and is in no bin below any earlier row; one that is
   * the sum of several earlier rows, if that is no coincidence; and one that is labelled as their
   * mean, and is.
   */
  void check(String label, RawRow row, boolean isEntry) {
    // A line of a long table is like a row of one bin.
    double[] values = isEntry ? Arrays.copyOf(row.entries().values(), 1) : row.values();
    if (row.fault() != null || (!isEntry && (row.isSparse() || row.count() != row.dim()))) {
      return;
    }
    if (rows == 0) {
      highest = new double[values.length];
      sums = new double[values.length];
    }
    boolean exceeds = rows > 1;
    boolean isSum = rows > 4 && !isEntry;
    boolean isMean = rows > 1;
    int added = 0;
    for (int j = 0; j < values.length; j++) {
      exceeds &= values[j] >= highest[j];
      isSum = isSum && Math.abs(values[j] - sums[j]) <= 1e-6 * sums[j];
      added += sums[j] > highest[j] ? 1 : 0;
      isMean = isMean && Math.abs(values[j] * rows - sums[j]) <= 0.02 * sums[j];
      highest[j] = Math.max(highest[j], values[j]);
      sums[j] += values[j];
    }
    rows++;
    if ((isSum && added > 2 && isNoCoincidence(label, values))
        || (exceeds && LABEL.matcher(label).matches())
        || (isMean && MEAN.matcher(label).matches())) {
      row.reject(FAULT);
    }
    previousLabel = label;
  }

  /** Small counts may equal their sum by chance, so the label or the values must say more. */
  private boolean isNoCoincidence(String label, double[] values) {
    if (HINT.matcher(label).find()) {
      return true;
    }
    boolean numbered = labelsAreIds && DIGIT.matcher(previousLabel).find();
    if (numbered && !DIGIT.matcher(label).find()) {
      return true;
    }
    return Arrays.stream(values).sum() >= (numbered ? LARGE_COUNT_OF_AN_ID : LARGE_COUNT)
        || Arrays.stream(values).anyMatch(value -> value != Math.rint(value));
  }
}
