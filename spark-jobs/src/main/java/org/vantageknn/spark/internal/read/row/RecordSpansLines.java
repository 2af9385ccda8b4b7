package org.vantageknn.spark.internal.read.row;

/** A record goes on past its line, so the file cannot be split at line ends after all. */
public final class RecordSpansLines extends RuntimeException {
  private static final long serialVersionUID = 1L;
}
