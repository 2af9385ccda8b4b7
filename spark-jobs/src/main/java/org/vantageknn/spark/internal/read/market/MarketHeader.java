package org.vantageknn.spark.internal.read.market;

import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.vantageknn.internal.distance.RowRules;
import org.vantageknn.spark.internal.read.line.Lines;
import org.vantageknn.spark.internal.read.line.Numerals;
import org.vantageknn.spark.internal.read.row.Damage;
import org.vantageknn.spark.internal.read.row.Phrases;

/**
 * The banner and the size line of a MatrixMarket file, in which a row is a document.
 *
 * @param pattern whether entries have no value, and stand for 1
 * @param lines the lines up to and with the size line
 */
record MarketHeader(long rows, int columns, long entries, boolean pattern, long lines)
    implements Serializable {
  static final String BANNER = "%%matrixmarket";
  private static final Set<String> FIELDS =
      Set.of("real", "double", "integer", "unsigned-integer", "pattern");

  /** Rows without entries take no room in the file, so their number needs a bound of its own. */
  private static final long ROWS_PER_ENTRY = 100;

  static MarketHeader read(Lines lines) throws IOException {
    String line = lines.next();
    while (line != null && line.isBlank()) {
      line = lines.next();
    }
    List<String> banner = Numerals.words(line == null ? "" : line.toLowerCase(Locale.ROOT));
    if (banner.size() != 5 || !banner.get(0).equals(BANNER)) {
      throw new Damage("the file does not begin with a %%MatrixMarket banner");
    }
    if (!banner.get(2).equals("coordinate")
        || !FIELDS.contains(banner.get(3))
        || !banner.get(4).equals("general")) {
      throw new Damage(
          "a matrix that is "
              + Phrases.quote(String.join(" ", banner.subList(2, 5)))
              + " is not read; write it as 'coordinate real general'");
    }
    while (line != null && isIdle(line)) {
      line = lines.next();
    }
    long[] size =
        Numerals.words(line == null ? "" : line).stream().mapToLong(Numerals::index).toArray();
    if (size.length != 3 || Arrays.stream(size).anyMatch(number -> number < 0)) {
      throw new Damage(
          "line " + lines.count() + " should give the numbers of rows, columns and entries");
    }
    if (size[1] < 1 || size[1] > RowRules.MAX_BINS) {
      throw new Damage(
          "the matrix has "
              + size[1]
              + " columns; the limits on bins are 1 and "
              + RowRules.MAX_BINS);
    }
    if (size[0] / ROWS_PER_ENTRY > size[2]) {
      throw new Damage(
          "the header promises "
              + size[0]
              + " rows but only "
              + size[2]
              + " entries; the limit is "
              + ROWS_PER_ENTRY
              + " rows an entry");
    }
    return new MarketHeader(
        size[0], (int) size[1], size[2], banner.get(3).equals("pattern"), lines.count());
  }

  static boolean isIdle(String line) {
    return line.isBlank() || line.stripLeading().startsWith("%");
  }
}
