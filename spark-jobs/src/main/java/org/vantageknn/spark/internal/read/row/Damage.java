package org.vantageknn.spark.internal.read.row;

import org.vantageknn.VantageException;

/** A fault at the cursor's place after which the rest of a file cannot be trusted. */
public final class Damage extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public Damage(String cause) {
    super(cause);
  }

  public Damage(String cause, Throwable detectedBy) {
    super(cause, detectedBy);
  }

  /** The refusal, where the place is known. */
  public VantageException at(String place) {
    return new VantageException(place + ": " + getMessage(), this);
  }
}
