package org.vantageknn.internal.search;

import java.util.function.IntToDoubleFunction;
import org.vantageknn.internal.distance.Rows;
import org.vantageknn.internal.filter.BoxFilter;
import org.vantageknn.internal.filter.Scratch;
import org.vantageknn.internal.prune.BoxPruning;
import org.vantageknn.internal.tree.BoxTree;
import org.vantageknn.internal.tree.VpTree;

/**
 * Search by bounding boxes, in two phases. Each query first takes its nearest boxes, best first,
 * while they keep shrinking its radius. With few bins that is usually the whole search; otherwise
 * it gives a tight radius, and what is left joins a {@link Sweep} in which the batch shares each
 * tile.
 */
final class BoxWalk implements TreeSearch {

  /** The most nodes and buckets that a query visits alone, besides those it takes to see k rows. */
  private static final int BUDGET = 96;

  /** A query leaves the rest to the sweep after this many buckets that hardly shrank its radius. */
  private static final int PATIENCE = 6;

  private static final double HARDLY = 0.9;

  private final BoxTree boxTree;
  private final BoxFilter boxes;
  private final BoxPruning pruning;
  private final int k;
  private final int budget;
  private final Scratch scratch;
  private final Frontier frontier;
  private final Sweep sweep;

  BoxWalk(VpTree tree, BoxPruning pruning, int k) {

    this.pruning = pruning;
    this.k = k;
    boxTree = tree.boxTree();
    boxes = tree.filters().boxes();
    budget = BUDGET + 2 * k / tree.largestBucket();
    scratch = new Scratch(tree.dim(), tree.largestBucket());
    frontier = new Frontier(budget + 1);
    sweep = new Sweep(tree, pruning, TreeSearch.batchSize(tree.dim(), k), scratch);
  }

  @Override
  public void search(Rows queries, IntToDoubleFunction limits, Answers answers) {
    for (int i = 0; i < queries.count(); i++) {
      Collector collector = sweep.nextCollector(k);
      collector.start(queries, i, limits.applyAsDouble(i));
      if (searchAlone(collector)) {
        collector.finish(answers);
      } else if (sweep.join(frontier)) {
        sweep.run(answers);
      }
    }
    sweep.run(answers);
  }

  /** Returns whether the search is complete; if not, the frontier holds the rest of it. */
  private boolean searchAlone(Collector collector) {
    frontier.clear();
    open(collector, boxTree.root());
    double radius = collector.radius();
    float limit = (float) pruning.reach(boxes.limit(collector.query, radius));
    int fruitless = 0;
    for (int visits = 0; frontier.hasWithin(limit); visits++) {
      if (visits == budget || fruitless == PATIENCE) {
        return false;
      }
      int child = boxTree.child(frontier.take());
      if (child >= 0) {
        open(collector, child);
        continue;
      }
      collector.scan(~child, collector);
      fruitless = collector.radius() <= HARDLY * radius && radius > 0 ? 0 : fruitless + 1;
      if (collector.radius() < radius) {
        radius = collector.radius();
        limit = (float) pruning.reach(boxes.limit(collector.query, radius));
      }
    }
    return true;
  }

  private void open(Collector collector, int node) {
    boxes.bound(collector.query, node, scratch);
    collector.count(boxTree.childCount(node));
    frontier.add(node, scratch.bounds, boxTree.childCount(node));
  }
}
