package org.vantageknn.internal.filter;

/**
 * Holds a tree's rows, in the layout in which their distance is bounded fastest. A filter works in
 * low precision with a margin for its rounding, so it never drops a row that is within the radius.
 */
public interface RowFilter {
  /** Copies out a prepared row, bit for bit. */
  void copyRow(int bucket, int index, float[] out);

  Scanner newScanner(Query query, Scratch scratch);

  /** Scans buckets for whichever row its {@link Query} holds. */
  interface Scanner {
    /** Called each time the query has changed. */
    default void prepare() {}

    void scan(int bucket, Candidates candidates);
  }
}
