package org.vantageknn.internal.distance;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;
import org.vantageknn.Distance;
import org.vantageknn.Side;

/**
 * A distance that is a monotone function of a sum of per-bin terms, called the key. Each term is
 * zero where the bins are equal and grows as they move apart, which is what lets a bounding box
 * bound every row inside it (Pham and Wagner, arXiv 2502.13425, for Bregman divergences).
 *
 * <p>A few distances first need one number from each whole row, such as its length. They take two
 * passes: {@link #rowTerm} is summed to give each {@link #rowConstant}, and then {@link #term} is
 * summed over each bin's {@link #coordinate} to give the {@link #key}.
 */
public abstract class BinwiseDistance implements Distance {
  /** With fewer bins, looking for a background costs more than it saves. */
  private static final int FEW_BINS = 16;

  /** Several times the relative error in the sum of a float32 row. */
  static final double DISJOINT_TOLERANCE = 1e-6;

  private final String name;
  private final Domain domain;
  private final int varianceRoots;

  /**
   * Declares the facts that do not depend on the side.
   *
   * @param name what {@link Distance#named} takes
   * @param varianceRoots how many square roots make equal steps in a bin about equally far. The
   *     tree splits the bin that varies most on that scale.
   */
  BinwiseDistance(String name, Domain domain, int varianceRoots) {
    this.name = name;
    this.domain = domain;
    this.varianceRoots = varianceRoots;
  }

  /** The name of a distance with a parameter, such as "lp:0.5". */
  static String name(String family, double parameter) {
    return family + ":" + BigDecimal.valueOf(parameter).stripTrailingZeros().toPlainString();
  }

  public final String name() {
    return name;
  }

  public final Domain domain() {
    return domain;
  }

  public final int varianceRoots() {
    return varianceRoots;
  }

  /** One bin's share of the key. */
  public abstract double term(double x, double y);

  /** The shape of the term when the data takes the given side. */
  public abstract Form form(Side side);

  /** The term as a sum of products, or null if the bins cannot be taken in any order. */
  public abstract @Nullable Expansion expansion(Side side);

  /** Whether terms are taken of other {@link #coordinates} than the bins themselves. */
  public boolean transformsRows() {
    return false;
  }

  /** Whether reordering the bins of both rows alike can change the distance. */
  public boolean hasOrderedBins() {
    return false;
  }

  /** Whether the distance takes the two passes. */
  public boolean hasRowConstant() {
    return false;
  }

  /** One bin's share of the sum from which {@link #rowConstant} follows. */
  public double rowTerm(double x) {
    return 0;
  }

  public double rowConstant(double sum, int bins) {
    return sum;
  }

  /** The value of which a bin's term is taken, and in which boxes are drawn. */
  public double coordinate(double x, double rowConstant) {
    return x;
  }

  /** The key, given the sum of the terms and the two rows' constants. */
  public double key(double sum, double constantX, double constantY) {
    return sum;
  }

  /**
   * The least key of any row whose terms with the query's coordinates sum to {@code sum} or more.
   */
  public double leastKey(double sum, double[] query) {
    return sum;
  }

  /**
   * No row within a key has a greater sum of terms than this.
   *
   * @param queryTotal the sum of the query's bins
   * @param largestTotal the greatest such sum of any row
   */
  public double mostSum(double key, double queryTotal, double largestTotal) {
    return key;
  }

  /**
   * Whether rows sum to 1 and the term is y·f(x/y) for a convex f, so that merging bins never
   * raises the key.
   */
  public boolean isFDivergence() {
    return false;
  }

  /** The constant of a dense row. */
  public final double rowConstant(float[] row) {
    double sum = 0;
    float last = Float.NaN;
    double term = 0;
    for (float value : row) {
      if (value != last) {
        last = value;
        term = rowTerm(value);
      }
      sum += term;
    }
    return rowConstant(sum, row.length);
  }

  /**
   * The number of coordinates that tiles and boxes hold for a row of so many bins. If it is fewer,
   * they are a <i>sketch</i>, whose terms sum to a lower bound of the key.
   */
  public int sketchWidth(int dim) {
    return dim;
  }

  /** Writes the coordinates of a dense row, or its sketch if {@code out} has that width. */
  public void coordinates(float[] row, double[] out) {
    if (!transformsRows()) {
      for (int j = 0; j < row.length; j++) {
        out[j] = row[j];
      }
      return;
    }
    double constant = rowConstant(row);
    for (int j = 0; j < row.length; j++) {
      out[j] = j > 0 && row[j] == row[j - 1] ? out[j - 1] : coordinate(row[j], constant);
    }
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
    return distance(hasRowConstant() ? keyInTwoPasses(x, y) : key(x, y), x, y, x.length);
  }

  /**
   * The distance between rows that hold the first {@code count} of these values, the last of which
   * stands for {@code repeats} bins. It is not for a distance that {@link #hasOrderedBins}.
   */
  public double between(float[] x, float[] y, int count, int repeats) {
    return distance(keyOf(x, y, count, repeats), x, y, count);
  }

  /** The key of two rows that share no bin, if it is the same for all such rows; else infinity. */
  public double disjointKey() {
    return Double.POSITIVE_INFINITY;
  }

  /** Whether rounding alone could separate a key from the {@link #disjointKey}. */
  public final boolean isNearDisjoint(double key) {
    return Math.abs(key - disjointKey()) < DISJOINT_TOLERANCE * disjointKey();
  }

  /**
   * The distance for a key that was summed from the first {@code count} bins of two rows. Float32
   * rows do not sum to exactly 1, so the keys of rows that share no bin scatter around their true
   * value. They are set to it here, so that such rows tie, and no overlapping row is farther.
   */
  final double distance(double key, float[] x, float[] y, int count) {
    if (!isNearDisjoint(key)) {
      return fromKey(key);
    }
    double overlap = 0;
    for (int j = 0; j < count; j++) {
      overlap += (double) x[j] * y[j];
    }
    // Only negative bins, under cosine, can take a row past the disjoint ones.
    return fromKey(overlap == 0 ? disjointKey() : overlap > 0 ? Math.min(key, disjointKey()) : key);
  }

  final double keyOf(float[] x, float[] y, int count, int repeats) {
    double constantX = hasRowConstant() ? rowConstant(x, count, repeats) : 0;
    double constantY = hasRowConstant() ? rowConstant(y, count, repeats) : 0;
    double sum = 0;
    for (int j = 0; j < count; j++) {
      double term = term(coordinate(x[j], constantX), coordinate(y[j], constantY));
      sum += j < count - 1 ? term : repeats * term;
    }
    return key(Math.max(0, sum), constantX, constantY);
  }

  private double rowConstant(float[] row, int count, int repeats) {
    double sum = repeats * rowTerm(row[count - 1]);
    for (int j = 0; j < count - 1; j++) {
      sum += rowTerm(row[j]);
    }
    return rowConstant(sum, count - 1 + repeats);
  }

  private double keyInTwoPasses(float[] x, float[] y) {
    double constantX = rowConstant(x);
    double constantY = rowConstant(y);
    double sum = 0;
    double term = 0;
    for (int j = 0; j < x.length; j++) {
      if (j == 0 || x[j] != x[j - 1] || y[j] != y[j - 1]) {
        term = term(coordinate(x[j], constantX), coordinate(y[j], constantY));
      }
      sum += term;
    }
    return key(sum, constantX, constantY);
  }

  /** {@link #between}, bit for bit, but faster for some distances. The rows must be prepared. */
  double betweenPrepared(float[] x, float[] y, RowDistance.Scratch scratch) {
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
      sum = sumWithBackground(x, y);
    }
    return sum < 0 ? 0 : sum;
  }

  private double sumWithBackground(float[] x, float[] y) {
    // In most bins two topic rows are both at their background, so that term is computed once.
    float backgroundX = Float.POSITIVE_INFINITY;
    float backgroundY = Float.POSITIVE_INFINITY;
    double backgroundTerm = 0;
    double sum = 0;
    for (int j = 0; j < x.length; j++) {
      if (x[j] == backgroundX && y[j] == backgroundY) {
        sum += backgroundTerm;
        continue;
      }
      double term = term(x[j], y[j]);
      sum += term;
      if (x[j] + y[j] < backgroundX + backgroundY) {
        backgroundX = x[j];
        backgroundY = y[j];
        backgroundTerm = term;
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
