package org.vantageknn.internal.collect;

import java.util.function.Supplier;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.spi.Answers;

/**
 * A {@link Collector} for each query of a batch. A scan reads every query's radius again and again,
 * so those are also kept side by side in one array.
 */
public final class Collectors implements Candidates {
  private final Collector[] each;
  private final double[] maxKeys;
  private final long[] evaluations;

  public Collectors(int capacity, Supplier<Collector> factory) {
    each = new Collector[capacity];
    for (int query = 0; query < capacity; query++) {
      each[query] = factory.get();
    }
    maxKeys = new double[capacity];
    evaluations = new long[capacity];
  }

  /** See {@link Collector#start}. The query is row {@code query} of the batch. */
  public void start(Rows batch, int query, int number, double maxDistance, Acceptance acceptance) {
    each[query].start(batch, query, number, maxDistance, acceptance);
    maxKeys[query] = each[query].maxKey();
    evaluations[query] = 0;
  }

  /** See {@link Collector#count}. */
  public void count(int query, int comparisons) {
    evaluations[query] += comparisons;
  }

  public Collector of(int query) {
    return each[query];
  }

  @Override
  public double maxKey(int query) {
    return maxKeys[query];
  }

  @Override
  public void offer(int query, int row, double lower, double upper) {
    each[query].offer(row, lower, upper);
    maxKeys[query] = each[query].maxKey();
  }

  @Override
  public void rescore(int query, int row) {
    each[query].rescore(row);
    maxKeys[query] = each[query].maxKey();
  }

  public void finish(int query, Answers answers) {
    each[query].count(evaluations[query]);
    each[query].finish(answers);
  }
}
