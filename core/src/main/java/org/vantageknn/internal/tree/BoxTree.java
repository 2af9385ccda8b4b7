package org.vantageknn.internal.tree;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.vantageknn.internal.bound.Box;
import org.vantageknn.internal.bound.NodeBoxes;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.kernel.Kernels;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.scan.Tiles;

/**
 * A tree's binary levels gathered into nodes of up to {@link Kernels#FANOUT} children, with a box
 * around each child. A child is known by its <i>slot</i>, {@code node * FANOUT + index}.
 */
public final class BoxTree {
  private static final int FANOUT = Kernels.FANOUT;

  private final int[] counts;

  /** For each slot a node, or the complement of a bucket; and the range of buckets under it. */
  private final int[] children;

  private final int[] firstBuckets;
  private final int[] endBuckets;
  private final NodeBoxes boxes;

  private record Child(int reference, int firstBucket, int endBucket, Box box) {}

  /** The rows are in tree order. */
  BoxTree(DistanceSpec spec, Splits splits, Rows rows, Tiles tiles, Threads threads) {
    Box[] ofBuckets = new Box[splits.buckets()];
    threads.runOverValues(
        ofBuckets.length,
        rows.dim() * (rows.count() / ofBuckets.length),
        (from, to) -> {
          for (int bucket = from; bucket < to; bucket++) {
            ofBuckets[bucket] =
                Box.around(
                    spec,
                    rows,
                    rows.dim(),
                    spec.sketchWidth(rows.dim()),
                    splits.start(bucket),
                    splits.start(bucket + 1));
          }
        });
    List<List<Child>> nodes = new ArrayList<>();
    // A binary node's children have higher numbers, so this works from the buckets up.
    Map<Integer, List<Child>> gathered = new HashMap<>();
    for (int bucket = 0; bucket < ofBuckets.length; bucket++) {
      gathered.put(~bucket, List.of(new Child(~bucket, bucket, bucket + 1, ofBuckets[bucket])));
    }
    for (int node = ofBuckets.length - 2; node >= 0; node--) {
      List<Child> inner = requireNonNull(gathered.remove(splits.inner(node)));
      List<Child> outer = requireNonNull(gathered.remove(splits.outer(node)));
      gathered.put(node, gather(inner, outer, nodes));
    }
    addNode(requireNonNull(gathered.get(splits.root())), nodes);
    counts = new int[nodes.size()];
    children = new int[counts.length * FANOUT];
    firstBuckets = new int[children.length];
    endBuckets = new int[children.length];
    List<Box[]> ofNodes = new ArrayList<>();
    for (int node = 0; node < counts.length; node++) {
      counts[node] = nodes.get(node).size();
      ofNodes.add(new Box[counts[node]]);
      for (int i = 0; i < counts[node]; i++) {
        Child child = nodes.get(node).get(i);
        children[node * FANOUT + i] = child.reference;
        firstBuckets[node * FANOUT + i] = child.firstBucket;
        endBuckets[node * FANOUT + i] = child.endBucket;
        ofNodes.get(node)[i] = child.box;
      }
    }
    boxes = new NodeBoxes(spec, ofNodes, tiles.totals(), threads);
  }

  /**
   * Joins two lists of children. It makes a node only on overflow, so each is at least half full.
   */
  private static List<Child> gather(
      List<Child> first, List<Child> second, List<List<Child>> nodes) {
    List<Child> inner = first;
    List<Child> outer = second;
    while (inner.size() + outer.size() > FANOUT) {
      if (inner.size() >= outer.size()) {
        inner = List.of(addNode(inner, nodes));
      } else {
        outer = List.of(addNode(outer, nodes));
      }
    }
    List<Child> both = new ArrayList<>(inner);
    both.addAll(outer);
    return both;
  }

  private static Child addNode(List<Child> children, List<List<Child>> nodes) {
    Box box = new Box(children.get(0).box.dim());
    for (Child child : children) {
      box.add(child.box);
    }
    nodes.add(children);
    int endBucket = children.get(children.size() - 1).endBucket;
    return new Child(nodes.size() - 1, children.get(0).firstBucket, endBucket, box);
  }

  public NodeBoxes boxes() {
    return boxes;
  }

  public int root() {
    return counts.length - 1;
  }

  public int childCount(int node) {
    return counts[node];
  }

  public int child(int slot) {
    return children[slot];
  }

  public int firstBucket(int slot) {
    return firstBuckets[slot];
  }

  public int endBucket(int slot) {
    return endBuckets[slot];
  }
}
