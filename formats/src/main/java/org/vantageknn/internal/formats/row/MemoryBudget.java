package org.vantageknn.internal.formats.row;

/**
 * Counts what a reader must hold at once, and refuses the file before that exhausts the heap. A
 * small compressed file may hold far more than its size suggests.
 */
public final class MemoryBudget {
  /** A quarter of the heap, which leaves room for other tasks and for arrays as they grow. */
  public static final long BYTES = Runtime.getRuntime().maxMemory() / 4;

  /** The objects of a string, and its place in a list or a map. */
  private static final int STRING_OVERHEAD = 64;

  private final String what;
  private long held;

  /** Takes the words by which a refusal names what is held. */
  public MemoryBudget(String what) {
    this.what = what;
  }

  public void hold(long bytes) {
    held += bytes;
    if (held > BYTES) {
      throw new DamagedFileException(
          ("%s would take more than %s MB, the limit of a quarter of the heap; give Spark more"
                  + " memory, or save the input as CSV or libsvm with a histogram a line")
              .formatted(what, BYTES >> 20));
    }
  }

  /** Counts a string, and returns it. */
  public String hold(String text) {
    hold(STRING_OVERHEAD + (long) text.length());
    return text;
  }
}
