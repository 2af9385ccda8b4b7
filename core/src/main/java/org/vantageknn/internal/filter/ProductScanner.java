package org.vantageknn.internal.filter;

import org.vantageknn.internal.distance.Form;
import org.vantageknn.internal.kernel.Columns;
import org.vantageknn.internal.kernel.KernelChoice;

/**
 * Scans a {@link ProductFilter} by up to three sums, going on to a dearer one only for a bucket
 * with a row so near that the last one's rounding matters: over the query's peaks alone, over all
 * bins, and about the bucket's centre.
 *
 * <p>A sum of n products is off by at most n + 4 roundings of the total size of its parts. By the
 * contract of {@link Form.Product} that total is at most 5·key + 2·magnitude.
 */
final class ProductScanner implements RowFilter.Scanner {
  /** A key within this many margins of zero is too uncertain to rank by. */
  private static final double UNCERTAIN = 32;

  /** Bins count as floor while ignoring their differences costs this share of the magnitude. */
  private static final double FLOOR_TOLERANCE = 2e-5;

  /** Past this many magnitudes, the floor's weight drowns the peaks' in rounding. */
  private static final double MAX_FLOOR_WEIGHT = 2e4;

  private final ProductFilter filter;
  private final Query query;
  private final ProductTerms terms;
  private final Scratch scratch;
  private final Columns dense;
  private final Columns sparse;
  private final double relative;
  private double denseMargin;
  private double sparseMargin;
  private boolean fitsFloat;

  ProductScanner(ProductFilter filter, Query query, Scratch scratch) {
    this.filter = filter;
    this.query = query;
    this.scratch = scratch;
    terms = query.terms;
    dense = new Columns(filter.dim + 1);
    sparse = new Columns(filter.dim + 2);
    relative = 5 * error(filter.dim + 2);
  }

  private static double error(int products) {
    return (products + 4) * Rounding.UNIT;
  }

  @Override
  public void prepare() {
    fitsFloat = terms.fitsFloat(filter.largestSumU);
    dense.clear();
    for (int j = 0; j < filter.dim; j++) {
      dense.add(j, (float) terms.v[j]);
    }
    dense.add(filter.alphaColumn(), 1);
    denseMargin = error(dense.size()) * 2 * terms.magnitude + terms.underflow(filter.largestSumU);
    sparse.clear();
    if (filter.dim >= Query.MIN_SPARSE_DIM) {
      prepareSparse();
    }
  }

  /** With c the value of v at the floor, ⟨u, v⟩ = c·Σu + ⟨u, v − c⟩, and v − c is mostly zero. */
  private void prepareSparse() {
    double floor = terms.v[query.lowestBin];
    double floorWeight = Math.abs(floor) * filter.largestSumU;
    double remainder = 0;
    for (int j = 0; j < filter.dim; j++) {
      double effect = Math.abs(terms.v[j] - floor) * filter.largestSumU;
      if (effect > FLOOR_TOLERANCE * terms.magnitude) {
        sparse.add(j, (float) (terms.v[j] - floor));
      } else {
        remainder = Math.max(remainder, effect);
      }
    }
    sparse.add(filter.sumColumn(), (float) floor);
    sparse.add(filter.alphaColumn(), 1);
    sparseMargin =
        error(sparse.size()) * 2 * (terms.magnitude + floorWeight)
            + remainder
            + terms.underflow(filter.largestSumU);
    if (4 * sparse.size() > 3 * filter.dim || floorWeight > MAX_FLOOR_WEIGHT * terms.magnitude) {
      sparse.clear();
    }
  }

  @Override
  public void scan(int bucket, Candidates candidates) {
    if (!fitsFloat) {
      candidates.rescoreAll(bucket, filter.tiles.rows(bucket));
      return;
    }
    boolean isSparse = sparse.size() > 0;
    double margin = isSparse ? sparseMargin : denseMargin;
    int passed = sum(bucket, isSparse ? sparse : dense, terms.constant, margin, candidates);
    if (passed == 0) {
      return;
    }
    if (isUncertain(passed, margin)) {
      double shift = terms.constant - filter.centreTotals[2 * bucket];
      double centredMargin = centre(bucket);
      if (centredMargin < Math.min(margin, denseMargin)) {
        passed = sum(bucket, scratch.columns, shift, centredMargin, candidates);
        offer(bucket, passed, shift, centredMargin, candidates);
        return;
      }
      if (denseMargin < margin / 4) {
        margin = denseMargin;
        passed = sum(bucket, dense, terms.constant, margin, candidates);
      }
    }
    offer(bucket, passed, terms.constant, margin, candidates);
  }

  /** Scores a bucket, where a key is a score plus the shift, and selects the rows that pass. */
  private int sum(int bucket, Columns columns, double shift, double margin, Candidates candidates) {
    Tiles tiles = filter.tiles;
    int rows = tiles.rows(bucket);
    float limit = Rounding.up(candidates.radius() * (1 + relative) + margin - shift);
    boolean any =
        KernelChoice.KERNELS.weightedSums(
            tiles.values, tiles.offset(bucket), rows, columns, limit, scratch.scores);
    return any ? scratch.select(rows, limit) : 0;
  }

  /** One uncertain row, such as the query itself, is cheaper to rescore than to sum again. */
  private boolean isUncertain(int passed, double margin) {
    float threshold = (float) (UNCERTAIN * margin - terms.constant);
    int uncertain = 0;
    for (int p = 0; p < passed; p++) {
      uncertain += scratch.scores[scratch.passed[p]] < threshold ? 1 : 0;
    }
    return uncertain > 1;
  }

  /** Lists the weights of the centred sum in the scratch columns, and returns its margin. */
  private double centre(int bucket) {
    int dim = filter.dim;
    int at = 2 * dim * bucket;
    double size = filter.centreTotals[2 * bucket + 1];
    scratch.columns.clear();
    for (int j = 0; j < dim; j++) {
      double weight = terms.v[j] - filter.centres[at + j];
      scratch.columns.add(j, (float) weight);
      size += Math.abs(weight) * filter.centres[at + dim + j];
    }
    scratch.columns.add(filter.centredColumn(), 1);
    double inDoubles = 2 * terms.magnitude + Math.abs(filter.centreTotals[2 * bucket]);
    return error(dim + 1) * (size + inDoubles * 0x1p-27) + terms.underflow(filter.largestSumU);
  }

  private void offer(int bucket, int passed, double shift, double margin, Candidates candidates) {
    for (int p = 0; p < passed; p++) {
      int index = scratch.passed[p];
      double key = scratch.scores[index] + shift;
      candidates.offer(
          bucket, index, (key - margin) * (1 - relative), (key + margin) * (1 + 2 * relative));
    }
  }
}
