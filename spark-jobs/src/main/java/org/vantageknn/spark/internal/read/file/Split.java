package org.vantageknn.spark.internal.read.file;

import java.io.Serializable;

/** The bytes of a file from {@code start} up to {@code end}, which one cursor answers for. */
public record Split(InputFile file, long start, long end) implements Serializable {
  public boolean isWhole() {
    return start == 0 && isLast();
  }

  public boolean isLast() {
    return end == file.length();
  }
}
