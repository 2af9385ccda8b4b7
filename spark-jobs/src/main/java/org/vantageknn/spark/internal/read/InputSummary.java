package org.vantageknn.spark.internal.read;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.formats.row.Messages;
import org.vantageknn.spark.internal.read.scan.SkippedRows;
import org.vantageknn.spark.internal.read.scan.Source;

/**
 * What was understood of an input.
 *
 * @param positions rows and skipped rows together
 * @param idColumn null where ids are positions
 * @param zeroed rows in which a negligible negative bin was taken as 0
 * @param notes choices that the user should hear of
 */
public record InputSummary(
    String name,
    String format,
    long rows,
    long positions,
    int dim,
    @Nullable String idColumn,
    long rescaled,
    long floored,
    long zeroed,
    SkippedRows skippedRows,
    List<String> notes,
    List<String> leftOut) {

  /** The format of an input that shows none, because it holds nothing. */
  public static final String EMPTY = "empty";

  /** Positions are always integers, and a table declares a type. Text shows it only in its rows. */
  public boolean showsIdType() {
    return !format.equals(EMPTY)
        && (rows > 0
            || idColumn == null
            || Stream.of("parquet", "orc", Source.DATASET).anyMatch(format::startsWith));
  }

  public long skipped() {
    return skippedRows.count();
  }

  /** The place and cause of the first 100 skipped rows. */
  public List<String> skippedExamples() {
    return skippedRows.examples();
  }

  /** One line, and an indented one for each note and each named skipped row. */
  public String describe() {
    StringBuilder text = new StringBuilder(name + ": " + format + ", ");
    text.append(count(rows, "row")).append(" of ").append(count(dim, "bin"));
    text.append(idColumn == null ? ", ids by position" : ", ids from " + Messages.quote(idColumn));
    text.append(tally(rescaled, "rescaled"))
        .append(tally(floored, "floored"))
        .append(tally(zeroed, "with a negligible negative bin taken as 0"))
        .append(tally(skipped(), "skipped"));
    notes.forEach(note -> text.append("\n  note: ").append(note));
    skippedExamples().forEach(example -> text.append("\n  skipped ").append(example));
    if (skipped() > skippedExamples().size()) {
      text.append("\n  skipped ").append(count(skipped() - skippedExamples().size(), "more row"));
    }
    return text.toString();
  }

  private static String tally(long rows, String what) {
    return rows == 0 ? "" : String.format(Locale.ROOT, ", %,d %s", rows, what);
  }

  private static String count(long count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }
}
