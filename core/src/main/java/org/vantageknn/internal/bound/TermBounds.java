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
 */
final class TermBounds extends BoxBounds {
  private static final int FANOUT = Kernels.FANOUT;

  private final Term term;
  private final BinwiseDistance distance;
  private final int dim;
  private final double share;

  /** Each query's peaks, and after the last query the raised bins of the node in hand. */
  private final Columns columns = new Columns();

  private final int[] firstEntries;
  private int entries;

  /** For each query and bin, its coordinate, or NaN if it is listed among the peaks. */
  private final float[] others;

  private final double[] totals;
  private final float[] nearest;
  private final Tile view;

  TermBounds(NodeBoxes boxes, Term term, int capacity) {
    super(boxes, capacity);
    this.term = term;
    distance = requireNonNull(boxes.spec.binwise());
    dim = boxes.dim;
    share = (dim + term.roundings() + 4) * Rounding.UNIT;

    firstEntries = new int[capacity + 1];
    others = new float[capacity * dim];
    totals = new double[capacity];
    nearest = new float[dim * FANOUT];
    view = new Tile(nearest);
    view.moveTo(0, FANOUT, FANOUT);
  }

  @Override
  boolean prepare(int slot, Query query) {
    columns.truncate(firstEntries[slot]);
    double total = 0;
    for (int i = 0; i < dim; i++) {
      int j = query.bins[i];
      float coordinate = (float) query.coordinates[j];
      if (i < query.peaks()) {
        columns.add(j, coordinate);
      }
      others[slot * dim + j] = i < query.peaks() ? Float.NaN : coordinate;
      total += Math.abs(coordinate);
    }
    totals[slot] = total;
    entries = columns.size();
    firstEntries[slot + 1] = entries;
    return Rounding.fits(total + boxes.largestTotal);
  }

  @Override
  void addBounds(int node, int slot, float[] bounds) {
    columns.truncate(entries);
    for (int j : boxes.raised[node]) {
      if (!Float.isNaN(others[slot * dim + j])) {
        columns.add(j, others[slot * dim + j]);
      }
    }
    add(node, firstEntries[slot], firstEntries[slot + 1], bounds);
    add(node, entries, columns.size(), bounds);
  }

  private void add(int node, int from, int to, float[] bounds) {
    long values = (long) FANOUT * (to - from);
    Kernel.CLAMP.get(values).clamp(boxes.edges[node], columns, from, to, nearest);
    term.kernel().get(values).terms(term, view, view.rowMask(), columns, from, to, bounds);
  }

  @Override
  double withMargin(int slot, double key) {
    double margin = Rounding.termMargin(distance, dim, totals[slot] + boxes.largestTotal);
    return distance.mostSum(key, totals[slot], boxes.largestTotal) * (1 + share) + margin;
  }
}
