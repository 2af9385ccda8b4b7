package org.vantageknn.internal.distance;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.vantageknn.Distance;
import org.vantageknn.Side;
import org.vantageknn.VantageException;

/**
 * All that defines "nearest": a distance, the side that the data takes in it, and what is done to
 * empty bins.
 */
public record DistanceSpec(Distance distance, Side side, double floor, double pseudocount)
    implements Serializable {
  /** A user's divergence may fall this far below zero because float32 rows do not sum to 1. */
  private static final double ROUNDING = 1e-5;

  /** Covers the rounding in going from a key to a distance and back. */
  private static final double ROUND_TRIP = 1 + 1e-11;

  /**
   * Up to this width rows are held dense, where boxes prune well and a tile is little larger than
   * its entries.
   */
  private static final int NARROW = 256;

  /** With no pseudocount. */
  public DistanceSpec(Distance distance, Side side, double floor) {
    this(distance, side, floor, 0);
  }

  public RowRules rules() {
    if (distance instanceof BinwiseDistance builtIn) {
      return new RowRules(builtIn.domain(), floor, pseudocount);
    }
    return new RowRules(
        distance.isOverProbabilities() ? Domain.POSITIVE_SIMPLEX : Domain.ANY, floor, pseudocount);
  }

  /** Whether the distance must be given whole rows, with each bin in its place. */
  public boolean needsEveryBin() {
    return !(distance instanceof BinwiseDistance builtIn) || builtIn.hasOrderedBins();
  }

  /**
   * Whether rows that arrive sparse are held so. Narrow and nearly full ones are held dense.
   *
   * @param nonZeros how many entries so many rows list in all
   * @throws VantageException if there are more bins than this distance can take
   */
  public boolean holdsSparse(int dim, long rows, long nonZeros) {
    if (dim > RowRules.MAX_SPARSE_BINS) {
      throw new VantageException(
          "the rows have "
              + dim
              + " bins; the limit for sparse rows is "
              + RowRules.MAX_SPARSE_BINS);
    }
    if (dim > RowRules.MAX_BINS && needsEveryBin()) {
      throw new VantageException(
          "the rows have %d bins; %s reads every bin, so it has the limit for dense rows, %d"
              .formatted(dim, Distances.nameOf(distance), RowRules.MAX_BINS));
    }
    // Only boxes prune a built-in distance over ordered bins.
    boolean wantsBoxes = needsEveryBin() && binwise() != null;
    return dim > RowRules.MAX_BINS
        || (dim > NARROW && !wantsBoxes && 4.0 * nonZeros < (double) rows * dim);
  }

  /** The distance as a sum over bins, or null for a user's own, of which nothing is known. */
  public @Nullable BinwiseDistance binwise() {
    return distance instanceof BinwiseDistance builtIn ? builtIn : null;
  }

  /** The shape of the distance's term on this side, or null for a user's own. */
  public @Nullable Form form() {
    return distance instanceof BinwiseDistance builtIn ? builtIn.form(side) : null;
  }

  /** See {@link BinwiseDistance#expansion}. It is null for a user's distance too. */
  public @Nullable Expansion expansion() {
    return distance instanceof BinwiseDistance builtIn ? builtIn.expansion(side) : null;
  }

  /** A built-in distance's term for a row's coordinate and a query's. */
  public double term(double row, double query) {
    BinwiseDistance builtIn = (BinwiseDistance) distance;
    return side == Side.LEFT ? builtIn.term(row, query) : builtIn.term(query, row);
  }

  /** The same distance with the data on the other side. */
  public DistanceSpec reversed() {
    return new DistanceSpec(
        distance, side == Side.LEFT ? Side.RIGHT : Side.LEFT, floor, pseudocount);
  }

  /** The distance by which a row is ranked for a query. */
  public double between(float[] row, float[] query) {
    double value = side == Side.LEFT ? distance.between(row, query) : distance.between(query, row);
    if (value >= 0) {
      return value;
    }
    if (value > -ROUNDING) {
      return 0;
    }
    throw new VantageException(
        Distances.nameOf(distance) + " returned " + value + "; a distance must be 0 or more");
  }

  /** A key that no row within the given distance exceeds. */
  public double maxKey(double limit) {
    return distance instanceof BinwiseDistance builtIn && limit < Double.POSITIVE_INFINITY
        ? widened(builtIn.toKey(limit) * ROUND_TRIP)
        : limit;
  }

  /**
   * Raises a key that is about that of rows with no bin in common. All such rows tie, though their
   * sums of terms differ by rounding, so a radius that takes in one must take in all.
   */
  public double widened(double key) {
    return distance instanceof BinwiseDistance builtIn && builtIn.isNearDisjoint(key)
        ? builtIn.disjointKey() * (1 + BinwiseDistance.DISJOINT_TOLERANCE)
        : key;
  }

  public double fromKey(double key) {
    return distance instanceof BinwiseDistance builtIn ? builtIn.fromKey(key) : key;
  }

  /** See {@link BinwiseDistance#sketchWidth}. */
  public int sketchWidth(int dim) {
    return distance instanceof BinwiseDistance builtIn ? builtIn.sketchWidth(dim) : dim;
  }

  /** See {@link BinwiseDistance#transformsRows}. */
  public boolean transformsRows() {
    return distance instanceof BinwiseDistance builtIn && builtIn.transformsRows();
  }

  /** Writes the coordinates in which boxes are drawn, and returns {@code out}. */
  public double[] coordinates(float[] row, double[] out) {
    if (distance instanceof BinwiseDistance builtIn) {
      builtIn.coordinates(row, out);
    } else {
      Arrays.setAll(out, j -> row[j]);
    }
    return out;
  }
}
