package org.vantageknn.internal.search;

import java.util.ArrayList;
import java.util.List;
import org.vantageknn.internal.filter.BoxFilter;
import org.vantageknn.internal.filter.Scratch;
import org.vantageknn.internal.kernel.Kernels;
import org.vantageknn.internal.prune.BoxPruning;
import org.vantageknn.internal.tree.BoxTree;
import org.vantageknn.internal.tree.VpTree;

/**
 * Finishes many queries in one pass over the tree. At each box it keeps the queries that still need
 * it, so a tile is read from memory once and serves them all from cache.
 */
final class Sweep {
  private static final int FANOUT = Kernels.FANOUT;

  private final VpTree tree;
  private final BoxTree boxTree;
  private final BoxFilter boxes;
  private final BoxPruning pruning;
  private final int capacity;
  private final Scratch scratch;
  private final List<Collector> collectors = new ArrayList<>();
  private final List<Level> levels = new ArrayList<>();
  private final Appointments appointments;

  /** For each query that has joined, the bound above which it skips a box. */
  private final float[] limits;

  private int joined;

  /** The queries that enter a node, and their bounds for its children, child by child. */
  private static final class Level {
    int[] queries = new int[0];
    float[] bounds = new float[0];
  }

  Sweep(VpTree tree, BoxPruning pruning, int capacity, Scratch scratch) {
    this.tree = tree;
    this.pruning = pruning;
    this.capacity = capacity;
    this.scratch = scratch;
    boxTree = tree.boxTree();
    boxes = tree.filters().boxes();
    appointments = new Appointments(boxTree.nodes() * FANOUT);
    limits = new float[capacity];
  }

  /** The collector for the next query. It is handed out again unless that query joins. */
  Collector nextCollector(int k) {
    if (joined == collectors.size()) {
      collectors.add(new Collector(tree, k, scratch));
    }
    return collectors.get(joined);
  }

  /** Takes over the last query, with the boxes that it has yet to enter; returns whether full. */
  boolean join(Frontier frontier) {
    updateLimit(joined);
    for (int entry = 0; entry < frontier.entryCount(); entry++) {
      if (frontier.bound(entry) <= limits[joined]) {
        appointments.add(frontier.slot(entry), joined, frontier.bound(entry));
      }
    }
    return ++joined == capacity || appointments.isFull();
  }

  void run(Answers answers) {
    if (joined == 0) {
      return;
    }
    visit(boxTree.root(), 0, 0);
    for (int query = 0; query < joined; query++) {
      collectors.get(query).finish(answers);
    }
    appointments.clear();
    joined = 0;
  }

  private void visit(int node, int depth, int count) {
    Level level = level(depth);
    int[] passing = level(depth + 1).queries;
    bound(node, level, count);
    for (int index = 0; index < boxTree.childCount(node); index++) {
      int slot = node * FANOUT + index;
      int passed = select(level, index * count, count, passing);
      passed = appointments.takeWithin(slot, limits, passing, passed);
      int child = boxTree.child(slot);
      if (child >= 0) {
        visit(child, depth + 1, passed);
      } else {
        scan(~child, passing, passed);
      }
    }
  }

  private void bound(int node, Level level, int count) {
    if (pruning.stretch() == 0) {
      return;
    }
    int children = boxTree.childCount(node);
    for (int i = 0; i < count; i++) {
      Collector collector = collectors.get(level.queries[i]);
      boxes.bound(collector.query, node, scratch);
      collector.count(children);
      for (int index = 0; index < children; index++) {
        level.bounds[index * count + i] = scratch.bounds[index];
      }
    }
  }

  private int select(Level level, int from, int count, int[] passing) {
    int passed = 0;
    for (int i = 0; i < count; i++) {
      int query = level.queries[i];
      passing[passed] = query;
      passed += level.bounds[from + i] > limits[query] ? 0 : 1;
    }
    return passed;
  }

  private void scan(int bucket, int[] queries, int count) {
    for (int i = 0; i < count; i++) {
      Collector collector = collectors.get(queries[i]);
      double radius = collector.radius();
      collector.scan(bucket, collector);
      if (collector.radius() < radius) {
        updateLimit(queries[i]);
      }
    }
  }

  private void updateLimit(int query) {
    Collector collector = collectors.get(query);
    limits[query] = (float) pruning.reach(boxes.limit(collector.query, collector.radius()));
  }

  private Level level(int depth) {
    if (depth == levels.size()) {
      levels.add(new Level());
    }
    Level level = levels.get(depth);
    if (level.queries.length <= joined) {
      level.queries = new int[joined + 1];
      level.bounds = new float[joined * FANOUT];
    }
    return level;
  }
}
