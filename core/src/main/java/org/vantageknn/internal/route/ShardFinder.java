package org.vantageknn.internal.route;

import java.util.List;
import org.vantageknn.internal.distance.Rows;
import org.vantageknn.internal.distance.Space;
import org.vantageknn.internal.filter.Box;
import org.vantageknn.internal.prune.BoxPruning;
import org.vantageknn.internal.prune.PivotPruning;
import org.vantageknn.internal.prune.Pruning;
import org.vantageknn.internal.tree.TreeSpec;

/** Finds the shards, besides its home, that a query must still search. It is for one thread. */
public final class ShardFinder {
  private final TreeSpec spec;
  private final Pruning pruning;
  private final Region root;
  private final float[] query;
  private final double[] coordinates;
  private final double[] scratch;
  private final int[] found;
  private int count;
  private int home;
  private double reach;
  private double radius;
  private long evaluations;

  /** A subtree of the router with the box around its shards' rows. */
  private record Region(Route route, Box box, List<Region> sides) {}

  /** {@code extents} has the box around each shard's rows. */
  public ShardFinder(Router router, List<Box> extents, Pruning pruning) {
    this.pruning = pruning;
    spec = router.spec();
    root = region(router.root(), extents);
    query = new float[root.box().dim()];
    coordinates = new double[query.length];
    scratch = new double[query.length];
    found = new int[extents.size()];
  }

  private static Region region(Route route, List<Box> extents) {
    if (route instanceof Route.Fork fork) {
      List<Region> sides = List.of(region(fork.inner(), extents), region(fork.outer(), extents));
      Box box = new Box(extents.get(0).dim());
      sides.forEach(side -> box.add(side.box()));
      return new Region(route, box, sides);
    }
    return new Region(route, extents.get(((Route.Leaf) route).shard()), List.of());
  }

  /**
   * Counts the shards that may hold a row within the distance; {@link #shard} then gives them.
   *
   * @param distance the k-th best in the home shard, or the job's limit if it had fewer rows
   */
  public int find(Rows queries, int index, int homeShard, double distance) {
    Space space = spec.space();
    space.coordinates(queries.copy(index, query), coordinates);
    home = homeShard;
    radius = distance;
    reach = space.keyAbove(distance);
    if (pruning instanceof BoxPruning boxes) {
      reach = boxes.reach(reach);
    }
    count = 0;
    evaluations = 0;
    visit(root);
    return count;
  }

  public int shard(int i) {
    return found[i];
  }

  /** How many pivots and boxes the last query was compared with. */
  public long evaluations() {
    return evaluations;
  }

  private void visit(Region region) {
    if (region.route() instanceof Route.Leaf leaf) {
      if (leaf.shard() != home && isInReach(region)) {
        found[count++] = leaf.shard();
      }
    } else if (region.route() instanceof Route.Fork fork && isInReach(region)) {
      boolean bothSides = true;
      int near = 0;
      if (pruning instanceof PivotPruning pivots && radius < Double.POSITIVE_INFINITY) {
        double toPivot = fork.pivot().measure(spec, query, scratch);
        evaluations += spec.pivots().evaluations(spec.space());
        near = toPivot <= fork.threshold() ? 0 : 1;
        bothSides =
            !pivots.skipsFarSide(
                pivots.transform(toPivot),
                pivots.transform(fork.threshold()),
                pivots.transform(radius));
      }
      visit(region.sides().get(near));
      if (bothSides) {
        visit(region.sides().get(1 - near));
      }
    }
  }

  private boolean isInReach(Region region) {
    if (region.box().isEmpty()) {
      return false;
    }
    if (spec.space().binwise() == null) {
      return true;
    }
    evaluations++;
    return region.box().key(spec.space(), coordinates) <= reach;
  }
}
