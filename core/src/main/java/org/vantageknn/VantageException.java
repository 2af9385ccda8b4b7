package org.vantageknn;

/**
 * A wrong call, bad input or a damaged index. The message names the cause and the place, and is
 * meant to be shown to a user as it is.
 */
public class VantageException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Creates a refusal with the given message. */
  public VantageException(String message) {
    super(message);
  }

  /** Creates a refusal that was detected through another exception. */
  public VantageException(String message, Throwable cause) {
    super(message, cause);
  }
}
