package org.vantageknn.spark.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Iterator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import org.vantageknn.spark.internal.block.IdType;

/** Result rows as CSV, after RFC 4180 and with line feeds. */
public final class NeighborCsv {
  public static final String HEADER = "query_id,rank,neighbor_id,distance\n";
  private static final int CHUNK_CHARS = 1 << 16;

  /** Apostrophes may lead too, so that taking one off again is never ambiguous. */
  private static final Pattern FORMULA = Pattern.compile("'* *[=+\\-@\\t\\r]");

  private static final Pattern NUMBER = Pattern.compile("[+-]?[0-9]+(\\.[0-9]+)?");

  /** Spreadsheets in other locales split on semicolons and tabs, and some trim bare spaces. */
  private static final Pattern NEEDS_QUOTES = Pattern.compile("[\",;\\t\\r\\n]|^ | $");

  private NeighborCsv() {}

  public static JavaRDD<byte[]> chunks(JavaRDD<Row> neighbors, boolean escapeFormulas) {
    return neighbors.mapPartitions(
        rows ->
            Stream.generate(() -> chunk(rows, escapeFormulas))
                .takeWhile(chunk -> chunk.length > 0)
                .iterator());
  }

  private static byte[] chunk(Iterator<Row> rows, boolean escapeFormulas) {
    StringBuilder text = new StringBuilder();
    while (text.length() < CHUNK_CHARS && rows.hasNext()) {
      Row row = rows.next();
      text.append(field(row.get(0), escapeFormulas)).append(',').append(row.getInt(1)).append(',');
      text.append(field(row.get(2), escapeFormulas))
          .append(',')
          .append(row.getDouble(3))
          .append('\n');
    }
    return text.toString().getBytes(UTF_8);
  }

  public static String field(Object id, boolean escapeFormulas) {
    if (!(id instanceof String text)) {
      return IdType.print(id);
    }
    boolean formula = FORMULA.matcher(text).lookingAt() && !NUMBER.matcher(text).matches();
    String safe = escapeFormulas && formula ? "'" + text : text;
    return safe.isEmpty() || NEEDS_QUOTES.matcher(safe).find()
        ? '"' + safe.replace("\"", "\"\"") + '"'
        : safe;
  }
}
