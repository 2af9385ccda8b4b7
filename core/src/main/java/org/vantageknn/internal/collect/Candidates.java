package org.vantageknn.internal.collect;

/** Receives the stored rows that a scan cannot rule out, for each query of a batch. */
public interface Candidates {
  /** The query's radius as a key. A row above it is of no use, and it only shrinks. */
  double maxKey(int query);

  /** Takes a row whose key lies between the two bounds. */
  void offer(int query, int row, double lower, double upper);

  /** Takes a row that has no bounds, and computes its distance at once. */
  void rescore(int query, int row);
}
