package org.vantageknn.internal.walk;

import org.vantageknn.internal.scan.Query;

/**
 * Names the buckets that the queries of a batch need, one bucket at a time. What it names for one
 * query must not depend on the others. It is for one thread.
 */
abstract class BucketOrder {
  /**
   * After {@link #next}: the bucket, and the slots of the first {@code count} queries that need it.
   */
  int bucket;

  int[] queries = {};
  int count;

  /** Takes the batch's next query. Slot 0 begins a new batch. */
  void setQuery(int slot, Query query) {}

  /** Begins with the first {@code size} of the slots, which are the numbers from 0 up. */
  abstract void start(int[] slots, int size);

  /** Moves to the next bucket, given the radii as they are now. Returns false if there is none. */
  abstract boolean next();

  /** The plain scan, in which every query needs every bucket. */
  static final class All extends BucketOrder {
    private final int buckets;

    All(int buckets) {
      this.buckets = buckets;
    }

    @Override
    void start(int[] slots, int size) {
      bucket = -1;
      queries = slots;
      count = size;
    }

    @Override
    boolean next() {
      return ++bucket < buckets;
    }
  }
}
