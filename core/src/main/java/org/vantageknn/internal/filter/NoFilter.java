package org.vantageknn.internal.filter;

import org.vantageknn.internal.distance.Rows;

/** Passes every row, for a distance of which nothing is known. */
final class NoFilter implements RowFilter {
  private final int[] starts;
  private final Rows rows;

  NoFilter(Buckets buckets) {
    starts = buckets.starts();
    rows = buckets.inOrder();
  }

  @Override
  public void copyRow(int bucket, int index, float[] out) {
    rows.copy(starts[bucket] + index, out);
  }

  @Override
  public Scanner newScanner(Query query, Scratch scratch) {
    return (bucket, candidates) ->
        candidates.rescoreAll(bucket, starts[bucket + 1] - starts[bucket]);
  }
}
