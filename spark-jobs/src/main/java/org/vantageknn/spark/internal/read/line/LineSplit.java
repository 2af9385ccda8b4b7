package org.vantageknn.spark.internal.read.line;

import java.io.IOException;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.internal.read.file.Split;
import org.vantageknn.spark.internal.read.file.SplitReader;

/** The reader of the lines of a split. */
public abstract class LineSplit extends SplitReader {
  protected final @Nullable String charset;
  private @Nullable Lines lines;

  protected LineSplit(Split split, Configuration conf, @Nullable String charset) {
    super(split, conf);
    this.charset = charset;
  }

  protected final Lines lines() throws IOException {
    if (lines == null) {
      lines = Lines.of(reopen(), charset, split);
    }
    return lines;
  }

  public final long consumed() {
    return lines == null ? 0 : lines.count();
  }

  public List<String> notes() {
    return lines == null ? List.of() : lines.notes();
  }
}
