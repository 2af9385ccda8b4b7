package org.vantageknn.internal.tree;

import java.util.stream.IntStream;
import org.vantageknn.internal.rows.Rows;

/**
 * A VP-tree's binary structure in flat arrays. Nodes are numbered in preorder, and buckets from
 * left to right. A reference is a node's number, or the complement of a bucket's.
 *
 * @param starts where each bucket begins among the stored rows, and where the last one ends
 * @param children the inner and the outer child of each node in turn
 * @param medians each node's median; empty for corner pivots, whose trees are searched by boxes
 */
public record Splits(int[] starts, int[] children, double[] medians, Rows pivots) {

  public int root() {
    return children.length == 0 ? ~0 : 0;
  }

  public int inner(int node) {
    return children[2 * node];
  }

  public int outer(int node) {
    return children[2 * node + 1];
  }

  public double median(int node) {
    return medians[node];
  }

  public int buckets() {
    return starts.length - 1;
  }

  public int largestBucket() {
    return IntStream.range(0, buckets()).map(this::size).max().orElseThrow();
  }

  public int start(int bucket) {
    return starts[bucket];
  }

  public int size(int bucket) {
    return starts[bucket + 1] - starts[bucket];
  }
}
