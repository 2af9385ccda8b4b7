package org.vantageknn.internal.bound;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.kernel.Kernels;
import org.vantageknn.internal.scan.Query;
import org.vantageknn.internal.scan.Rounding;

/**
 * Computes lower bounds for the boxes of a node's children, for each query of a batch. It is for
 * one thread.
 *
 * <p>A query whose numbers would overflow float32 is bounded in doubles, which is far slower. Its
 * keys may not fit in a float either, so its bounds and limits are distances.
 */
public abstract class BoxBounds {
  final NodeBoxes boxes;

  /** The coordinates of each query that is bounded in doubles, and null for the others. */
  private final double[] @Nullable [] overflowing;

  BoxBounds(NodeBoxes boxes, int capacity) {
    this.boxes = boxes;
    overflowing = new double[capacity][];
  }

  /** Takes the batch's next query. Slot 0 begins a new batch. */
  public final void setQuery(int slot, Query query) {
    overflowing[slot] = prepare(slot, query) ? null : query.coordinates.clone();
  }

  /** Writes the {@link Kernels#FANOUT} bounds of a node. */
  public final void bound(int node, int slot, float[] bounds) {
    double[] coordinates = overflowing[slot];
    if (coordinates == null) {
      Arrays.fill(bounds, 0, Kernels.FANOUT, 0);
      addBounds(node, slot, bounds);
      return;
    }
    int step = 2 * Kernels.FANOUT;
    for (int child = 0; child < Kernels.FANOUT; child++) {
      double key =
          Box.key(boxes.spec, coordinates, boxes.edges[node], child, child + Kernels.FANOUT, step);
      bounds[child] = (float) boxes.spec.fromKey(key);
    }
  }

  /** The bound above which a box surely holds no row within {@code maxKey}. */
  public final float limit(int slot, double maxKey) {
    return Rounding.up(
        overflowing[slot] == null ? withMargin(slot, maxKey) : boxes.spec.fromKey(maxKey));
  }

  /** Takes a query, and returns whether float32 can bound it. */
  abstract boolean prepare(int slot, Query query);

  abstract void addBounds(int node, int slot, float[] bounds);

  /** The greatest bound that the box of a row with this key can get. */
  abstract double withMargin(int slot, double key);
}
