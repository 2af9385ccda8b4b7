package org.vantageknn.internal.sparse;

import java.util.Arrays;
import org.vantageknn.internal.collect.Candidates;
import org.vantageknn.internal.kernel.Columns;
import org.vantageknn.internal.kernel.Kernel;
import org.vantageknn.internal.kernel.Kernels;
import org.vantageknn.internal.kernel.Tile;
import org.vantageknn.internal.rows.Background;
import org.vantageknn.internal.rows.RowsBuilder;
import org.vantageknn.internal.scan.Query;
import org.vantageknn.internal.scan.Rounding;
import org.vantageknn.internal.scan.Scanner;

/** Scans {@link PeakTiles}. */
final class PeakScanner extends Scanner {
  /** For up to this many queries, only the columns that they read are written to the tile. */
  private static final int FEW_QUERIES = 2;

  private final PeakTiles tiles;
  private final int dim;
  private final Background.Fitter fitter;
  private final RowsBuilder fitted;
  private final Model model;

  /** For each query, its peaks' columns and then those of the base. */
  private final Columns columns = new Columns();

  private final int[] firstEntries;
  private final float[] starts;

  /** The reusable tile. Between scans, the columns of the bins are all zero. */
  private final float[] values;

  private final Tile view;
  private final float[] scores = new float[Tile.ROWS];

  PeakScanner(PeakTiles tiles, int capacity) {
    super(tiles.tiling, capacity, tiles.expansion.shortfall());
    this.tiles = tiles;
    dim = tiles.dim();
    fitter = tiles.background.new Fitter();
    fitted = new RowsBuilder(dim, true);
    model = tiles.newModel();
    firstEntries = new int[capacity + 1];
    starts = new float[capacity];
    values = new float[(dim + PeakTiles.BASE_COLUMNS) * Tile.ROWS];
    view = new Tile(values);
  }

  @Override
  public void setQuery(int slot, Query query) {
    fitter.fit(query.row, 0, fitted.clear());
    model.set(fitted.view(), 0);
    columns.truncate(firstEntries[slot]);
    double fillV = tiles.form.v().applyAsDouble(model.fill);
    double rises = 0;
    double sizes = 0;
    for (int i = 0; i < model.size; i++) {
      double v = tiles.form.v().applyAsDouble(model.coordinates[i]);
      columns.add(model.bins[i], (float) (v - fillV));
      rises += model.weights[i] * (v - fillV);
      sizes += model.weights[i] * (Math.abs(v) + Math.abs(fillV));
    }
    columns.add(dim, 1);
    columns.add(dim + 1, (float) fillV);
    columns.add(dim + 2, (float) rises);
    starts[slot] = (float) model.sum(tiles.form.beta());
    double betas = model.magnitude;
    PeakTiles.Largest largest = tiles.largest;
    // No weight is below 1, so this bounds every value that the query has for a column.
    double largestV = sizes + Math.abs(fillV);
    if (Rounding.fits(3 * largest.u, largestV, largest.alpha + betas)) {
      // As for dense tiles, with the products in which the two backgrounds take part besides.
      double magnitude =
          tiles.form.alphaMagnitude(largest.alpha, betas)
              + betas
              + Math.abs(fillV) * largest.u
              + sizes * largest.fillU;
      double error = (model.size + 8) * Rounding.UNIT;
      double misfit = tiles.expansion.misfit(tiles.background.tolerance());
      double masses = tiles.form.alphaMagnitude(largest.mass, model.mass()) + model.mass();
      setError(
          slot,
          2 * error * magnitude + misfit * masses + Rounding.underflow(largest.u, largestV, dim),
          5 * error + 4 * misfit);
    } else {
      columns.truncate(firstEntries[slot]);
      starts[slot] = 0;
      setError(slot, Double.POSITIVE_INFINITY, 0);
    }
    firstEntries[slot + 1] = columns.size();
  }

  @Override
  protected void scanTile(int tile, int[] queries, int count, Candidates candidates) {
    PeakTiles.Stored stored = tiles.stored[tile];
    view.moveTo(0, Tile.ROWS, tiling.rows(tile));
    System.arraycopy(stored.values(), 0, values, dim * Tile.ROWS, PeakTiles.BASE_VALUES);
    Kernels kernels = Kernel.PRODUCTS.get((long) count * Tile.ROWS * Query.NARROW);
    if (count > FEW_QUERIES) {
      write(stored, 0, stored.places().length);
      for (int i = 0; i < count; i++) {
        score(kernels, queries[i], tile, candidates);
      }
      erase(stored);
      return;
    }
    for (int i = 0; i < count; i++) {
      int from = firstEntries[queries[i]];
      int to = firstEntries[queries[i] + 1] - PeakTiles.BASE_COLUMNS;
      for (int entry = from; entry < to; entry++) {
        int bin = columns.index(entry);
        write(stored, stored.firstPeaks()[bin], stored.firstPeaks()[bin + 1]);
      }
      score(kernels, queries[i], tile, candidates);
      for (int entry = from; entry < to; entry++) {
        int column = columns.index(entry) * Tile.ROWS;
        Arrays.fill(values, column, column + Tile.ROWS, 0);
      }
    }
  }

  private void write(PeakTiles.Stored stored, int from, int to) {
    for (int peak = from; peak < to; peak++) {
      values[stored.places()[peak]] = stored.values()[PeakTiles.BASE_VALUES + peak];
    }
  }

  private void erase(PeakTiles.Stored stored) {
    for (char place : stored.places()) {
      values[place] = 0;
    }
  }

  private void score(Kernels kernels, int slot, int tile, Candidates candidates) {
    if (kernels.products(
        view,
        columns,
        firstEntries[slot],
        firstEntries[slot + 1],
        starts[slot],
        Tile.EMPTY_SUMS,
        view.emptySumsAt(),
        limit(slot, candidates.maxKey(slot)),
        scores)) {
      offerWithin(slot, tile, scores, candidates);
    }
  }
}
