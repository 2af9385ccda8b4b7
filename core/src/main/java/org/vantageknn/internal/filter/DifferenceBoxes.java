package org.vantageknn.internal.filter;

import java.util.List;
import org.vantageknn.internal.kernel.Columns;
import org.vantageknn.internal.kernel.KernelChoice;
import org.vantageknn.internal.kernel.Kernels;

/** Box bounds from the row kernel itself, run on each box's point nearest the query. */
final class DifferenceBoxes implements BoxFilter {
  private final DifferenceKernel kernel;
  private final NodeBoxes boxes;
  private final boolean roundedQueries;

  /** Queries are rounded if they are scaled to unit length, and so are no longer float32. */
  DifferenceBoxes(DifferenceKernel kernel, List<List<Box>> nodes, boolean roundedQueries) {
    this.kernel = kernel;
    this.roundedQueries = roundedQueries;
    boxes = NodeBoxes.edges(nodes);
  }

  @Override
  public void bound(Query query, int node, Scratch scratch) {
    Columns bins = boxes.bins(query, node, scratch);
    KernelChoice.KERNELS.clamp(boxes.values, boxes.offset(node), bins, scratch.tile);
    kernel.sum(scratch.tile, 0, Kernels.FANOUT, bins, Float.POSITIVE_INFINITY, scratch.scores);
    scratch.scores.copyTo(scratch.bounds);
  }

  @Override
  public float limit(Query query, double radius) {
    if (query.extent > Rounding.SAFE_SUM) {
      return Float.POSITIVE_INFINITY;
    }
    double reach = roundedQueries ? Math.pow(Math.sqrt(radius) + Rounding.UNIT, 2) : radius;
    return kernel.limit(reach, query.row.length);
  }
}
