package org.vantageknn.internal.search;

import org.vantageknn.internal.distance.Rows;
import org.vantageknn.internal.distance.Space;
import org.vantageknn.internal.filter.Candidates;
import org.vantageknn.internal.filter.Query;
import org.vantageknn.internal.filter.RowFilter;
import org.vantageknn.internal.filter.Scratch;
import org.vantageknn.internal.tree.Copies;
import org.vantageknn.internal.tree.VpTree;

/**
 * One query's search in one tree: its scanner, its radius and its best rows.
 *
 * <p>The radius shrinks by the filter's upper bounds alone. Distances are computed in double
 * precision at the end, for the few candidates whose lower bound is still within it.
 */
final class Collector implements Candidates {
  final Query query;

  private final VpTree tree;
  private final int k;
  private final Space space;
  private final RowFilter.Scanner scanner;
  private final float[][] rows;
  private final double[] distances;
  private final double[] terms;
  private final KthSmallest upperBounds;
  private final TopK best;
  private final int[] buckets;
  private final int[] indices;
  private final int[] entries;
  private final double[] lowerBounds;
  private int waiting;
  private int number;
  private double maxDistance;
  private double radius;
  private long evaluations;

  Collector(VpTree tree, int k, Scratch scratch) {
    this.tree = tree;
    this.k = k;
    space = tree.space();
    query = new Query(space, tree.dim());
    scanner = tree.filters().rows().newScanner(query, scratch);
    rows = scratch.group;
    distances = new double[rows.length];
    terms = scratch.terms;
    upperBounds = new KthSmallest(k);
    best = new TopK(k);
    buckets = new int[2 * k + 64];
    indices = new int[buckets.length];
    entries = new int[rows.length];
    lowerBounds = new double[buckets.length];
  }

  void start(Rows queries, int queryNumber, double limit) {
    number = queryNumber;
    maxDistance = limit;
    radius = space.keyAbove(limit);
    waiting = 0;
    evaluations = 0;
    upperBounds.clear();
    best.clear();
    query.set(queries, queryNumber);
    scanner.prepare();
  }

  /** Scans a bucket into this collector, or into a receiver that passes the rows on to it. */
  void scan(int bucket, Candidates receiver) {
    evaluations += tree.splits().size(bucket);
    scanner.scan(bucket, receiver);
  }

  void count(long comparisons) {
    evaluations += comparisons;
  }

  @Override
  public int k() {
    return k;
  }

  @Override
  public double radius() {
    return radius;
  }

  @Override
  public void offer(int bucket, int index, double lower, double upper) {
    if (lower > radius) {
      return;
    }
    if (waiting == buckets.length) {
      makeRoom();
    }
    buckets[waiting] = bucket;
    indices[waiting] = index;
    lowerBounds[waiting++] = lower;
    if (upper < radius) {
      double kth = upperBounds.add(upper);
      radius = kth < radius ? kth : radius;
    }
  }

  private void makeRoom() {
    dropHopeless();
    if (waiting > buckets.length * 3 / 4) {
      // The bounds cannot tell these apart.
      rescoreWaiting();
      tighten();
    }
  }

  private void dropHopeless() {
    int kept = 0;
    for (int i = 0; i < waiting; i++) {
      double lower = lowerBounds[i];
      buckets[kept] = buckets[i];
      indices[kept] = indices[i];
      lowerBounds[kept] = lower;
      kept += lower <= radius ? 1 : 0;
    }
    waiting = kept;
  }

  private void rescoreWaiting() {
    // One step at a time for a group of rows lets their cache misses and their arithmetic overlap.
    for (int first = 0; first < waiting; first += rows.length) {
      int count = Math.min(rows.length, waiting - first);
      for (int i = 0; i < count; i++) {
        entries[i] = entry(buckets[first + i], indices[first + i]);
      }
      for (int i = 0; i < count; i++) {
        tree.filters().rows().copyRow(buckets[first + i], indices[first + i], rows[i]);
      }
      for (int i = 0; i < count; i++) {
        distances[i] = space.between(rows[i], query.row, terms);
      }
      for (int i = 0; i < count; i++) {
        rank(distances[i], entries[i]);
      }
    }
    waiting = 0;
  }

  @Override
  public void rescore(int bucket, int index) {
    tree.filters().rows().copyRow(bucket, index, rows[0]);
    if (rank(space.between(rows[0], query.row, terms), entry(bucket, index))) {
      tighten();
    }
  }

  private void tighten() {
    radius = Math.min(radius, space.keyAbove(best.worst()));
  }

  private int entry(int bucket, int index) {
    return tree.copies().entry(tree.splits().start(bucket) + index);
  }

  /** Returns whether its distance made a row one of the best. */
  private boolean rank(double distance, int entry) {
    if (distance > maxDistance || distance > best.worst()) {
      return false;
    }

    Copies copies = tree.copies();
    int kept = 0;
    while (kept < copies.count(entry) && best.offer(distance, copies.position(entry, kept))) {
      kept++;
    }
    return kept > 0;
  }

  void finish(Answers answers) {
    dropHopeless();
    rescoreWaiting();
    answers.counts[number] = best.drain(answers.distances, answers.positions, number * answers.k());
    answers.evaluations[number] = evaluations;
  }
}
