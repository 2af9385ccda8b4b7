package org.vantageknn.internal.sparse;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.vantageknn.internal.distance.BinwiseDistance;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.Expansion;
import org.vantageknn.internal.distance.Form;
import org.vantageknn.internal.kernel.Tile;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.rows.Background;
import org.vantageknn.internal.rows.RowStore;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.rows.RowsBuilder;
import org.vantageknn.internal.scan.Scanner;
import org.vantageknn.internal.scan.Tiles;
import org.vantageknn.internal.scan.Tiling;
import org.vantageknn.internal.scan.Totals;

/**
 * Tiles of rows that are a background and a few peaks, under a distance whose {@link Expansion} is
 * its term or is close to it. Only the peaks are stored. A scan writes them into one reusable tile,
 * which stays in cache, and each query reads only the columns of its own peaks.
 *
 * <p>For each product of the expansion the tile has a <i>plane</i>: a column w·(u(y) − u(s)) for
 * each bin, which is zero where the row has no peak, and then the three columns of a row's base.
 * {@link InvertedLists} has the formula.
 */
public final class PeakTiles implements Tiles {
  /** With more bins, a place in a plane would not fit in a char. */
  public static final int MOST_BINS = 1000;

  /** Σ w·α(y), Σ w·u(y) and u(s). */
  static final int BASE_COLUMNS = 3;

  static final int BASE_VALUES = BASE_COLUMNS * Tile.ROWS;

  final BinwiseDistance distance;
  final Expansion expansion;
  final Background background;
  final Tiling tiling;

  /** By plane, and then by tile. */
  final Stored[][] stored;

  /** By plane. */
  final Largest[] largest;

  private final Rows rows;

  /**
   * One plane of one tile. Its peaks are in the order of their bins.
   *
   * @param values the base columns, and then the value of each peak
   * @param places where each peak goes in the plane
   * @param firstPeaks for each bin its first peak, and then the number of peaks
   */
  record Stored(float[] values, char[] places, char[] firstPeaks) {}

  /** Over all rows, the greatest Σ w·|α(y)|, Σ w·|u(y)|, |u(s)| and {@link Model#mass}. */
  static final class Largest {
    double alpha;
    double u;
    double fillU;
    double mass;

    synchronized void add(Largest other) {
      alpha = Math.max(alpha, other.alpha);
      u = Math.max(u, other.u);
      fillU = Math.max(fillU, other.fillU);
      mass = Math.max(mass, other.mass);
    }
  }

  /** The rows are dense. */
  public PeakTiles(
      DistanceSpec spec, Background background, Rows rows, Tiling tiling, Threads threads) {
    this.background = background;
    this.rows = rows;
    this.tiling = tiling;
    distance = requireNonNull(spec.binwise());
    expansion = requireNonNull(spec.expansion());
    stored = new Stored[expansion.products().size()][tiling.tiles()];
    largest = new Largest[stored.length];
    Arrays.setAll(largest, plane -> new Largest());
    threads.runOverValues(tiling.tiles(), Tile.ROWS * rows.dim(), this::store);
  }

  int dim() {
    return rows.dim();
  }

  Model newModel() {
    return new Model(distance, background, expansion.degree(), dim());
  }

  private void store(int from, int to) {
    Background.Fitter fitter = background.new Fitter();
    RowsBuilder peaks = new RowsBuilder(dim(), true);
    Model model = newModel();
    for (int tile = from; tile < to; tile++) {
      peaks.clear();
      for (int row = tiling.start(tile); row < tiling.start(tile + 1); row++) {
        fitter.fit(rows.values(), rows.start(row), peaks);
      }
      for (int plane = 0; plane < stored.length; plane++) {
        stored[plane][tile] = store(peaks.view(), model, plane);
      }
    }
  }

  private Stored store(Rows peaks, Model model, int plane) {
    int count = peaks.start(peaks.count());
    Stored tile = new Stored(new float[BASE_VALUES + count], new char[count], firstPeaks(peaks));
    char[] next = tile.firstPeaks.clone();
    Largest seen = new Largest();
    for (int row = 0; row < peaks.count(); row++) {
      model.set(peaks, row);
      storeRow(model, expansion.products().get(plane), row, tile, next, seen);
    }
    largest[plane].add(seen);
    return tile;
  }

  private char[] firstPeaks(Rows peaks) {
    char[] first = new char[dim() + 1];
    for (int at = 0, end = peaks.start(peaks.count()); at < end; at++) {
      first[peaks.bins()[at] + 1]++;
    }
    for (int bin = 0; bin < dim(); bin++) {
      first[bin + 1] += first[bin];
    }
    return first;
  }

  private static void storeRow(
      Model model, Form.Product form, int row, Stored tile, char[] next, Largest seen) {
    double fillU = form.u().applyAsDouble(model.fill);
    tile.values[row] = (float) model.sum(form.alpha());
    seen.alpha = Math.max(seen.alpha, model.magnitude);
    tile.values[Tile.ROWS + row] = (float) model.sum(form.u());
    seen.u = Math.max(seen.u, model.magnitude);
    tile.values[2 * Tile.ROWS + row] = (float) fillU;
    seen.fillU = Math.max(seen.fillU, Math.abs(fillU));
    seen.mass = Math.max(seen.mass, model.mass());
    for (int i = 0; i < model.size; i++) {
      int peak = next[model.bins[i]]++;
      double rise = form.u().applyAsDouble(model.coordinates[i]) - fillU;
      tile.values[BASE_VALUES + peak] = (float) (model.weights[i] * rise);
      tile.places[peak] = (char) (model.bins[i] * Tile.ROWS + row);
    }
  }

  @Override
  public RowStore rows() {
    return rows;
  }

  /** Rows on the simplex sum to 1, give or take rounding. */
  @Override
  public Totals totals() {
    return distance.domain().isSimplex() ? new Totals(0, 2, 2) : Totals.UNKNOWN;
  }

  @Override
  public Scanner scanner(int capacity) {
    return new PeakScanner(this, capacity);
  }
}
