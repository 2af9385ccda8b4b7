package org.vantageknn.internal.tree;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.rows.RowsBuilder;
import org.vantageknn.internal.rows.Selection;

/**
 * Splits rows again and again, down to buckets. Each node seeds its random choices from its own
 * range, so the tree is the same whichever thread splits it.
 */
final class Splitter {
  /** The top of the tree is split on one thread, until there are about so many subtrees. */
  private static final int SUBTREES = 16;

  private final TreeSpec spec;
  private final int[] order;
  private final int bucketSize;
  private final double[] keys;

  private final RowsBuilder pivots;
  private int[] starts = {};
  private int[] children = {};
  private double[] medians = {};
  private int buckets;
  private int nodes;

  /** It leaves the rows that {@code order} lists in tree order. */
  Splitter(TreeSpec spec, Rows rows, int[] order) {
    this.spec = spec;
    this.order = order;
    bucketSize = spec.rowsPerBucket();
    keys = new double[order.length];
    pivots = new RowsBuilder(rows.dim(), rows.isSparse());
  }

  Splits split(Node root, Threads threads) {
    List<Node> subtrees = splitDownTo(Math.max(bucketSize, order.length / SUBTREES), List.of(root));
    threads.run(
        subtrees.size(),
        1 + subtrees.size() / (4 * SUBTREES),
        (from, to) -> splitDownTo(bucketSize, subtrees.subList(from, to)));
    int leaves = countBuckets(root);
    starts = new int[leaves + 1];
    starts[leaves] = order.length;
    children = new int[2 * (leaves - 1)];
    medians = new double[spec.pivots() == PivotKind.CORNER ? 0 : leaves - 1];
    flatten(root);
    return new Splits(starts, children, medians, pivots.build());
  }

  /** Splits some subtrees until no leaf has more than so many rows, and returns the leaves. */
  private List<Node> splitDownTo(int mostRows, List<Node> subtrees) {
    List<Node> leaves = new ArrayList<>();
    Deque<Node> pending = new ArrayDeque<>(subtrees);
    while (!pending.isEmpty()) {
      Node node = pending.pop();
      if (node.cut != null && node.size() > mostRows) {
        cutInTwo(node, node.cut);
      }
      if (node.inner == null || node.outer == null) {
        leaves.add(node);
      } else {
        pending.push(node.outer);
        pending.push(node.inner);
      }
    }
    return leaves;
  }

  private void cutInTwo(Node node, Cut cut) {
    long range = (long) node.from << 32 | node.to;
    SplittableRandom random = new SplittableRandom(31 * spec.seed() + range);
    Cut.Choice choice = cut.measure(order, node.from, node.to, keys, random);
    int middle =
        node.from
            + (choice.pivot() != null ? node.size() / 2 : wholeBuckets(node, choice.lowerShare()));
    Selection.select(keys, order, node.from, node.to, middle);
    node.cut = null;
    node.pivot = choice.pivot();
    node.median = keys[middle];
    node.inner = new Node(node.from, middle, cut);
    node.outer = new Node(middle, node.to, cut);
  }

  /** About a share of a node's rows, in whole buckets, so that tiles are full. */
  private int wholeBuckets(Node node, double share) {
    long count = Math.max(1, Math.round(share * node.size() / bucketSize));
    return (int) Math.min(count, (node.size() - 1) / bucketSize) * bucketSize;
  }

  private static int countBuckets(Node node) {
    return node.inner == null || node.outer == null
        ? 1
        : countBuckets(node.inner) + countBuckets(node.outer);
  }

  /** Numbers a subtree as {@link Splits} describes, and returns the reference to it. */
  private int flatten(Node node) {
    if (node.inner == null || node.outer == null) {
      starts[buckets] = node.from;
      return ~buckets++;
    }
    int number = nodes++;
    if (node.pivot != null) {
      medians[number] = node.median;
      pivots.addAll(node.pivot.rows());
    }
    children[2 * number] = flatten(node.inner);
    children[2 * number + 1] = flatten(node.outer);
    return number;
  }
}
