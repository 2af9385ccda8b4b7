package org.vantageknn.spark.internal.store;

import java.io.IOException;
import java.io.OutputStream;

/** Encodes a file. */
@FunctionalInterface
public interface StreamWriter {
  /** Writes to a buffered stream, which it need not close. */
  void write(OutputStream out) throws IOException;
}
