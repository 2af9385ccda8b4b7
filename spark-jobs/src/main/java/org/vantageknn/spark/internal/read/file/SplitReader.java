package org.vantageknn.spark.internal.read.file;

import java.io.Closeable;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.commons.io.IOUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/** The reader of a split. It opens the file with the first row, so that any damage has a place. */
public abstract class SplitReader implements Closeable {
  protected final Split split;
  private final Configuration conf;
  private final AtomicReference<@Nullable Content> content = new AtomicReference<>();
  private boolean watched;

  protected SplitReader(Split split, Configuration conf) {
    this.split = split;
    this.conf = conf;
  }

  public final String file() {
    return split.file().name();
  }

  public final long offset() {
    return split.start();
  }

  /** Opens the file at its start, and closes what was open before. */
  protected final Content reopen() throws IOException {
    close();
    Content opened = split.file().open(conf);
    content.set(opened);
    TaskContext task = TaskContext.get();
    if (task != null && !watched) {
      watched = true;
      closeAtEnd(task, content);
    }
    return opened;
  }

  @Override
  public void close() throws IOException {
    Content open = content.getAndSet(null);
    if (open != null) {
      open.close();
    }
  }

  /** The task keeps its listeners until it ends, so this one must not hold a reader's buffers. */
  private static void closeAtEnd(TaskContext task, AtomicReference<@Nullable Content> content) {
    task.addTaskCompletionListener(
        (TaskCompletionListener) done -> IOUtils.closeQuietly(content.get()));
  }
}
