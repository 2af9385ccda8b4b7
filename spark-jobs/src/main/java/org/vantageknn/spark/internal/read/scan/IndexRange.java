package org.vantageknn.spark.internal.read.scan;

import java.io.IOException;
import java.util.List;
import org.vantageknn.internal.distance.RowRules;
import org.vantageknn.spark.internal.read.row.Damage;
import org.vantageknn.spark.internal.read.row.RawRow;
import org.vantageknn.spark.internal.read.row.RowCursor;
import org.vantageknn.spark.internal.read.row.Source;

/** The indices that the rows of a sparse source use. Finding them takes a pass of its own. */
public record IndexRange(boolean hasZero, int highest) {
  public static final IndexRange EMPTY = new IndexRange(false, -1);

  public static IndexRange of(Source source) {
    List<int[]> ranges = source.reading().cursors(false).map(IndexRange::survey).collect();
    return new IndexRange(
        ranges.stream().anyMatch(range -> range[0] == 0),
        ranges.stream().mapToInt(range -> range[1]).max().orElse(-1));
  }

  private static int[] survey(RowCursor cursor) throws IOException {
    RawRow row = new RawRow(RowRules.MAX_BINS + 1, 0);
    int[] range = {Integer.MAX_VALUE, -1};
    try (cursor) {
      while (cursor.next(row)) {
        if (row.fault() == null && !row.given().isEmpty()) {
          range[0] = Math.min(range[0], row.given().nextSetBit(0));
          range[1] = Math.max(range[1], row.given().length() - 1);
        }
        row.clear();
      }
    } catch (Damage e) {
      // The pass that follows meets the same damage, and knows its line.
      return range;
    }
    return range;
  }
}
