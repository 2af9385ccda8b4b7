package org.vantageknn.internal.walk;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.vantageknn.internal.bound.BoxBounds;
import org.vantageknn.internal.collect.Collectors;
import org.vantageknn.internal.kernel.Kernels;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.scan.Query;
import org.vantageknn.internal.tree.BoxTree;
import org.vantageknn.internal.tree.Plan;

/**
 * Names the buckets whose boxes are within a query's radius.
 *
 * <p>A query first descends to its <i>home</i>, the bucket that is likeliest to hold its
 * neighbours. On the way back up it <i>sweeps</i> ever larger subtrees, so that it meets the far
 * buckets with a small radius. The whole batch moves together, and splits up as its queries' paths
 * do.
 *
 * <p>The path from the root is an explicit stack. The JIT takes seconds over a recursive version.
 */
final class BoxOrder extends BucketOrder {
  private static final int FANOUT = Kernels.FANOUT;

  /**
   * Subtrees of up to this many buckets are swept on the way up. Larger ones wait for the sweep of
   * the whole tree, in which more queries share each tile.
   */
  private static final int MOST_SWEPT_EARLY = 512;

  private final BoxTree tree;
  private final Plan plan;

  /**
   * One over the stretch. Approximate search skips a box whose bound exceeds this share of the
   * limit.
   */
  private final float shrink;

  private final Collectors collectors;
  private final BoxBounds boxBounds;
  private final int capacity;
  private final List<Level> levels = new ArrayList<>();
  private int depth;
  private final float[] bounds = new float[Kernels.FANOUT];

  /** For each query, the range of buckets in which its home lies. */
  private final int[] homeFrom;

  private final int[] homeTo;

  /** For each query, the range of buckets that it has dealt with. */
  private final int[] doneFrom;

  private final int[] doneTo;

  /** The state of the node in hand at one depth of the tree. */
  private final class Level {
    int node;

    /** The queries that came to this node. */
    int[] arrivals = {};

    int arrivalCount;

    /** Whether their homes are under this node, and whether they are still on their way there. */
    boolean aboveHomes;

    boolean descending;
    int nextChild;

    /** For each child, the queries that go on to it, and the bound of each. */
    final int[][] queries = new int[FANOUT][capacity];

    final float[][] childBounds = new float[FANOUT][capacity];
    final int[] counts = new int[FANOUT];

    /** Each query's bounds from its way down, which its sweep of this node uses again. */
    final float[] saved = new float[FANOUT * capacity];

    void add(int child, int slot, float bound) {
      queries[child][counts[child]] = slot;
      childBounds[child][counts[child]++] = bound;
    }
  }

  BoxOrder(BoxTree tree, Plan plan, PrunerSetting setting, Collectors collectors, int capacity) {
    this.tree = tree;
    this.plan = plan;
    shrink = (float) (1 / setting.stretch());
    this.collectors = collectors;
    this.capacity = capacity;
    boxBounds = tree.boxes().bounds(capacity);
    homeFrom = new int[capacity];
    homeTo = new int[capacity];
    doneFrom = new int[capacity];
    doneTo = new int[capacity];
  }

  @Override
  void setQuery(int slot, Query query) {
    boxBounds.setQuery(slot, query);
    doneFrom[slot] = 0;
    doneTo[slot] = 0;
    // Among peaked rows, boxes high in the tree overlap too much to show the way.
    int group = plan.groups().length == 0 ? -1 : groupOf(query);
    homeFrom[slot] = group < 0 ? 0 : plan.firstBucket(group);
    homeTo[slot] = group < 0 ? Integer.MAX_VALUE : plan.firstBucket(group + 1);
  }

  private int groupOf(Query query) {
    int highest = query.highestBut(-1);
    return plan.groupOf(highest, query.highestBut(highest));
  }

  @Override
  void start(int[] slots, int size) {
    depth = -1;
    enter(tree.root(), slots, size, true);
  }

  @Override
  boolean next() {
    while (depth >= 0) {
      Level level = levels.get(depth);
      if (level.nextChild == tree.childCount(level.node)) {
        sweepOrLeave(level);
        continue;
      }
      int child = level.nextChild++;
      int reference = tree.child(level.node * FANOUT + child);
      queries = level.queries[child];
      count = keepWithinRadius(level, child);
      if (count > 0 && reference >= 0) {
        enter(reference, queries, count, level.descending);
      } else if (count > 0) {
        bucket = ~reference;
        markDone(queries, level.descending ? count : 0, bucket, bucket + 1);
        return true;
      }
    }
    return false;
  }

  private void enter(int node, int[] arrivals, int arrivalCount, boolean descending) {
    if (++depth == levels.size()) {
      levels.add(new Level());
    }
    Level level = levels.get(depth);
    level.node = node;
    level.arrivals = arrivals;
    level.arrivalCount = arrivalCount;
    level.aboveHomes = descending;
    level.descending = descending;
    level.nextChild = 0;
    Arrays.fill(level.counts, 0);
    for (int i = 0; i < arrivalCount; i++) {
      int slot = arrivals[i];
      boxBounds.bound(node, slot, bounds);
      collectors.count(slot, tree.childCount(node));
      if (descending) {
        chooseChild(node, slot, level);
      } else {
        addToChildren(node, slot, bounds, 0, level);
      }
    }
  }

  /** Called when a level has been through its children. */
  private void sweepOrLeave(Level level) {
    int first = tree.firstBucket(level.node * FANOUT);
    int end = tree.endBucket(level.node * FANOUT + tree.childCount(level.node) - 1);
    if (level.descending && (depth == 0 || end - first <= MOST_SWEPT_EARLY)) {
      level.descending = false;
      level.nextChild = 0;
      Arrays.fill(level.counts, 0);
      for (int i = 0; i < level.arrivalCount; i++) {
        int slot = level.arrivals[i];
        addToChildren(level.node, slot, level.saved, slot * FANOUT, level);
      }
      return;
    }
    if (level.aboveHomes && !level.descending) {
      markDone(level.arrivals, level.arrivalCount, first, end);
    }
    depth--;
  }

  /** Sends a query on to the nearest child that may be its home. */
  private void chooseChild(int node, int slot, Level level) {
    System.arraycopy(bounds, 0, level.saved, slot * FANOUT, FANOUT);
    int best = -1;
    for (int child = 0; child < tree.childCount(node); child++) {
      int at = node * FANOUT + child;
      if (tree.firstBucket(at) < homeTo[slot]
          && tree.endBucket(at) > homeFrom[slot]
          && (best < 0 || bounds[child] < bounds[best])) {
        best = child;
      }
    }
    if (best >= 0) {
      level.add(best, slot, bounds[best]);
    }
  }

  private void addToChildren(int node, int slot, float[] from, int offset, Level level) {
    float limit = limit(slot);
    int within = 0;
    for (int child = 0; child < FANOUT; child++) {
      within |= (from[offset + child] <= limit ? 1 : 0) << child;
    }
    for (within &= (1 << tree.childCount(node)) - 1; within != 0; within &= within - 1) {
      int child = Integer.numberOfTrailingZeros(within);
      int at = node * FANOUT + child;
      if (tree.firstBucket(at) < doneFrom[slot] || tree.endBucket(at) > doneTo[slot]) {
        level.add(child, slot, from[offset + child]);
      }
    }
  }

  /** Radii may have shrunk since the queries were listed for a child. Returns how many remain. */
  private int keepWithinRadius(Level level, int child) {
    int[] slots = level.queries[child];
    int kept = 0;
    for (int i = 0; i < level.counts[child]; i++) {
      int slot = slots[i];
      slots[kept] = slot;
      kept += level.childBounds[child][i] <= limit(slot) ? 1 : 0;
    }
    return kept;
  }

  private float limit(int slot) {
    return boxBounds.limit(slot, collectors.maxKey(slot)) * shrink;
  }

  private void markDone(int[] slots, int size, int from, int to) {
    for (int i = 0; i < size; i++) {
      doneFrom[slots[i]] = from;
      doneTo[slots[i]] = to;
    }
  }
}
