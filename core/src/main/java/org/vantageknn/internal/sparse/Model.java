package org.vantageknn.internal.sparse;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.vantageknn.internal.distance.BinwiseDistance;
import org.vantageknn.internal.distance.Expansion;
import org.vantageknn.internal.rows.Background;
import org.vantageknn.internal.rows.Rows;

/**
 * One row or query, divided by the background. As t(β·y, β·z) = β^d·t(y, z), that leaves a sparse
 * row with a level fill whose bins have the weights β^d. It is reused from row to row.
 */
final class Model {
  private final BinwiseDistance distance;
  private final Background background;
  private final double degree;
  private final double[] binWeights;
  private final int dim;
  private final double totalWeight;

  /** The number of peaks, and the bin, coordinate and weight of each. */
  int size;

  int[] bins = {};
  double[] coordinates = {};
  double[] weights = {};

  /** The magnitude of each peak as it was given. */
  double[] heights = {};

  /** The coordinate of the other bins, and their weight in all. */
  double fill;

  double restWeight;

  /** See {@link BinwiseDistance#rowConstant}. */
  double constant;

  /** The sum of magnitudes in the last {@link #sum}, on which its rounding depends. */
  double magnitude;

  Model(BinwiseDistance distance, Background background, double degree, int dim) {
    this.distance = distance;
    this.background = background;
    this.degree = degree;
    this.dim = dim;
    binWeights = new double[background.isLevel() ? 0 : dim];
    Arrays.setAll(binWeights, j -> Expansion.power(background.at(j), degree));
    totalWeight = background.isLevel() ? dim : Arrays.stream(binWeights).sum();
  }

  double weight(int bin) {
    return binWeights.length == 0 ? 1 : binWeights[bin];
  }

  void set(Rows peaks, int row) {
    int start = peaks.start(row);
    size = peaks.start(row + 1) - start;
    if (size > bins.length) {
      bins = new int[2 * size];
      coordinates = new double[2 * size];
      weights = new double[2 * size];
      heights = new double[2 * size];
    }
    restWeight = totalWeight;
    for (int i = 0; i < size; i++) {
      bins[i] = peaks.bins()[start + i];
      coordinates[i] = peaks.values()[start + i] / background.at(bins[i]);
      weights[i] = weight(bins[i]);
      heights[i] = Math.abs(peaks.values()[start + i]);
      restWeight -= weights[i];
    }
    fill = peaks.fills()[row];
    if (distance.hasRowConstant()) {
      constant = distance.rowConstant(sum(distance::rowTerm), dim);
      for (int i = 0; i < size; i++) {
        coordinates[i] = distance.coordinate(coordinates[i], constant);
      }
      fill = distance.coordinate(fill, constant);
    }
  }

  /** The weighted sum of a function over all bins. */
  double sum(DoubleUnaryOperator function) {
    double ofFill = function.applyAsDouble(fill);
    double sum = restWeight * ofFill;
    magnitude = totalWeight * Math.abs(ofFill);
    for (int i = 0; i < size; i++) {
      double term = weights[i] * function.applyAsDouble(coordinates[i]);
      sum += term;
      magnitude += Math.abs(term);
    }
    return sum;
  }

  /** Σ|x|^d. */
  double mass() {
    return sum(x -> Expansion.power(x, degree));
  }
}
