package org.vantageknn.internal.sparse;

import java.util.Arrays;
import org.vantageknn.internal.collect.Candidates;
import org.vantageknn.internal.distance.Form;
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
  private final int planes;
  private final int planeColumns;
  private final Background.Fitter fitter;
  private final RowsBuilder fitted;
  private final Model model;

  /** For each query and plane, the columns of its peaks and then those of the base. */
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
    planes = tiles.stored.length;
    planeColumns = dim + PeakTiles.BASE_COLUMNS;
    fitter = tiles.background.new Fitter();
    fitted = new RowsBuilder(dim, true);
    model = tiles.newModel();
    firstEntries = new int[capacity + 1];
    starts = new float[capacity];
    values = new float[planes * planeColumns * Tile.ROWS];
    view = new Tile(values);
  }

  @Override
  public void setQuery(int slot, Query query) {
    fitter.fit(query.row, 0, fitted.clear());
    model.set(fitted.view(), 0);
    columns.truncate(firstEntries[slot]);
    starts[slot] = 0;
    double error = planes * (model.size + 8) * Rounding.UNIT;
    double margin = 0;
    for (int plane = 0; plane < planes; plane++) {
      margin += addPlane(slot, plane, error);
    }
    if (margin < Double.POSITIVE_INFINITY) {
      // The true rows differ from their models by up to the background's tolerance.
      double misfit = tiles.expansion.misfit(tiles.background.tolerance());
      Form.Product form = tiles.expansion.products().get(0);
      double masses = form.alphaMagnitude(tiles.largest[0].mass, model.mass()) + model.mass();
      setError(slot, margin + misfit * masses, 5 * error + 4 * misfit);
    } else {
      columns.truncate(firstEntries[slot]);
      starts[slot] = 0;
      setError(slot, Double.POSITIVE_INFINITY, 0);
    }
    firstEntries[slot + 1] = columns.size();
  }

  /** Lists the query's columns of one plane, and returns their margin, or infinity on overflow. */
  private double addPlane(int slot, int plane, double error) {
    Form.Product form = tiles.expansion.products().get(plane);
    int first = plane * planeColumns;
    double fillV = form.v().applyAsDouble(model.fill);
    double rises = 0;
    double sizes = 0;
    for (int i = 0; i < model.size; i++) {
      double v = form.v().applyAsDouble(model.coordinates[i]);
      columns.add(first + model.bins[i], (float) (v - fillV));
      rises += model.weights[i] * (v - fillV);
      sizes += model.weights[i] * (Math.abs(v) + Math.abs(fillV));
    }
    columns.add(first + dim, 1);
    columns.add(first + dim + 1, (float) fillV);
    columns.add(first + dim + 2, (float) rises);
    starts[slot] += (float) model.sum(form.beta());
    double betas = model.magnitude;
    PeakTiles.Largest largest = tiles.largest[plane];
    // No weight is below 1, so this bounds every value that the query has for a column.
    double largestV = sizes + Math.abs(fillV);
    if (!Rounding.fits(3 * largest.u, largestV, largest.alpha + betas)) {
      return Double.POSITIVE_INFINITY;
    }
    // The first two parts are as for dense tiles. The others are the products with a background.
    double magnitude =
        form.alphaMagnitude(largest.alpha, betas)
            + betas
            + Math.abs(fillV) * largest.u
            + sizes * largest.fillU;
    return 2 * error * magnitude + Rounding.underflow(largest.u, largestV, dim);
  }

  @Override
  protected void scanTile(int tile, int[] queries, int count, Candidates candidates) {
    view.moveTo(0, Tile.ROWS, tiling.rows(tile));
    for (int plane = 0; plane < planes; plane++) {
      int base = (plane * planeColumns + dim) * Tile.ROWS;
      System.arraycopy(tiles.stored[plane][tile].values(), 0, values, base, PeakTiles.BASE_VALUES);
    }
    Kernels kernels = Kernel.PRODUCTS.get((long) count * Tile.ROWS * Query.NARROW);
    if (count > FEW_QUERIES) {
      write(tile, 0, dim);
      for (int i = 0; i < count; i++) {
        score(kernels, queries[i], tile, candidates);
      }
      erase(tile);
      return;
    }
    for (int i = 0; i < count; i++) {
      int from = firstEntries[queries[i]];
      int to = from + (firstEntries[queries[i] + 1] - from) / planes - PeakTiles.BASE_COLUMNS;
      for (int entry = from; entry < to; entry++) {
        write(tile, columns.index(entry), columns.index(entry) + 1);
      }
      score(kernels, queries[i], tile, candidates);
      for (int entry = from; entry < to; entry++) {
        eraseBin(columns.index(entry));
      }
    }
  }

  /** Writes the peaks in a range of bins to the reusable tile. */
  private void write(int tile, int fromBin, int toBin) {
    for (int plane = 0; plane < planes; plane++) {
      PeakTiles.Stored stored = tiles.stored[plane][tile];
      int offset = plane * planeColumns * Tile.ROWS;
      for (int peak = stored.firstPeaks()[fromBin], end = stored.firstPeaks()[toBin];
          peak < end;
          peak++) {
        values[offset + stored.places()[peak]] = stored.values()[PeakTiles.BASE_VALUES + peak];
      }
    }
  }

  private void erase(int tile) {
    for (int plane = 0; plane < planes; plane++) {
      int offset = plane * planeColumns * Tile.ROWS;
      for (char place : tiles.stored[plane][tile].places()) {
        values[offset + place] = 0;
      }
    }
  }

  private void eraseBin(int bin) {
    for (int column = bin; column < planes * planeColumns; column += planeColumns) {
      Arrays.fill(values, column * Tile.ROWS, (column + 1) * Tile.ROWS, 0);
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
