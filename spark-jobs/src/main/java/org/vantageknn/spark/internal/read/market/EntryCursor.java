package org.vantageknn.spark.internal.read.market;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.internal.read.file.Split;
import org.vantageknn.spark.internal.read.line.LineSplit;
import org.vantageknn.spark.internal.read.line.Numerals;
import org.vantageknn.spark.internal.read.row.Damage;
import org.vantageknn.spark.internal.read.row.Phrases;
import scala.Tuple2;

/** Reads the entry lines of one split. */
final class EntryCursor extends LineSplit {
  private static final int BATCH = 1 << 19;

  private final MarketHeader header;
  private long row;
  private int column;
  private String value = "";

  EntryCursor(Split split, Configuration conf, @Nullable String charset, MarketHeader header) {
    super(split, conf, charset);
    this.header = header;
  }

  /** Counts the split's lines and entries, up to any that cannot be placed in the matrix. */
  EntryCount count() throws IOException {
    long entries = 0;
    try {
      while (advance()) {
        entries++;
      }
      return new EntryCount(file(), consumed(), entries, null);
    } catch (Damage e) {
      return new EntryCount(file(), consumed(), entries, e.getMessage());
    } finally {
      close();
    }
  }

  /**
   * The next entries, by the task that owns their row; none at the end.
   *
   * @param firstRow the rows of earlier files
   */
  List<Tuple2<Integer, Entries>> deal(long firstRow, int rowsPerTask) {
    Map<Integer, Entries> hands = new HashMap<>();
    try {
      for (int i = 0; i < BATCH && advance(); i++) {
        long at = firstRow + row - 1;
        hands
            .computeIfAbsent((int) (at / rowsPerTask), task -> new Entries())
            .add((int) (at % rowsPerTask), column, Numerals.parse(value, false));
      }
      if (hands.isEmpty()) {
        close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return hands.entrySet().stream()
        .map(hand -> new Tuple2<>(hand.getKey(), hand.getValue().trim()))
        .toList();
  }

  private boolean advance() throws IOException {
    for (String line = lines().next(); line != null; line = lines().next()) {
      if (!MarketHeader.isIdle(line) && (split.start() > 0 || consumed() > header.lines())) {
        parse(line);
        return true;
      }
    }
    return false;
  }

  private void parse(String line) {
    List<String> words = Numerals.words(line);
    if (words.size() != (header.pattern() ? 2 : 3)) {
      throw new Damage(Phrases.quote(line) + " is not an entry of a row, a column and a value");
    }
    row = Numerals.index(words.get(0));
    long index = Numerals.index(words.get(1));
    if (row < 1 || row > header.rows() || index < 1 || index > header.columns()) {
      throw new Damage(
          Phrases.quote(line)
              + " is outside the "
              + header.rows()
              + " rows and "
              + header.columns()
              + " columns, which count from 1");
    }
    column = (int) index;
    value = header.pattern() ? "1" : words.get(2);
  }
}
