package org.vantageknn.internal.filter;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.vantageknn.internal.distance.BinwiseDistance;
import org.vantageknn.internal.distance.Form;
import org.vantageknn.internal.distance.Space;

/** The fastest row and box filters that are sound for a distance and the range of some rows. */
public record Filters(RowFilter rows, BoxFilter boxes) {
  /** Bounds nothing, so that every box is visited. */
  private static final BoxFilter NO_BOXES =
      new BoxFilter() {
        @Override
        public void bound(Query query, int node, Scratch scratch) {
          Arrays.fill(scratch.bounds, 0);
        }

        @Override
        public float limit(Query query, double radius) {
          return Float.POSITIVE_INFINITY;
        }
      };

  /**
   * Chooses and builds the filters.
   *
   * @param nodes the boxes of each node's children
   * @param extent the box around all rows
   */
  public static Filters of(Space space, Buckets buckets, List<List<Box>> nodes, Box extent) {
    BinwiseDistance distance = space.binwise();
    if (distance == null) {
      return new Filters(new NoFilter(buckets), NO_BOXES);
    }
    Form form = distance.form(space.side());
    if (form instanceof Form.Product product) {
      return ofProduct(space, product, buckets, nodes, extent);
    }
    if (largest(extent, x -> x) > Rounding.SAFE_SUM) {
      return new Filters(new NoFilter(buckets), new WideBoxes(space, nodes));
    }
    DifferenceKernel kernel =
        form instanceof Form.Power power
            ? new DifferenceKernel(power.p())
            : DifferenceKernel.SERIES;
    return new Filters(
        new DifferenceFilter(kernel, buckets), new DifferenceBoxes(kernel, nodes, false));
  }

  private static Filters ofProduct(
      Space space, Form.Product form, Buckets buckets, List<List<Box>> nodes, Box extent) {
    double largestU = largest(extent, form::u);
    double largestV = largest(extent, form::v);
    if (space.distance().isOverProbabilities()) {
      // A query may have floored bins even if no row has.
      largestV = Math.max(largestV, Math.abs(form.v(space.floor() / 2)));
    }
    if (Math.max(largestU, largestV) >= Rounding.SAFE_FACTOR
        || largestU * largestV * buckets.dim() >= Rounding.SAFE_SUM / 4) {
      return new Filters(new WideFilter(space, form, buckets), new WideBoxes(space, nodes));
    }
    ProductFilter rows = new ProductFilter(space, form, buckets);
    return new Filters(
        rows,
        form.isSquaredDifference()
            ? new DifferenceBoxes(new DifferenceKernel(2), nodes, !form.usesPlainRows())
            : new ProductBoxes(form, nodes, rows.largestSumU));
  }

  /** The largest magnitude of a monotone function over a box. */
  private static double largest(Box box, DoubleUnaryOperator function) {
    double largest = 0;
    for (float edge : box.edges()) {
      largest = Math.max(largest, Math.abs(function.applyAsDouble(edge)));
    }
    return largest;
  }
}
