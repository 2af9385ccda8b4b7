package org.vantageknn.internal.bound;

import static java.util.Objects.requireNonNull;

import org.vantageknn.internal.distance.BinwiseDistance;
import org.vantageknn.internal.kernel.Columns;
import org.vantageknn.internal.kernel.Kernel;
import org.vantageknn.internal.kernel.Kernels;
import org.vantageknn.internal.kernel.Term;
import org.vantageknn.internal.kernel.Tile;
import org.vantageknn.internal.scan.Query;
import org.vantageknn.internal.scan.Rounding;

/**
 * Box bounds for a term that the kernels compute as it stands. The point of each box that is
 * nearest to the query is written to a small tile, which is then scored like any other.
 *
 * <p>Sums of |x − q| get a better bound. If a row is above the query by A in all, and below it by
 * B, then A − B is the difference of their totals. So for rows that sum to 1, the sum A + B is at
 * least twice the greater of the two.
 */
final class TermBounds extends BoxBounds {
  private static final int FANOUT = Kernels.FANOUT;

  private final Term term;
  private final BinwiseDistance distance;
  private final int dim;
  private final double share;
  private final boolean usesTotals;

  /** Each query's peaks, and after the last query the raised bins of the node in hand. */
  private final Columns columns = new Columns();

  private final int[] firstEntries;
  private int entries;

  /** For each query and bin, its coordinate, or NaN if it is listed among the peaks. */
  private final float[] others;

  /** For each query, the sum of its coordinates, and of their magnitudes. */
  private final double[] totals;

  private final double[] magnitudes;
  private final float[] nearest;
  private final Tile view;

  /**
   * The bins that were clamped, each with the weight 1; the query's sum in them; and each A − B.
   */
  private final Columns clamped = new Columns();

  private double clampedTotal;
  private final float[] excesses = new float[Tile.ROWS];

  TermBounds(NodeBoxes boxes, Term term, int capacity) {
    super(boxes, capacity);
    this.term = term;
    distance = requireNonNull(boxes.spec.binwise());
    dim = boxes.dim;
    share = (dim + term.roundings() + 4) * Rounding.UNIT;
    usesTotals = term.equals(Term.ABSOLUTE) && !distance.transformsRows();
    firstEntries = new int[capacity + 1];
    others = new float[capacity * dim];
    totals = new double[capacity];
    magnitudes = new double[capacity];
    nearest = new float[dim * FANOUT + Tile.ROWS];
    view = new Tile(nearest);
    view.moveTo(0, FANOUT, FANOUT);
  }

  @Override
  boolean prepare(int slot, Query query) {
    columns.truncate(firstEntries[slot]);
    totals[slot] = 0;
    magnitudes[slot] = 0;
    for (int i = 0; i < dim; i++) {
      int j = query.bins[i];
      float coordinate = (float) query.coordinates[j];
      if (i < query.peaks()) {
        columns.add(j, coordinate);
      }
      others[slot * dim + j] = i < query.peaks() ? Float.NaN : coordinate;
      totals[slot] += coordinate;
      magnitudes[slot] += Math.abs(coordinate);
    }
    entries = columns.size();
    firstEntries[slot + 1] = entries;
    return Rounding.fits(magnitudes[slot] + boxes.totals.magnitude());
  }

  @Override
  void addBounds(int node, int slot, float[] bounds) {
    columns.truncate(entries);
    for (int j : boxes.raised[node]) {
      if (!Float.isNaN(others[slot * dim + j])) {
        columns.add(j, others[slot * dim + j]);
      }
    }
    clamped.truncate(0);
    clampedTotal = 0;
    add(node, firstEntries[slot], firstEntries[slot + 1], bounds);
    add(node, entries, columns.size(), bounds);
    if (usesTotals) {
      raiseByTotals(slot, bounds);
    }
  }

  private void add(int node, int from, int to, float[] bounds) {
    long values = (long) FANOUT * (to - from);
    Kernel.CLAMP.get(values).clamp(boxes.edges[node], columns, from, to, nearest);
    term.kernel().get(values).terms(term, view, view.rowMask(), columns, from, to, bounds);
    for (int entry = from; usesTotals && entry < to; entry++) {
      clamped.add(columns.index(entry), 1);
      clampedTotal += columns.value(entry);
    }
  }

  private void raiseByTotals(int slot, float[] bounds) {
    Kernel.PRODUCTS
        .get((long) Tile.ROWS * clamped.size())
        .products(
            view,
            clamped,
            0,
            clamped.size(),
            (float) -clampedTotal,
            Tile.EMPTY_SUMS,
            0,
            0,
            excesses);
    // The nearest point's magnitudes sum to no more than the query's and a row's together.
    double error = 3 * share * (magnitudes[slot] + boxes.totals.magnitude());
    double most = boxes.totals.greatest() - totals[slot] + error;
    double least = boxes.totals.least() - totals[slot] - error;
    for (int child = 0; child < FANOUT; child++) {
      double excess = excesses[child];
      bounds[child] +=
          (float) (excess > most ? excess - most : excess < least ? least - excess : 0);
    }
  }

  @Override
  double withMargin(int slot, double key) {
    double largest = boxes.totals.magnitude();
    double margin = Rounding.termMargin(distance, dim, magnitudes[slot] + largest);
    return distance.mostSum(key, totals[slot], largest) * (1 + share) + margin;
  }
}
