package org.vantageknn.internal.filter;

/** Receives the rows that a filter cannot rule out for one query. */
public interface Candidates {
  /** How many rows the query wants. */
  int k();

  /** The key above which a row is of no use. It only shrinks. */
  double radius();

  /** Takes a row whose key lies between the two bounds. */
  void offer(int bucket, int index, double lower, double upper);

  /** Takes a row with no useful upper bound, whose distance must be computed at once. */
  void rescore(int bucket, int index);

  /** Takes all of a bucket's rows, where no filter applies. */
  default void rescoreAll(int bucket, int rows) {
    for (int i = 0; i < rows; i++) {
      rescore(bucket, i);
    }
  }
}
