package org.vantageknn.spark.internal.read.market;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** What one split holds. With a fault, its line is the last one counted. */
public final class EntryCount implements Serializable {
  private static final long serialVersionUID = 1L;

  final String file;
  final long lines;
  final long entries;
  final @Nullable String fault;

  EntryCount(String file, long lines, long entries, @Nullable String fault) {
    this.file = file;
    this.lines = lines;
    this.entries = entries;
    this.fault = fault;
  }
}
