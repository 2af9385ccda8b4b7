package org.vantageknn.internal.walk;

import java.util.Arrays;
import org.vantageknn.internal.collect.Candidates;
import org.vantageknn.internal.collect.Collectors;
import org.vantageknn.internal.collect.KthSmallest;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.RowDistance;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.scan.Query;
import org.vantageknn.internal.scan.Scanner;
import org.vantageknn.internal.tree.VpTree;

/**
 * TriGen 0's radius: the k-th best of min(d(x, q), d(q, x)). It scans each bucket in both
 * directions, and passes the forward one on to the collector, which still ranks by the distance
 * itself.
 */
final class SymmetrisedRadius implements Candidates {
  private final VpTree tree;
  private final Collectors collectors;
  private final Scanner forwardScanner;
  private final Scanner reverseScanner;
  private final Query reverseQuery;
  private final RowDistance forwardDistance;
  private final RowDistance reverseDistance;
  private final KthSmallest smallest;

  /** The smaller upper bound of each row in the bucket being scanned, which starts at first. */
  private final double[] uppers;

  private int first;
  private Rows queryRow = Rows.NONE;
  private double key;
  private boolean forward;

  SymmetrisedRadius(VpTree tree, Scanner scanner, Collectors collectors, int k) {
    this.tree = tree;
    this.collectors = collectors;
    DistanceSpec reversed = tree.distanceSpec().reversed();
    forwardScanner = scanner;
    reverseScanner = tree.reversedTiles().scanner(1);
    reverseQuery = tree.newQuery(reversed);
    forwardDistance = new RowDistance(tree.distanceSpec());
    reverseDistance = new RowDistance(reversed);
    smallest = new KthSmallest(k);
    uppers = new double[tree.splits().largestBucket()];
  }

  /** To be called after the collector has started on the one query in these rows. */
  void start(Rows query) {
    queryRow = query;
    reverseQuery.set(query, 0);
    reverseScanner.setQuery(0, reverseQuery);
    smallest.clear();
    key = collectors.maxKey(0);
  }

  double symmetrisedKey() {
    return key;
  }

  void scan(int bucket) {
    first = tree.splits().start(bucket);
    int rows = tree.splits().size(bucket);
    Arrays.fill(uppers, 0, rows, Double.POSITIVE_INFINITY);
    forward = true;
    forwardScanner.scan(bucket, PivotWalk.ONE, 1, this);
    forward = false;
    reverseScanner.scan(bucket, PivotWalk.ONE, 1, this);
    collectors.count(0, rows);
    for (int i = 0; i < rows; i++) {
      if (uppers[i] < key && collectors.of(0).accepts(first + i)) {
        key = Math.min(key, smallest.add(uppers[i]));
      }
    }
    key = Math.min(key, collectors.maxKey(0));
  }

  @Override
  public double maxKey(int query) {
    return forward ? collectors.maxKey(query) : key;
  }

  @Override
  public void offer(int query, int row, double lower, double upper) {
    if (upper == Double.POSITIVE_INFINITY) {
      rescore(query, row);
      return;
    }
    if (forward) {
      collectors.offer(query, row, lower, upper);
    }
    uppers[row - first] = Math.min(uppers[row - first], upper);
  }

  @Override
  public void rescore(int query, int row) {
    if (forward) {
      collectors.rescore(query, row);
    }
    RowDistance distance = forward ? forwardDistance : reverseDistance;
    double upper = distance.spec().maxKey(distance.between(tree.rows(), row, queryRow, 0));
    uppers[row - first] = Math.min(uppers[row - first], upper);
  }
}
