package org.vantageknn.internal.sparse;

import org.vantageknn.internal.distance.Form;
import org.vantageknn.internal.rows.Background;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.rows.RowsBuilder;

/**
 * One query as the lists see it: a weight for each column and each of its lists, and the margins
 * for all that is rounded. Float32 values are in units of the largest possible score, so none
 * overflows. It is reused from query to query.
 */
final class ListQuery {
  /** Covers the float32 roundings of a column, its weight and a sum of up to seven products. */
  static final double FLOAT_ERROR = 10 * 0x1p-24;

  /** Covers whatever float32 loses by underflow, in units. */
  static final double UNDERFLOW = 1e-30;

  private final InvertedLists index;

  private final RowsBuilder modelled;
  private final Background.Fitter fitter;

  final Model model;

  /** The number of each peak's bin, or -1 if no row has a peak there. */
  int[] numbers = {};

  /**
   * The lists to read, and for each its number, its postings, their range and the weight of a full
   * posting.
   */
  int lists;

  int[] listNumbers = {};
  int[][] postings = {};
  int[] starts = {};
  int[] ends = {};
  float[] listWeights = {};
  private double[] rawWeights = {};

  /** A row's base is this constant plus the weighted values of its columns. */
  double constant;

  final double[] columnWeights;
  double unit;

  /** What doubles lose and what the models leave out, apart from a share of the sum itself. */
  double margin;

  double marginShare;

  /** Whether the true gain is known from below too. It is then within these of the summed one. */
  boolean tight;

  double gainMargin;
  double gainShare;

  ListQuery(InvertedLists index) {
    this.index = index;

    modelled = new RowsBuilder(index.peaks.dim(), true);
    fitter = index.background.new Fitter();
    model = index.newModel();
    columnWeights = new double[index.columns.length];
  }

  /** Takes a query, and returns whether its numbers are all finite, so that lists can serve it. */
  boolean set(Rows query) {
    if (!query.isSparse()) {
      fitter.fit(query.values(), 0, modelled.clear());
    }
    model.set(query.isSparse() ? query : modelled.view(), 0);
    makeRoom(model.size * index.postings.length);
    for (int i = 0; i < model.size; i++) {
      numbers[i] = index.numbers.find(model.bins[i]);
    }
    lists = 0;
    constant = 0;
    tight = index.expansion.isExact();
    columnWeights[0] = 1;
    double magnitude = index.columns[0].magnitude;
    for (int product = 0; product < index.postings.length; product++) {
      magnitude += addProduct(product);
    }
    double allSteps = 0;
    for (int list = 0; list < lists; list++) {
      allSteps += rawWeights[list];
    }
    unit = allSteps * index.codes() + Double.MIN_NORMAL;
    for (int c = 0; c <= 2 * index.postings.length; c++) {
      constant += columnWeights[c] * index.columns[c].centre;
      columnWeights[c] *= index.columns[c].scale;
      unit += Math.abs(columnWeights[c]);
    }
    setMargins(magnitude + unit, allSteps);
    return margin < 1e290;
  }

  private void makeRoom(int most) {
    if (most > numbers.length) {
      numbers = new int[2 * most];
      listNumbers = new int[2 * most];
      postings = new int[2 * most][];
      starts = new int[2 * most];
      ends = new int[2 * most];
      listWeights = new float[2 * most];
      rawWeights = new double[2 * most];
    }
  }

  /** Returns the magnitude of what the product adds to a base. */
  private double addProduct(int number) {
    Form.Product product = index.expansion.products().get(number);
    constant += model.sum(product.beta());
    double magnitude = model.magnitude;
    double ofFill = product.v().applyAsDouble(model.fill);
    double sum = 0;
    double sizes = 0;
    for (int i = 0; i < model.size; i++) {
      double drop = ofFill - product.v().applyAsDouble(model.coordinates[i]);
      sum -= model.weights[i] * drop;
      sizes += model.weights[i] * (Math.abs(drop) + Math.abs(ofFill));
      if (numbers[i] >= 0) {
        double step = index.steps[number][numbers[i]];
        tight &= drop >= 0 && step > 0;
        listNumbers[lists] = numbers[i];
        postings[lists] = index.postings[number];
        starts[lists] = index.listStarts[numbers[i]];
        ends[lists] = index.listStarts[numbers[i] + 1];
        rawWeights[lists++] = Math.abs(drop * step);
      }
    }
    columnWeights[2 * number + 1] = ofFill;
    columnWeights[2 * number + 2] = sum;
    return magnitude
        + Math.abs(ofFill) * index.columns[2 * number + 1].magnitude
        + sizes * index.columns[2 * number + 2].magnitude;
  }

  private void setMargins(double magnitude, double allSteps) {
    // A float32 sum of n positive products is off by less than a share of (1 + 2^-24)^(n + 2) − 1.
    // Raising the weights by that much makes each summed gain an upper bound.
    double raise = Math.exp((lists + 4) * 0x1p-24);
    for (int list = 0; list < lists; list++) {
      listWeights[list] =
          (float) (rawWeights[list] * index.codes() / unit * raise + Float.MIN_NORMAL);
    }
    gainShare = raise * raise - 1;
    // A posting is read with its rank below its weight, which adds less than one more step.
    gainMargin = 2 * allSteps;
    int terms = index.background.isLevel() ? index.longestRow + model.size : index.peaks.dim();
    double rounding = (terms + 1024) * 0x1p-50;
    double misfit = index.expansion.misfit(index.background.tolerance());
    marginShare = rounding + misfit;
    margin = rounding * magnitude + UNDERFLOW * unit + 1e-270;
    margin += misfit == 0 ? 0 : misfit * (index.mostMass + model.mass());
  }

  /** Takes a value of a modelled sum to one that the true sum is not below. */
  double lowered(double sum) {
    return Math.max(0, sum * (1 - marginShare) - margin);
  }

  double raised(double sum) {
    return Math.max(0, sum * (1 + marginShare) + margin);
  }

  /** The modelled sum above which the true one is above this. */
  double limit(double sum) {
    return (sum + margin) / (1 - marginShare);
  }
}
