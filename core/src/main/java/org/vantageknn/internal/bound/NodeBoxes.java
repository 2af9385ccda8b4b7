package org.vantageknn.internal.bound;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.Form;
import org.vantageknn.internal.kernel.Kernels;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.rows.Selection;
import org.vantageknn.internal.scan.Query;
import org.vantageknn.internal.scan.Totals;

/**
 * The boxes of a tree whose nodes have up to {@link Kernels#FANOUT} children, laid out so that one
 * pass bounds all the children of a node.
 *
 * <p>Among many bins, few add much to a bound: the query's peaks, where a box lies below it, and
 * the node's <i>raised</i> bins, in which a box lies well above what is usual. The others are left
 * out, which only lowers the bound.
 */
public final class NodeBoxes {
  static final int FANOUT = Kernels.FANOUT;

  /** A raised bin must add at least this share of what the node's most raised bin adds. */
  private static final double LEAST_RAISE = 1.0 / 64;

  /** The usual lower edge of a bin is the lower quartile of this many boxes' edges. */
  private static final int SAMPLE = 33;

  final DistanceSpec spec;
  final int dim;

  /** For each node and bin, FANOUT lower edges and then as many upper ones. */
  final float[][] edges;

  /** For each node, its raised bins. */
  final int[][] raised;

  /** For a distance in product form, what {@link ProductBounds} needs of each node's edges. */
  final float[][] factors;

  final Totals totals;

  /** The greatest |u| and |α| of any edge. */
  final double largestU;

  final double largestAlpha;

  /** From the boxes of each node's children. */
  public NodeBoxes(DistanceSpec spec, List<Box[]> nodes, Totals totals, Threads threads) {
    this.spec = spec;
    this.totals = totals;
    dim = nodes.get(0)[0].dim();
    edges = new float[nodes.size()][];
    raised = new int[nodes.size()][];
    factors = new float[nodes.size()][];
    float[] usual = usualLows(nodes);
    double[] us = new double[nodes.size()];
    double[] alphas = new double[nodes.size()];
    threads.runOverValues(
        nodes.size(),
        16 * FANOUT * dim,
        (from, to) -> {
          for (int node = from; node < to; node++) {
            edges[node] = edgesOf(nodes.get(node));
            raised[node] = raisedBins(nodes.get(node), usual);
            if (spec.form() instanceof Form.Product form) {
              factors[node] = ProductBounds.factorsOf(form, edges[node]);
              us[node] = largestFactor(factors[node], 0);
              alphas[node] = largestFactor(factors[node], FANOUT);
            }
          }
        });
    double mostU = 0;
    double mostAlpha = 0;
    for (int node = 0; node < us.length; node++) {
      mostU = Math.max(mostU, us[node]);
      mostAlpha = Math.max(mostAlpha, alphas[node]);
    }
    largestU = mostU;
    largestAlpha = mostAlpha;
  }

  /** Bounds for one thread, and for batches of up to so many queries. */
  public BoxBounds bounds(int capacity) {
    Form form = requireNonNull(spec.form());
    return form instanceof Form.Product product
        ? new ProductBounds(this, product, capacity)
        : new TermBounds(this, ((Form.Direct) form).term(), capacity);
  }

  /** A node with fewer children repeats its last box. */
  private float[] edgesOf(Box[] children) {
    float[] both = new float[2 * FANOUT * dim];
    for (int child = 0; child < FANOUT; child++) {
      Box box = children[Math.min(child, children.length - 1)];
      for (int j = 0; j < dim; j++) {
        both[2 * FANOUT * j + child] = box.low(j);
        both[2 * FANOUT * j + FANOUT + child] = box.high(j);
      }
    }
    return both;
  }

  private float[] usualLows(List<Box[]> nodes) {
    float[] usual = new float[dim];
    double[] lows = new double[SAMPLE];
    for (int j = 0; j < dim; j++) {
      for (int i = 0; i < SAMPLE; i++) {
        Box[] children = nodes.get((int) ((long) i * nodes.size() / SAMPLE));
        lows[i] = children[i % children.length].low(j);
      }
      usual[j] = (float) Selection.valueAt(lows, SAMPLE / 4);
    }
    return usual;
  }

  private int[] raisedBins(Box[] children, float[] usual) {
    double[] raises = new double[dim];
    double most = 0;
    for (int j = 0; j < dim; j++) {
      float highestLow = usual[j];
      for (Box child : children) {
        highestLow = child.low(j) > highestLow ? child.low(j) : highestLow;
      }
      raises[j] = spec.term(highestLow, usual[j]);
      most = Math.max(most, raises[j]);
    }
    boolean all = dim <= Query.NARROW;
    int[] bins = new int[dim];
    int count = 0;
    for (int j = 0; j < dim; j++) {
      bins[count] = j;
      count += all || raises[j] > LEAST_RAISE * most ? 1 : 0;
    }
    return Arrays.copyOf(bins, count);
  }

  /** The greatest magnitude in every other run of FANOUT values, or NaN if there is one. */
  private static double largestFactor(float[] values, int first) {
    // The bits of magnitudes order as the magnitudes do, with NaN last.
    int largest = 0;
    for (int run = first; run < values.length; run += 2 * FANOUT) {
      for (int at = run; at < run + FANOUT; at++) {
        largest = Math.max(largest, Float.floatToRawIntBits(values[at]) & Integer.MAX_VALUE);
      }
    }
    return Float.intBitsToFloat(largest);
  }
}
