package org.vantageknn.internal.scan;

import org.vantageknn.internal.collect.Candidates;

/**
 * Scores the rows of a bucket for the queries of a batch, and passes on each row that may be within
 * a query's radius. It is for one thread.
 *
 * <p>A score is a float32 sum of terms, from which a lower and an upper bound on the key follow.
 * Its rounding error is at most the query's <i>margin</i> plus its <i>share</i> of the sum. A query
 * whose numbers would overflow has an infinite margin and reads no column, so all rows pass and are
 * ranked by their exact distance.
 */
public abstract class Scanner {
  protected final Tiling tiling;
  private final double shortfall;
  private final double[] margins;
  private final double[] shares;

  /** Apart from rounding, a key is at most {@code shortfall} times its score. */
  protected Scanner(Tiling tiling, int capacity, double shortfall) {
    this.tiling = tiling;
    this.shortfall = shortfall;
    margins = new double[capacity];
    shares = new double[capacity];
  }

  /** Takes the batch's next query. Slot 0 begins a new batch. */
  public abstract void setQuery(int slot, Query query);

  /** Scans a bucket for the first {@code count} of the listed slots. */
  public final void scan(int bucket, int[] queries, int count, Candidates candidates) {
    for (int tile = tiling.firstTiles()[bucket]; tile < tiling.firstTiles()[bucket + 1]; tile++) {
      scanTile(tile, queries, count, candidates);
    }
  }

  protected abstract void scanTile(int tile, int[] queries, int count, Candidates candidates);

  /** The share must be below one half. */
  protected final void setError(int slot, double margin, double share) {
    margins[slot] = margin;
    shares[slot] = share;
  }

  protected final double margin(int slot) {
    return margins[slot];
  }

  /** The score above which a row is surely beyond a radius. */
  protected final float limit(int slot, double maxKey) {
    return Rounding.up(maxKey * (1 + shares[slot]) + margins[slot]);
  }

  /** A key that a row with this score is not below. An infinite score has only overflowed. */
  protected final double lower(int slot, float score) {
    return ((score < Float.MAX_VALUE ? score : Float.MAX_VALUE) - margins[slot])
        * (1 - shares[slot]);
  }

  /** A key that a row with this score is not above. */
  protected final double upper(int slot, float score) {
    return (score + margins[slot]) * (1 + 2 * shares[slot]) * shortfall;
  }

  /** Passes on the rows of a tile whose scores are within the query's limit. */
  protected final void offerWithin(int slot, int tile, float[] scores, Candidates candidates) {

    float limit = limit(slot, candidates.maxKey(slot));
    for (int i = 0, rows = tiling.rows(tile); i < rows; i++) {
      if (scores[i] <= limit) {
        offer(slot, tile, i, scores[i], candidates);
        limit = limit(slot, candidates.maxKey(slot));
      }
    }
  }

  /** Passes on one row of a tile. */
  protected void offer(int slot, int tile, int row, float score, Candidates candidates) {
    candidates.offer(slot, tiling.start(tile) + row, lower(slot, score), upper(slot, score));
  }
}
