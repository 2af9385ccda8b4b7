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
  private static final double UNCERTAIN = 4;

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
  private double underflow;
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
    underflow = terms.underflow(filter.largestSumU);
    dense.clear();
    for (int j = 0; j < filter.dim; j++) {
      dense.add(j, (float) terms.v[j]);
    }
    dense.add(filter.alphaColumn(), 1);
    denseMargin = error(dense.size()) * 2 * terms.magnitude + underflow;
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
        error(sparse.size()) * 2 * (terms.magnitude + floorWeight) + remainder + underflow;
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
    if (candidates.radius() < denseMargin && scanCentred(bucket, denseMargin, candidates)) {
      return;
    }
    boolean isSparse = sparse.size() > 0;
    double margin = isSparse ? sparseMargin : denseMargin;
    int passed = sum(bucket, isSparse ? sparse : dense, terms.constant, margin, candidates);
    if (passed > 1 && isUncertain(passed, margin)) {
      if (scanCentred(bucket, Math.min(margin, denseMargin), candidates)) {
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
    float limit = limit(candidates.radius(), shift, margin);
    return KernelChoice.KERNELS.weightedSums(
        tiles.values, tiles.offset(bucket), rows, columns, limit, scratch.scores);
  }

  /** The largest score of a row within the radius. */
  private float limit(double radius, double shift, double margin) {
    return Rounding.up(radius * (1 + relative) + margin - shift);
  }

  /** One uncertain row, such as the query itself, is cheaper to rescore than to sum again. */
  private boolean isUncertain(int passed, double margin) {
    float threshold = (float) (UNCERTAIN * margin - terms.constant);
    int uncertain = 0;
    for (int p = 0; p < passed; p++) {
      uncertain += scratch.scores.score(p) < threshold ? 1 : 0;
    }
    return uncertain > 1;
  }

  /** Scans by the centred sum, unless its margin is no better than the given one. */
  private boolean scanCentred(int bucket, double marginToBeat, Candidates candidates) {
    int dim = filter.dim;
    double size = filter.centreTotals[2 * bucket + 1];
    double shift = terms.constant - filter.centreTotals[2 * bucket];
    double least = shift + filter.leastCentred[bucket];
    scratch.columns.clear();
    for (int j = 0, at = 3 * dim * bucket; j < dim; j++, at += 3) {
      double weight = terms.v[j] - filter.centres[at];
      double atLow = weight * filter.centres[at + 1];
      double atHigh = weight * filter.centres[at + 2];
      double spread = Math.abs(atHigh - atLow);
      scratch.columns.add(j, (float) weight);
      least += (atLow + atHigh - spread) / 2;
      size += (Math.abs(atLow + atHigh) + spread) / 2;
    }
    scratch.columns.add(filter.centredColumn(), 1);
    double inDoubles = 2 * terms.magnitude + Math.abs(filter.centreTotals[2 * bucket]);
    double margin = error(dim + 1) * (size + inDoubles * 0x1p-27) + underflow;
    if (margin >= marginToBeat) {
      return false;
    }
    // The least that the sum can be rules out buckets that their float32 boxes could not.
    if (least - margin <= candidates.radius() * (1 + relative)) {
      offer(
          bucket,
          sum(bucket, scratch.columns, shift, margin, candidates),
          shift,
          margin,
          candidates);
    }
    return true;
  }

  private void offer(int bucket, int passed, double shift, double margin, Candidates candidates) {
    int count = passed;
    if (count > 2 * candidates.k()) {
      // In a query's first bucket all rows pass, and most would be offered only to be displaced.
      double kth = scratch.scores.roughKth(count, candidates.k()) + shift;
      count =
          scratch.scores.narrow(count, limit((kth + margin) * (1 + 2 * relative), shift, margin));
    }
    for (int p = 0; p < count; p++) {
      double key = scratch.scores.score(p) + shift;
      candidates.offer(
          bucket,
          scratch.scores.row(p),
          (key - margin) * (1 - relative),
          (key + margin) * (1 + 2 * relative));
    }
  }
}
