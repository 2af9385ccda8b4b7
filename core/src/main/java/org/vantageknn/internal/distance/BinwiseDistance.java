package org.vantageknn.internal.distance;

import org.jspecify.annotations.Nullable;
import org.vantageknn.Distance;
import org.vantageknn.Side;

/**
 * A distance that is a monotone function of a sum of per-bin terms, called the key. Each term is
 * zero where the bins are equal and grows as they move apart, which is what lets a bounding box
 * bound every row inside it (Pham and Wagner, arXiv 2502.13425, for Bregman divergences).
 */
public abstract class BinwiseDistance implements Distance {
  private static final long serialVersionUID = 1L;

  /** With fewer bins, looking for a floor costs more than it saves. */
  private static final int FEW_BINS = 16;

  /** The name that {@link Distance#named} takes. */
  public abstract String name();

  public abstract Domain domain();

  /** One bin's share of the key. */
  public abstract double term(double x, double y);

  /** How rows are filtered in bulk when the data takes the given side. */
  public abstract Form form(Side side);

  /**
   * How many square roots make equal steps in a bin about equally far. The tree splits where bins
   * vary most on that scale.
   */
  public abstract int evenScaleRoots();

  /** The factor on a row's bins before terms are taken. */
  public double scale(float[] row) {
    return 1;
  }

  public double fromKey(double key) {
    return key;
  }

  /** The inverse of {@link #fromKey}. */
  public double toKey(double distance) {
    return distance;
  }

  @Override
  public double between(float[] x, float[] y) {
    return fromKey(key(x, y));
  }

  /** {@link #between}, bit for bit, for rows in the domain; it may use a double for each bin. */
  public double betweenPrepared(float[] x, float[] y, double[] scratch) {
    return between(x, y);
  }

  @Override
  public final boolean isOverProbabilities() {
    return domain().isSimplex();
  }

  /** The sum of the terms, which rounding cannot take below zero. */
  protected final double key(float[] x, float[] y) {
    double sum = 0;
    if (x.length < FEW_BINS) {
      for (int j = 0; j < x.length; j++) {
        sum += term(x[j], y[j]);
      }
    } else {
      sum = sumWithFloors(x, y);
    }
    return sum < 0 ? 0 : sum;
  }

  private double sumWithFloors(float[] x, float[] y) {
    // Most bins of two topic rows are both at their floors, so that one term is remembered.
    float floorX = Float.POSITIVE_INFINITY;
    float floorY = Float.POSITIVE_INFINITY;
    double floorTerm = 0;
    double sum = 0;
    for (int j = 0; j < x.length; j++) {
      if (x[j] == floorX && y[j] == floorY) {
        sum += floorTerm;
        continue;
      }
      double term = term(x[j], y[j]);
      sum += term;
      if (x[j] + y[j] < floorX + floorY) {
        floorX = x[j];
        floorY = y[j];
        floorTerm = term;
      }
    }
    return sum;
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof BinwiseDistance that && name().equals(that.name());
  }

  @Override
  public final int hashCode() {
    return name().hashCode();
  }

  @Override
  public final String toString() {
    return name();
  }
}
