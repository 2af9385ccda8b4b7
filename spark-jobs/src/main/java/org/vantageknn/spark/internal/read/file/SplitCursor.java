package org.vantageknn.spark.internal.read.file;

import java.io.IOException;
import org.apache.commons.io.IOUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.internal.read.row.RowCursor;

/** A cursor over a split. It opens the file with the first row, so that any damage has a place. */
public abstract class SplitCursor implements RowCursor {
  protected final Split split;
  private final Configuration conf;
  private @Nullable Content content;
  private boolean watched;

  protected SplitCursor(Split split, Configuration conf) {
    this.split = split;
    this.conf = conf;
  }

  @Override
  public final String file() {
    return split.file().name();
  }

  @Override
  public final long offset() {
    return split.start();
  }

  /** Opens the file at its start, and closes what was open before. */
  protected final Content reopen() throws IOException {
    close();
    content = split.file().open(conf);
    TaskContext task = TaskContext.get();
    if (task != null && !watched) {
      watched = true;
      task.addTaskCompletionListener((TaskCompletionListener) done -> IOUtils.closeQuietly(this));
    }
    return content;
  }

  @Override
  public void close() throws IOException {
    Content open = content;
    content = null;
    if (open != null) {
      open.close();
    }
  }
}
