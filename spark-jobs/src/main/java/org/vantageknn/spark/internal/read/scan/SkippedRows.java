package org.vantageknn.spark.internal.read.scan;

import java.util.List;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/**
 * The bad rows that were left out of an input, in its order. They lie in shuffle files, so any
 * number of them outlives the job and its cache.
 *
 * @param rows each is its id or null, its place, the reason, and a line for a reader
 * @param examples those lines for the first 100
 */
public record SkippedRows(JavaRDD<@Nullable String[]> rows, long count, List<String> examples) {
  public static final int MAX_EXAMPLES = 100;

  private static final int ROWS_PER_TASK = 1 << 20;

  /**
   * Sorts the skipped rows by their position in the input. The sort runs at once, so the rows can
   * still be read after the input is gone.
   *
   * @param count the number of rows in {@code byPosition}
   */
  public static SkippedRows of(JavaPairRDD<Long, @Nullable String[]> byPosition, long count) {
    if (count == 0) {
      return new SkippedRows(
          JavaSparkContext.fromSparkContext(byPosition.context()).emptyRDD(), 0, List.of());
    }
    JavaRDD<@Nullable String[]> rows =
        byPosition.sortByKey(true, Math.toIntExact(1 + count / ROWS_PER_TASK)).values();
    return new SkippedRows(
        rows, count, List.copyOf(rows.map(SkippedRows::describe).take(MAX_EXAMPLES)));
  }

  /**
   * Makes one element of {@link #rows}.
   *
   * @param label how a message names the row, such as "id 7"
   */
  public static @Nullable String[] row(
      @Nullable String id, @Nullable String label, String place, String reason) {
    return new @Nullable String[] {
      id, place, reason, place + (label == null ? "" : " (" + label + ")") + ": " + reason
    };
  }

  static String describe(@Nullable String[] row) {
    return String.valueOf(row[3]);
  }

  /** The ids of those that have one, as text. */
  public JavaRDD<String> ids() {
    return rows.filter(row -> row[0] != null).map(row -> String.valueOf(row[0]));
  }
}
