package org.vantageknn.internal.distance;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import org.vantageknn.Distance;
import org.vantageknn.Side;
import org.vantageknn.VantageException;

/** A distance, the side that the data takes in it and the floor: all that defines "nearest". */
public record Space(Distance distance, Side side, double floor) implements Serializable {
  /** A user's divergence may fall this far below zero because float32 rows do not sum to 1. */
  private static final double ROUNDING = 1e-5;

  /** Covers the rounding in going from a key to a distance and back. */
  private static final double ROUND_TRIP = 1 + 1e-11;

  public RowRules rules() {
    if (distance instanceof BinwiseDistance builtIn) {
      return new RowRules(builtIn.domain(), floor);
    }
    return new RowRules(
        distance.isOverProbabilities() ? Domain.POSITIVE_SIMPLEX : Domain.ANY, floor);
  }

  /** The distance as a sum over bins, or null for a user's own, of which nothing is known. */
  public @Nullable BinwiseDistance binwise() {
    return distance instanceof BinwiseDistance builtIn ? builtIn : null;
  }

  /** The same distance with the data on the other side. */
  public Space reversed() {
    return new Space(distance, side == Side.LEFT ? Side.RIGHT : Side.LEFT, floor);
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

  /** The same value, sooner where the distance can use a double for each bin as scratch. */
  public double between(float[] row, float[] query, double[] scratch) {
    if (!(distance instanceof BinwiseDistance builtIn)) {
      return between(row, query);
    }
    return side == Side.LEFT
        ? builtIn.betweenPrepared(row, query, scratch)
        : builtIn.betweenPrepared(query, row, scratch);
  }

  /** A key that no row within the given distance exceeds. */
  public double keyAbove(double limit) {
    return distance instanceof BinwiseDistance builtIn && limit < Double.POSITIVE_INFINITY
        ? builtIn.toKey(limit) * ROUND_TRIP
        : limit;
  }

  public double fromKey(double key) {
    return distance instanceof BinwiseDistance builtIn ? builtIn.fromKey(key) : key;
  }

  /** Writes the coordinates in which boxes are drawn: the row, scaled if the distance does so. */
  public void coordinates(float[] row, double[] out) {
    double scale = distance instanceof BinwiseDistance builtIn ? builtIn.scale(row) : 1;
    for (int j = 0; j < row.length; j++) {
      out[j] = row[j] * scale;
    }
  }

  /**
   * A key that no row in a box falls below, in double precision and less its rounding.
   *
   * @param box bin j runs from {@code box[low + j * step]} to {@code box[high + j * step]}
   */
  public double boxKey(double[] query, float[] box, int low, int high, int step) {
    if (!(distance instanceof BinwiseDistance builtIn)) {
      return 0;
    }
    double key = 0;
    for (int j = 0; j < query.length; j++) {
      double q = query[j];
      double nearest = Math.min(Math.max(q, box[low + j * step]), box[high + j * step]);
      if (nearest != q) {
        key += side == Side.LEFT ? builtIn.term(nearest, q) : builtIn.term(q, nearest);
      }
    }
    double cancellation = builtIn.domain() == Domain.ANY ? 1e-280 : 1e-13 * query.length;
    return Math.max(0, key * (1 - 1e-9) - cancellation);
  }
}
