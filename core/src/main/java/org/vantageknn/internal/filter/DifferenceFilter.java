package org.vantageknn.internal.filter;

import org.vantageknn.internal.kernel.Scores;

/** Plain rows by column, for the distances that have no product form: Lp and Jensen-Shannon. */
final class DifferenceFilter implements RowFilter {
  private final DifferenceKernel kernel;
  private final Tiles tiles;
  private final int dim;

  DifferenceFilter(DifferenceKernel kernel, Buckets buckets) {
    this.kernel = kernel;
    dim = buckets.dim();
    tiles = new Tiles(buckets, dim);
    float[] row = new float[dim];
    for (int bucket = 0; bucket < buckets.count(); bucket++) {
      for (int i = 0; i < buckets.size(bucket); i++) {
        tiles.setRow(bucket, i, buckets.copy(bucket, i, row));
      }
    }
  }

  @Override
  public void copyRow(int bucket, int index, float[] out) {
    tiles.copyRow(bucket, index, out);
  }

  @Override
  public Scanner newScanner(Query query, Scratch scratch) {
    return (bucket, candidates) -> scan(query, scratch, bucket, candidates);
  }

  private void scan(Query query, Scratch scratch, int bucket, Candidates candidates) {
    int rows = tiles.rows(bucket);
    if (query.extent > Rounding.SAFE_SUM) {
      candidates.rescoreAll(bucket, rows);
      return;
    }
    float limit = kernel.limit(candidates.radius(), dim);
    Scores scores = scratch.scores;
    int passed = kernel.sum(tiles.values, tiles.offset(bucket), rows, query.bins, limit, scores);
    for (int p = 0; p < passed; p++) {
      float score = scores.score(p);
      candidates.offer(bucket, scores.row(p), kernel.lower(score, dim), kernel.upper(score, dim));
    }
  }
}
