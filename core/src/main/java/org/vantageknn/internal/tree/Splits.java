package org.vantageknn.internal.tree;

import org.vantageknn.internal.distance.Rows;

/**
 * A VP-tree's binary structure in flat arrays. Nodes are numbered in preorder, and buckets from
 * left to right. A reference is a node's number, or the complement of a bucket's.
 */
public final class Splits {
  /** Where each bucket begins among the rows in tree order, and where the last one ends. */
  final int[] starts;

  /** The inner and the outer child of each node in turn. */
  final int[] children;

  /** Empty for corner pivots, which a search has no use for once the boxes are drawn. */
  final double[] medians;

  final Rows pivots;

  Splits(int[] starts, int[] children, double[] medians, Rows pivots) {
    this.starts = starts;
    this.children = children;
    this.medians = medians;
    this.pivots = pivots;
  }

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

  public float[] copyPivot(int node, float[] out) {
    return pivots.copy(node, out);
  }

  public int buckets() {
    return starts.length - 1;
  }

  public int start(int bucket) {
    return starts[bucket];
  }

  public int size(int bucket) {
    return starts[bucket + 1] - starts[bucket];
  }
}
