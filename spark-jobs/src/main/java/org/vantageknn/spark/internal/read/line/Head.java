package org.vantageknn.spark.internal.read.line;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.internal.read.file.FileSet;
import org.vantageknn.spark.internal.read.file.InputFile;
import org.vantageknn.spark.internal.read.row.Damage;
import org.vantageknn.spark.internal.read.row.Limits;

/**
 * The first lines of a file, from which the driver detects its form.
 *
 * @param lines with blank ones kept, so that an index gives a line number
 * @param complete whether they are all of the file
 */
public record Head(String file, List<String> lines, boolean complete) {
  private static final int MAX_LINES = 200;
  private static final int MIN_LINES = 8;
  private static final int ENOUGH_CHARS = 1 << 19;

  public static Head of(FileSet files, InputFile file, @Nullable String charset) {
    return files.inspect(
        file,
        content -> {
          Lines reader = Lines.of(content, charset);
          List<String> lines = new ArrayList<>();
          int filled = 0;
          long chars = 0;
          try {
            while (filled < MAX_LINES
                && (filled < MIN_LINES || chars < ENOUGH_CHARS)
                && chars < Limits.MAX_LINE_BYTES / 2) {
              String line = reader.next();
              if (line == null) {
                return new Head(file.name(), lines, true);
              }
              lines.add(line);
              filled += line.isBlank() ? 0 : 1;
              chars += line.length() + 8;
            }
          } catch (Damage e) {
            throw e.at(file.name() + ", line " + reader.count());
          }
          return new Head(file.name(), lines, false);
        });
  }

  /** The lines that are neither blank nor a comment. */
  public List<String> content() {
    return lines.stream().filter(line -> !LineCursor.isIdle(line)).toList();
  }
}
