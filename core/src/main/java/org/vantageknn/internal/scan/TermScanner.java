package org.vantageknn.internal.scan;

import java.util.Arrays;
import org.vantageknn.internal.collect.Candidates;
import org.vantageknn.internal.kernel.Columns;
import org.vantageknn.internal.kernel.Kernels;
import org.vantageknn.internal.kernel.Term;
import org.vantageknn.internal.kernel.Tile;

/**
 * Scans {@link TermTiles}. It reads a query's peaks first, and drops rows as their sums pass the
 * limit.
 *
 * <p>After the peaks it also tries the remaining bins as one <i>lump</i>: the row's mass in them
 * against the query's. Merging bins never raises an f-divergence, or a sum of powers up to 1, so
 * that is a lower bound. It drops the rows whose own peaks lie elsewhere.
 */
final class TermScanner extends Scanner {
  /** The number of bins that are summed between checks of the limit. */
  private static final int STAGE = 16;

  /** With more peaks than this, the lump's rounding error could exceed the cushion. */
  private static final int MOST_PEAKS = 256;

  /**
   * A divergence is steep near zero, so this is added to both sides of its lump. That can only
   * lower the term, and it keeps the slope below {@link #CUSHIONED_SLOPE}.
   */
  private static final float CUSHION = 0x1p-10f;

  private static final double CUSHIONED_SLOPE = 1100;

  private final TermTiles tiles;
  private final Tile view;

  /**
   * For each query: its peaks, then its other bins, and if it has a lump, its peaks with the value
   * 0 and the lump's own entry.
   */
  private final Columns columns = new Columns();

  private final int[] firstEntries;

  /** For each query, the number of its peaks if it has a lump, and otherwise 0. */
  private final int[] lumpedPeaks;

  private final double[] lumpMargins;
  private final double[] masses;
  private final float[] sums = new float[Kernels.SUMS];
  private final float[] lumpedSums = new float[Kernels.SUMS];
  private final float[] lumps = new float[Kernels.SUMS];
  private final Tile lumpView = new Tile(lumps);

  TermScanner(TermTiles tiles, int capacity) {
    super(tiles.array.tiling, capacity, tiles.term.shortfall());
    this.tiles = tiles;
    view = tiles.array.newView();
    firstEntries = new int[capacity + 1];
    lumpedPeaks = new int[capacity];
    lumpMargins = new double[capacity];
    masses = new double[capacity];
  }

  @Override
  public void setQuery(int slot, Query query) {
    columns.truncate(firstEntries[slot]);
    double mass = 0;
    double lump = 0;
    double total = 0;

    for (int i = 0; i < tiles.dim; i++) {
      double coordinate = query.coordinates[query.bins[i]];
      columns.add(query.bins[i], (float) coordinate);
      mass += tiles.mass(coordinate);
      lump += i < query.peaks() ? 0 : tiles.mass(coordinate);
      total += Math.abs(coordinate);
    }
    masses[slot] = mass;
    boolean fits = Rounding.fits(total + tiles.largestTotal);
    if (fits) {
      int roundings = tiles.term.roundings() + STAGE + tiles.dim / STAGE + 4;
      setError(slot, Rounding.termMargin(tiles.distance, tiles.dim), roundings * Rounding.UNIT);
    } else {
      columns.truncate(firstEntries[slot]);
      setError(slot, Double.POSITIVE_INFINITY, 0);
    }
    boolean lumped =
        fits && tiles.term.p() <= 1 && query.peaks() <= Math.min(MOST_PEAKS, tiles.dim / 2);
    lumpedPeaks[slot] = lumped ? query.peaks() : 0;
    if (lumpedPeaks[slot] > 0) {
      for (int i = 0; i < query.peaks(); i++) {
        columns.add(query.bins[i], 0);
      }
      columns.add(0, (float) (lump + cushion()));
      double error = (query.peaks() + tiles.massTerm.roundings() + 4) * Rounding.UNIT;
      double slope = tiles.term.isPower() ? 1 : CUSHIONED_SLOPE;
      lumpMargins[slot] = slope * error * Math.max(mass, tiles.largestMass);
    }
    firstEntries[slot + 1] = columns.size();
  }

  private float cushion() {
    return tiles.term.isPower() ? 0 : CUSHION;
  }

  @Override
  protected void scanTile(int tile, int[] queries, int count, Candidates candidates) {
    tiles.array.move(view, tile);
    Kernels kernels = tiles.term.kernel().get((long) count * Tile.ROWS * STAGE);
    for (int i = 0; i < count; i++) {
      int slot = queries[i];
      double maxKey = candidates.maxKey(slot);
      float limit = limit(slot, tiles.distance.mostSum(maxKey, masses[slot], tiles.largestMass));
      int from = firstEntries[slot];
      int end = Math.min(from + tiles.dim, firstEntries[slot + 1]);
      Arrays.fill(sums, 0);
      long rows = add(kernels, view.rowMask(), from, from + lumpedPeaks[slot], limit);
      if (rows != 0 && lumpedPeaks[slot] > 0) {
        rows = withLump(slot, rows, Rounding.up(limit + lumpMargins[slot]));
      }
      rows = add(kernels, rows, from + lumpedPeaks[slot], end, limit);
      for (rows = within(rows, sums, limit); rows != 0; rows &= rows - 1) {
        int row = Long.numberOfTrailingZeros(rows);
        offer(slot, tile, row, sums[row], candidates);
      }
    }
  }

  /** Adds a range of entries to the sums, and returns the rows that may still be in the limit. */
  private long add(Kernels kernels, long rows, int from, int to, float limit) {
    long left = rows;
    for (int at = from; at < to && left != 0; at += STAGE) {
      left =
          kernels.terms(
              tiles.term, view, left, columns, at, Math.min(to, at + STAGE), 1, limit, sums);
    }
    return left;
  }

  private long withLump(int slot, long rows, float limit) {
    int zeros = firstEntries[slot] + tiles.dim;
    int own = zeros + lumpedPeaks[slot];
    view.copyColumn(tiles.dim, lumps);
    for (int i = 0; i < Tile.ROWS; i++) {
      lumps[i] += cushion();
    }
    long values = (long) Long.bitCount(rows) * lumpedPeaks[slot];
    tiles
        .massTerm
        .kernel()
        .get(values)
        .terms(tiles.massTerm, view, rows, columns, zeros, own, -1, Float.MAX_VALUE, lumps);
    System.arraycopy(sums, 0, lumpedSums, 0, Tile.ROWS);
    // The masses of a power are powers already, so their plain difference is the bound.
    Term term = tiles.term.isPower() ? Term.ABSOLUTE : tiles.term;
    Kernels forLump = term.kernel().get(Long.bitCount(rows));
    long left = forLump.terms(term, lumpView, rows, columns, own, own + 1, 1, limit, lumpedSums);
    return within(left, lumpedSums, limit);
  }

  private static long within(long rows, float[] scores, float limit) {
    long within = 0;
    for (long left = rows; left != 0; left &= left - 1) {
      within |= scores[Long.numberOfTrailingZeros(left)] <= limit ? left & -left : 0;
    }
    return within;
  }

  @Override
  protected void offer(int slot, int tile, int row, float score, Candidates candidates) {
    double lower = lower(slot, score);
    double upper = upper(slot, score);
    if (tiles.distance.hasRowConstant() && upper < Double.POSITIVE_INFINITY) {
      // The key depends on the two rows' totals too, which are their masses.
      double mass = view.get(row, tiles.dim);
      double error = Rounding.UNIT * mass + Float.MIN_VALUE;
      lower = tiles.distance.key(lower, mass + error, masses[slot]);
      upper = tiles.distance.key(upper, Math.max(0, mass - error), masses[slot]);
    }
    candidates.offer(slot, tiling.start(tile) + row, lower, upper);
  }
}
