package org.vantageknn.spark.internal.read.line;

import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.internal.read.file.FileSet;
import org.vantageknn.spark.internal.read.file.Split;
import org.vantageknn.spark.internal.read.file.SplitCursor;
import org.vantageknn.spark.internal.read.row.RawRow;
import org.vantageknn.spark.internal.read.row.Source;

/** A cursor over the lines of a split. */
public abstract class LineCursor extends SplitCursor {
  protected final @Nullable String charset;
  private @Nullable Lines lines;

  /** Reads a format with one row a line. */
  public interface Parser extends Serializable {
    void parse(String line, RawRow row);
  }

  protected LineCursor(Split split, Configuration conf, @Nullable String charset) {
    super(split, conf);
    this.charset = charset;
  }

  /** Reads files in which each line is a row, unless it is blank or a comment. */
  public static Source.Reading reading(FileSet files, @Nullable String charset, Parser parser) {
    return wholeFiles ->
        files.map(
            wholeFiles,
            (split, conf) ->
                new LineCursor(split, conf, charset) {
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
                });
  }

  static boolean isIdle(String line) {
    return line.isBlank() || line.stripLeading().startsWith("#");
  }

  protected final Lines lines() throws IOException {
    if (lines == null) {
      lines = Lines.of(reopen(), charset, split);
    }
    return lines;
  }

  @Override
  public final long consumed() {
    return lines == null ? 0 : lines.count();
  }

  @Override
  public List<String> notes() {
    return lines == null ? List.of() : lines.notes();
  }
}
