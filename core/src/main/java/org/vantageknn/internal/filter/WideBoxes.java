package org.vantageknn.internal.filter;

import java.util.List;
import org.vantageknn.internal.distance.Space;
import org.vantageknn.internal.kernel.Kernels;

/** Box bounds in doubles, given as distances since the keys leave float32's range. */
final class WideBoxes implements BoxFilter {
  private final Space space;
  private final NodeBoxes boxes;

  WideBoxes(Space space, List<List<Box>> nodes) {
    this.space = space;
    boxes = NodeBoxes.edges(nodes);
  }

  @Override
  public void bound(Query query, int node, Scratch scratch) {
    for (int slot = 0; slot < Kernels.FANOUT; slot++) {
      int low = boxes.offset(node) + slot;
      double key =
          space.boxKey(
              query.coordinates, boxes.values, low, low + Kernels.FANOUT, 2 * Kernels.FANOUT);
      scratch.bounds[slot] = (float) space.fromKey(key);
    }
  }

  @Override
  public float limit(Query query, double radius) {
    return Rounding.up(space.fromKey(radius));
  }
}
