package org.vantageknn.internal.search;

import java.util.Arrays;
import org.vantageknn.internal.distance.Rows;
import org.vantageknn.internal.distance.Space;
import org.vantageknn.internal.filter.Candidates;
import org.vantageknn.internal.filter.Query;
import org.vantageknn.internal.filter.RowFilter;
import org.vantageknn.internal.filter.Scratch;
import org.vantageknn.internal.tree.VpTree;

/**
 * TriGen 0's radius: the k-th best of min(d(x, q), d(q, x)). It scans each bucket in both
 * directions, and passes the forward one on to the collector, which still ranks by the distance
 * itself.
 */
final class SymmetrisedRadius implements Candidates {
  private final VpTree tree;
  private final Collector collector;
  private final Query mirrored;
  private final RowFilter.Scanner mirror;
  private final KthSmallest smallest;
  private final float[] row;

  /** The smaller upper bound of each row in the bucket being scanned. */
  private final double[] uppers;

  private double key;
  private boolean forward;

  SymmetrisedRadius(VpTree tree, int k, Collector collector, Scratch scratch) {
    this.tree = tree;
    this.collector = collector;
    VpTree reversed = tree.reversed();
    mirrored = new Query(reversed.space(), tree.dim());
    mirror = reversed.filters().rows().newScanner(mirrored, scratch);
    smallest = new KthSmallest(k);
    row = scratch.row;
    uppers = new double[tree.largestBucket()];
  }

  /** Follows the collector's own start. */
  void start(Rows queries, int number) {
    mirrored.set(queries, number);
    mirror.prepare();
    smallest.clear();
    key = collector.radius();
  }

  double key() {
    return key;
  }

  void scan(int bucket) {
    int rows = tree.splits().size(bucket);
    Arrays.fill(uppers, 0, rows, Double.POSITIVE_INFINITY);
    forward = true;
    collector.scan(bucket, this);
    forward = false;
    mirror.scan(bucket, this);
    collector.count(rows);
    for (int i = 0; i < rows; i++) {
      if (uppers[i] < key) {
        key = Math.min(key, smallest.add(uppers[i]));
      }
    }
    key = Math.min(key, collector.radius());
  }

  @Override
  public int k() {
    return collector.k();
  }

  @Override
  public double radius() {
    return forward ? collector.radius() : key;
  }

  @Override
  public void offer(int bucket, int index, double lower, double upper) {
    if (forward) {
      collector.offer(bucket, index, lower, upper);
    }
    uppers[index] = Math.min(uppers[index], upper);
  }

  @Override
  public void rescore(int bucket, int index) {
    if (forward) {
      collector.rescore(bucket, index);
    }
    Space space = tree.space();
    tree.filters().rows().copyRow(bucket, index, row);
    double distance = forward ? space.between(row, mirrored.row) : space.between(mirrored.row, row);
    uppers[index] = Math.min(uppers[index], space.keyAbove(distance));
  }
}
