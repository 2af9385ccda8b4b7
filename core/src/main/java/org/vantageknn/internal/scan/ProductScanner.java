package org.vantageknn.internal.scan;

import java.util.Arrays;
import org.vantageknn.internal.collect.Candidates;
import org.vantageknn.internal.kernel.Columns;
import org.vantageknn.internal.kernel.Kernel;
import org.vantageknn.internal.kernel.Kernels;
import org.vantageknn.internal.kernel.Tile;

/**
 * Scans {@link ProductTiles}. A group of queries takes each stage in turn, while it is in the L1
 * cache, and a query drops out once all the tile's rows are beyond its radius.
 *
 * <p>A query with few peaks first tries a <i>screen</i>, which reads only its peaks' columns. It
 * treats every other bin as if it had the background's v that makes u·v smallest, so those bins
 * need only the row's Σu. The result is a lower bound.
 */
final class ProductScanner extends Scanner {
  private static final int GROUP = 32;

  /** A screen pays if at most one bin in this many is a peak. */
  private static final int BINS_PER_PEAK = 4;

  /**
   * A score within this many margins of zero is largely rounding error. It is computed again in
   * doubles if the tiles hold the rows' own bins.
   */
  private static final int MARGINS_TO_REFINE = 32;

  /** The error of a refined score, as a share of the margin. */
  private static final double REFINED_ERROR = 0x1p-20;

  private final ProductTiles tiles;
  private final Tile view;

  /** The screen and then each stage. Step s of a query has the number {@code slot·steps + s}. */
  private final int steps;

  private final Columns columns = new Columns();

  /** For each step, its first entry in the columns, and the score that it starts from. */
  private final int[] firstEntries;

  private final float[] starts;

  /** The places in the group of the queries that are still in, and their sums by place. */
  private final int[] alive = new int[GROUP];

  private final float[][] sums;

  /** If the tiles hold the rows, each query's v for each bin and then its Σβ, in doubles. */
  private final double[] precise;

  ProductScanner(ProductTiles tiles, int capacity) {
    super(tiles.array.tiling, capacity, 1);
    this.tiles = tiles;
    view = tiles.array.newView();
    steps = 1 + tiles.stages;
    firstEntries = new int[capacity * steps + 1];
    starts = new float[capacity * steps];
    sums = new float[Math.min(GROUP, capacity)][Tile.ROWS];
    precise = new double[tiles.holdsRows ? capacity * (tiles.dim + 1) : 0];
  }

  @Override
  public void setQuery(int slot, Query query) {
    query.factorAll();
    double betas = 0;
    double largestV = 0;
    for (int j = 0; j < tiles.dim; j++) {
      betas += Math.abs(query.beta[j]);
      if (Math.abs(query.v[j]) > largestV) {
        largestV = Math.abs(query.v[j]);
      }
    }
    int step = slot * steps;
    columns.truncate(firstEntries[step]);
    if (!Rounding.fits(tiles.largestU, largestV, tiles.largestAlpha + betas)) {
      Arrays.fill(firstEntries, step, step + steps + 1, columns.size());
      Arrays.fill(starts, step, step + steps, 0);
      setError(slot, Double.POSITIVE_INFINITY, 0);
      return;
    }
    // Σ|u·v| ≤ key + Σ|α| + Σ|β|, so all that is summed is at most 5·key + 2·magnitude in size.
    double magnitude = tiles.form.alphaMagnitude(tiles.largestAlpha, betas) + betas;
    double error = (tiles.dim / tiles.stages + 6) * Rounding.UNIT;
    setError(
        slot,
        2 * error * magnitude + Rounding.underflow(tiles.largestU, largestV, tiles.dim),
        5 * error + tiles.stages * Rounding.UNIT);
    if (tiles.stages > 1 && tiles.signOfU != 0 && query.peaks() * BINS_PER_PEAK <= tiles.dim) {
      starts[step] = addScreen(query, largestV, betas);
    }
    firstEntries[++step] = columns.size();
    for (int stage = 0; stage < tiles.stages; stage++) {
      double beta = 0;
      for (int j = tiles.firstBin(stage), end = tiles.firstBin(stage + 1); j < end; j++) {
        columns.add(j, (float) query.v[j]);
        beta += query.beta[j];
      }
      columns.add(tiles.alphaColumn(stage), 1);
      if (tiles.holdsRows) {
        System.arraycopy(query.v, 0, precise, slot * (tiles.dim + 1), tiles.dim);
        precise[slot * (tiles.dim + 1) + tiles.dim] = beta;
      }
      starts[step] = (float) beta;
      firstEntries[++step] = columns.size();
    }
  }

  /** Lists the screen's columns, and returns its start, which is lowered by its own margin. */
  private float addScreen(Query query, double largestV, double betas) {
    double backgroundV = query.v[query.bins[query.peaks()]];
    double start = 0;
    for (int i = 0; i < tiles.dim; i++) {
      int j = query.bins[i];
      start += query.beta[j];
      if (i >= query.peaks() && tiles.signOfU * query.v[j] < tiles.signOfU * backgroundV) {
        backgroundV = query.v[j];
      }
    }
    for (int i = 0; i < query.peaks(); i++) {
      columns.add(query.bins[i], (float) (query.v[query.bins[i]] - backgroundV));
    }
    columns.add(tiles.totalUColumn(), (float) backgroundV);
    columns.add(tiles.totalAlphaColumn(), 1);
    double magnitude = 3 * largestV * tiles.largestU + tiles.largestAlpha + betas;
    return (float) (start - (query.peaks() + 8) * Rounding.UNIT * magnitude);
  }

  @Override
  protected void scanTile(int tile, int[] queries, int count, Candidates candidates) {
    tiles.array.move(view, tile);
    Kernels kernels = Kernel.PRODUCTS.get((long) count * Tile.ROWS * tiles.dim);
    for (int first = 0; first < count; first += GROUP) {
      int left = Math.min(GROUP, count - first);
      for (int place = 0; place < left; place++) {
        alive[place] = place;
      }
      for (int step = tiles.stages > 1 ? 0 : 1; step < steps && left > 0; step++) {
        int kept = 0;
        for (int i = 0; i < left; i++) {
          int place = alive[i];
          alive[kept] = place;
          kept += passes(kernels, queries[first + place], step, sums[place], candidates) ? 1 : 0;
        }
        left = kept;
      }
      for (int i = 0; i < left; i++) {
        offerWithin(queries[first + alive[i]], tile, sums[alive[i]], candidates);
      }
    }
  }

  /** Narrow rows often have hundreds of near-duplicates, which float32 cannot tell apart. */
  @Override
  protected void offer(int slot, int tile, int row, float score, Candidates candidates) {
    double margin = margin(slot);
    if (!tiles.holdsRows || score > MARGINS_TO_REFINE * margin || Double.isInfinite(margin)) {
      super.offer(slot, tile, row, score, candidates);
      return;
    }
    int at = slot * (tiles.dim + 1);
    double key = precise[at + tiles.dim] + view.get(row, tiles.alphaColumn(0));
    key += view.get(row, tiles.residualColumn());
    for (int j = 0; j < tiles.dim; j++) {
      key += precise[at + j] * view.get(row, j);
    }
    double error = REFINED_ERROR * margin;
    if (key - error <= candidates.maxKey(slot)) {
      candidates.offer(slot, tiling.start(tile) + row, key - error, key + error);
    }
  }

  private boolean passes(
      Kernels kernels, int slot, int step, float[] scores, Candidates candidates) {
    int from = firstEntries[slot * steps + step];
    int to = firstEntries[slot * steps + step + 1];
    if (step == 0 && from == to) {
      return true;
    }
    // The screen and the first stage each begin afresh.
    float[] before = step <= 1 ? Tile.EMPTY_SUMS : scores;
    int at = step <= 1 ? view.emptySumsAt() : 0;
    float limit = limit(slot, candidates.maxKey(slot));
    return kernels.products(
        view, columns, from, to, starts[slot * steps + step], before, at, limit, scores);
  }
}
