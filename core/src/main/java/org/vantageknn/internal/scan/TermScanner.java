package org.vantageknn.internal.scan;

import java.util.Arrays;
import org.vantageknn.internal.collect.Candidates;
import org.vantageknn.internal.kernel.Columns;
import org.vantageknn.internal.kernel.Kernel;
import org.vantageknn.internal.kernel.Kernels;
import org.vantageknn.internal.kernel.Term;
import org.vantageknn.internal.kernel.Tile;

/**
 * Scans {@link TermTiles}. It reads a query's bins in stages, highest peaks first, and drops rows
 * as their sums pass the limit.
 *
 * <p>After each stage of peaks it also tries the unread bins as one <i>lump</i>: the row's mass in
 * them against the query's. Merging bins never raises an f-divergence, or a sum of powers up to 1,
 * so that is a lower bound. It drops the rows whose own peaks lie elsewhere.
 */
final class TermScanner extends Scanner {
  /** The number of bins in a stage while peaks are read, and after that. */
  private static final int LUMPED_STAGE = 5;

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
  private final float cushion;

  /**
   * For |x − q|^p a mass is Σ|x|^p, so the unread bins add at least the difference of two masses.
   */
  private final Term lumpTerm;

  /**
   * For each query: its bins in the order in which they are read; and for each stage that has a
   * lump, that stage's bins with the values that make a kernel sum their masses, and then the
   * query's own lump.
   */
  private final Columns columns = new Columns();

  private final int[] firstEntries;

  /** For each query, the number of its peaks if it has lumps, and otherwise 0. */
  private final int[] lumpedPeaks;

  private final double[] lumpMargins;
  private final double[] masses;
  private final int[] order;
  private final float[] sums = new float[Tile.ROWS];
  private final float[] lumpedSums = new float[Tile.ROWS];
  private final float[] readMasses = new float[Tile.ROWS];
  private final float[] lumps = new float[Tile.ROWS];
  private final Tile lumpView = new Tile(lumps);

  TermScanner(TermTiles tiles, int capacity) {
    super(tiles.array.tiling, capacity, tiles.term.shortfall());
    this.tiles = tiles;
    view = tiles.array.newView();
    cushion = tiles.term.isPower() ? 0 : CUSHION;
    lumpTerm = tiles.term.isPower() ? Term.ABSOLUTE : tiles.term;
    firstEntries = new int[capacity + 1];
    lumpedPeaks = new int[capacity];
    lumpMargins = new double[capacity];
    masses = new double[capacity];
    order = new int[tiles.dim];
  }

  @Override
  public void setQuery(int slot, Query query) {
    double mass = 0;
    double totals = tiles.totals().magnitude();
    for (double coordinate : query.coordinates) {
      mass += tiles.mass(coordinate);
      totals += Math.abs(coordinate);
    }
    masses[slot] = mass;
    lumpedPeaks[slot] = 0;
    columns.truncate(firstEntries[slot]);
    if (Rounding.fits(totals)) {
      setError(
          slot,
          Rounding.termMargin(tiles.distance, tiles.dim, totals),
          (tiles.term.roundings() + tiles.dim + 4) * Rounding.UNIT);
      if (tiles.term.p() <= 1 && query.peaks() <= Math.min(MOST_PEAKS, tiles.dim / 2)) {
        lumpedPeaks[slot] = query.peaks();
      }
      listBins(slot, query, tiles.hasPowerMasses ? mass + tiles.largestMass : totals);
    } else {
      setError(slot, Double.POSITIVE_INFINITY, 0);
    }
    firstEntries[slot + 1] = columns.size();
  }

  /** The magnitudes of the masses that are added up for a lump sum to at most {@code magnitude}. */
  private void listBins(int slot, Query query, double magnitude) {
    int peaks = lumpedPeaks[slot];
    System.arraycopy(query.bins, 0, order, 0, order.length);
    for (int i = 1; i < peaks; i++) {
      int at = i;
      for (;
          at > 0 && Math.abs(query.row[order[at - 1]]) < Math.abs(query.row[query.bins[i]]);
          at--) {
        order[at] = order[at - 1];
      }
      order[at] = query.bins[i];
    }
    for (int bin : order) {
      columns.add(bin, (float) query.coordinates[bin]);
    }
    double unread = masses[slot];
    for (int i = 0; i < peaks; i++) {
      columns.add(order[i], tiles.hasPowerMasses ? 0 : 1);
      unread -= tiles.mass(query.coordinates[order[i]]);
      if ((i + 1) % LUMPED_STAGE == 0 || i + 1 == peaks) {
        columns.add(0, (float) (unread + cushion));
      }
    }
    double error =
        (peaks + (tiles.hasPowerMasses ? tiles.term.roundings() : 0) + 6) * Rounding.UNIT;
    double slope = tiles.term.isPower() ? 1 : CUSHIONED_SLOPE;
    lumpMargins[slot] = slope * error * magnitude;
  }

  @Override
  protected void scanTile(int tile, int[] queries, int count, Candidates candidates) {
    tiles.array.move(view, tile);
    if (count * LUMPED_STAGE >= tiles.dim / 2) {
      tiles.array.fetch(tile);
    }
    Kernels kernels = tiles.term.kernel().get((long) count * Tile.ROWS * STAGE);
    for (int i = 0; i < count; i++) {
      int slot = queries[i];
      double maxKey = candidates.maxKey(slot);
      float limit = limit(slot, tiles.distance.mostSum(maxKey, masses[slot], tiles.largestMass));
      System.arraycopy(Tile.EMPTY_SUMS, view.emptySumsAt(), sums, 0, Tile.ROWS);
      long rows = readPeaks(kernels, slot, limit);
      int end = Math.min(firstEntries[slot] + tiles.dim, firstEntries[slot + 1]);
      for (int at = firstEntries[slot] + lumpedPeaks[slot]; at < end && rows != 0; at += STAGE) {
        kernels.terms(tiles.term, view, rows, columns, at, Math.min(end, at + STAGE), sums);
        rows = within(rows, sums, limit);
      }
      for (; rows != 0; rows &= rows - 1) {
        int row = Long.numberOfTrailingZeros(rows);
        offer(slot, tile, row, sums[row], candidates);
      }
    }
  }

  /** Takes the stages that have lumps, and returns the rows that may still be within the limit. */
  private long readPeaks(Kernels kernels, int slot, float limit) {
    if (lumpedPeaks[slot] == 0) {
      return view.rowMask();
    }
    int end = firstEntries[slot] + lumpedPeaks[slot];
    int forMasses = firstEntries[slot] + tiles.dim;
    float lumpLimit = Rounding.up(limit + lumpMargins[slot]);
    Arrays.fill(readMasses, 0);
    for (int at = firstEntries[slot]; at < end; at += LUMPED_STAGE) {
      int size = Math.min(LUMPED_STAGE, end - at);
      kernels.terms(tiles.term, view, view.rowMask(), columns, at, at + size, sums);
      addLump(forMasses, forMasses + size);
      forMasses += size + 1;
      // With no columns, this kernel only compares.
      if (!Kernel.PRODUCTS
          .get(Tile.ROWS)
          .products(view, columns, 0, 0, 0, lumpedSums, 0, lumpLimit, lumps)) {
        return 0;
      }
    }
    return within(view.rowMask(), lumpedSums, lumpLimit);
  }

  /** Writes the lumped sums, after adding the masses of the bins that have just been read. */
  private void addLump(int from, int own) {
    long rows = view.rowMask();
    long values = (long) Tile.ROWS * LUMPED_STAGE;
    if (tiles.hasPowerMasses) {
      tiles.term.kernel().get(values).terms(tiles.term, view, rows, columns, from, own, readMasses);
    } else {
      Kernel.PRODUCTS
          .get(values)
          .products(view, columns, from, own, 0, readMasses, 0, 0, readMasses);
    }
    view.copyColumn(tiles.dim, lumps);
    for (int i = 0; i < Tile.ROWS; i++) {
      lumps[i] = lumps[i] - readMasses[i] + cushion;
    }
    System.arraycopy(sums, 0, lumpedSums, 0, Tile.ROWS);
    lumpTerm
        .kernel()
        .get(Tile.ROWS)
        .terms(lumpTerm, lumpView, rows, columns, own, own + 1, lumpedSums);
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
    double upper = tiles.isSketch ? Double.POSITIVE_INFINITY : upper(slot, score);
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
