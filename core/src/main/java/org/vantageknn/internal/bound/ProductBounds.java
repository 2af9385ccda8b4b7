package org.vantageknn.internal.bound;

import java.util.Arrays;
import org.vantageknn.internal.distance.Form;
import org.vantageknn.internal.kernel.Kernel;
import org.vantageknn.internal.kernel.Kernels;
import org.vantageknn.internal.scan.Query;
import org.vantageknn.internal.scan.Rounding;

/**
 * Box bounds for a term α(x) + β(q) + u(x)·v(q), with u and α of every edge computed in advance.
 *
 * <p>The kernel adds the term of each edge that lies above the query. An upper edge counts when it
 * lies below, so its u is stored negated, and meets the query's negated u and v. Every α and β is
 * lowered by a few roundings, so that a bound needs no margin but a small share of itself.
 */
final class ProductBounds extends BoxBounds {
  private static final int FANOUT = Kernels.FANOUT;

  /** Covers the roundings of one term, as |u·v| is at most the term plus |α| + |β|. */
  private static final double LOWERING = 8 * Rounding.UNIT;

  /**
   * Bins that are not peaks are rounded up to this many leading bits of a float, and share their
   * factors through a table. Rounding the query up can only lower the term of an edge above it.
   */
  private static final int TABLE_BITS = 13;

  private static final int DROPPED_BITS = Float.SIZE - TABLE_BITS;

  private final Form.Product form;
  private final int dim;
  private final double share;
  private final double[] margins;

  /**
   * Triples of u, v and β: first the table, whose entries are filled in on their first use, and
   * then for each peak of each query one for lower edges and one for upper edges.
   */
  private float[] factors;

  private final boolean[] tabled;
  private int factorCount;

  /** For each query and bin, where its factors for lower edges are. */
  private final int[] places;

  /** For each query, the pairs that {@link Kernels#productBounds} takes for its peaks. */
  private int[] peakPairs = {};

  private final int[] firstPairs;
  private final int[] raisedPairs;

  ProductBounds(NodeBoxes boxes, Form.Product form, int capacity) {
    super(boxes, capacity);
    this.form = form;
    dim = boxes.dim;
    share = (2 * dim + 8) * Rounding.UNIT;
    margins = new double[capacity];
    tabled = new boolean[dim <= Query.NARROW ? 0 : 1 << TABLE_BITS];
    factors = new float[3 * tabled.length];
    places = new int[capacity * dim];
    firstPairs = new int[capacity + 1];
    raisedPairs = new int[2 * dim];
  }

  /** For each bin, FANOUT values each of u and α at the lower edges, and −u and α at the upper. */
  static float[] factorsOf(Form.Product form, float[] edges) {
    float[] factors = new float[2 * edges.length];
    for (int run = 0; run < edges.length / FANOUT; run++) {
      for (int child = 0; child < FANOUT; child++) {
        float edge = edges[run * FANOUT + child];
        double u = form.u().applyAsDouble(edge);
        factors[2 * run * FANOUT + child] = (float) (run % 2 == 0 ? u : -u);
        factors[2 * run * FANOUT + FANOUT + child] = lowered(form.alpha().applyAsDouble(edge));
      }
    }
    return factors;
  }

  private static float lowered(double value) {
    return (float) (value - LOWERING * Math.abs(value));
  }

  @Override
  boolean prepare(int slot, Query query) {
    factorCount = slot == 0 ? 3 * tabled.length : factorCount;
    int pair = firstPairs[slot];
    makeRoom(factorCount + 6 * query.peaks(), pair + 2 * query.peaks());
    double largestV = 0;
    double largestBeta = 0;

    for (int i = 0; i < query.peaks(); i++) {
      int j = query.bins[i];
      double u = form.u().applyAsDouble(query.coordinates[j]);
      places[slot * dim + j] = factorCount;
      setFactors(factorCount, u, query.v[j], query.beta[j]);
      setFactors(factorCount + 3, -u, -query.v[j], query.beta[j]);
      peakPairs[pair++] = 4 * FANOUT * j + 2 * FANOUT;
      peakPairs[pair++] = factorCount + 3;
      factorCount += 6;
      largestV = Math.max(largestV, Math.abs(query.v[j]));
      largestBeta = Math.max(largestBeta, Math.abs(query.beta[j]));
    }
    firstPairs[slot + 1] = pair;
    // The least and the greatest coordinate have the extreme factors among the other bins.
    int lowest = Integer.MAX_VALUE;
    int highest = Integer.MIN_VALUE;
    for (int i = query.peaks(); i < dim; i++) {
      int code = roundedUp(query.coordinates[query.bins[i]]);
      places[slot * dim + query.bins[i]] = tablePlace(code);
      lowest = Math.min(lowest, code);
      highest = Math.max(highest, code);
    }
    if (query.peaks() < dim) {
      for (int place : new int[] {tablePlace(lowest), tablePlace(highest)}) {
        largestV = Math.max(largestV, Math.abs(factors[place + 1]));
        largestBeta = Math.max(largestBeta, Math.abs(factors[place + 2]));
      }
    }
    margins[slot] = Rounding.underflow(boxes.largestU, largestV, 2 * dim);
    return Rounding.fits(boxes.largestU, largestV, boxes.largestAlpha + largestBeta);
  }

  /** A code whose value is at least the coordinate. Codes order as their values do. */
  private static int roundedUp(double coordinate) {
    int bits = Float.floatToRawIntBits((float) coordinate);
    int magnitude = (bits & Integer.MAX_VALUE) >> DROPPED_BITS;
    return bits < 0 ? Math.min(0, 1 - magnitude) : magnitude + 1;
  }

  private int tablePlace(int code) {
    int entry = code + (1 << (TABLE_BITS - 1));
    if (!tabled[entry]) {
      tabled[entry] = true;
      double value = Math.copySign(Float.intBitsToFloat(Math.abs(code) << DROPPED_BITS), code);
      setFactors(
          3 * entry,
          form.u().applyAsDouble(value),
          form.v().applyAsDouble(value),
          form.beta().applyAsDouble(value));
    }
    return 3 * entry;
  }

  private void setFactors(int at, double u, double v, double beta) {
    factors[at] = (float) u;
    factors[at + 1] = (float) v;
    factors[at + 2] = lowered(beta);
  }

  private void makeRoom(int factorsNeeded, int pairsNeeded) {
    if (factorsNeeded > factors.length) {
      factors = Arrays.copyOf(factors, 2 * factorsNeeded);
    }
    if (pairsNeeded > peakPairs.length) {
      peakPairs = Arrays.copyOf(peakPairs, 2 * pairsNeeded);
    }
  }

  @Override
  void addBounds(int node, int slot, float[] bounds) {
    int[] raised = boxes.raised[node];
    for (int i = 0; i < raised.length; i++) {
      raisedPairs[2 * i] = 4 * FANOUT * raised[i];
      raisedPairs[2 * i + 1] = places[slot * dim + raised[i]];
    }
    float[] edges = boxes.factors[node];
    Kernels kernels = Kernel.PRODUCT_BOUNDS.get(2L * FANOUT * raised.length);
    kernels.productBounds(
        edges, peakPairs, firstPairs[slot], firstPairs[slot + 1], factors, bounds);
    kernels.productBounds(edges, raisedPairs, 0, 2 * raised.length, factors, bounds);
  }

  @Override
  double withMargin(int slot, double key) {
    return key * (1 + share) + margins[slot];
  }
}
