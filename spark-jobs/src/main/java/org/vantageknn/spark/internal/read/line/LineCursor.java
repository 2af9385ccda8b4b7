package org.vantageknn.spark.internal.read.line;

import java.io.IOException;
import java.io.Serializable;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.internal.read.file.FileSet;
import org.vantageknn.spark.internal.read.file.Split;
import org.vantageknn.spark.internal.read.row.RawRow;
import org.vantageknn.spark.internal.read.row.RowCursor;
import org.vantageknn.spark.internal.read.row.Source;

/** Reads a format in which each line is a row, unless it is blank or a comment. */
public final class LineCursor extends LineSplit implements RowCursor {
  private final Parser parser;

  /** Fills a row from its line. */
  public interface Parser extends Serializable {
    void parse(String line, RawRow row);
  }

  private LineCursor(Split split, Configuration conf, @Nullable String charset, Parser parser) {
    super(split, conf, charset);
    this.parser = parser;
  }

  public static Source.Reading reading(FileSet files, @Nullable String charset, Parser parser) {
    return wholeFiles ->
        files.map(wholeFiles, (split, conf) -> new LineCursor(split, conf, charset, parser));
  }

  public static boolean isIdle(String line) {
    String text = Numerals.trim(line);
    return text.isBlank() || text.startsWith("#");
  }

  @Override
  public boolean next(RawRow row) throws IOException {
    for (String line = lines().next(); line != null; line = lines().next()) {
      if (!isIdle(line)) {
        parser.parse(line, row);
        return true;
      }
    }
    return false;
  }
}
