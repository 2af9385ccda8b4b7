package org.vantageknn.internal.collect;

import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.RowDistance;
import org.vantageknn.internal.rows.Copies;
import org.vantageknn.internal.rows.RowStore;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.spi.Answers;

/**
 * Keeps one query's k best rows, however they are found. It is reused from query to query.
 *
 * <p>The radius shrinks by the upper bounds of accepted rows. Exact distances are computed at the
 * end, for the few candidates whose lower bound is still within it. They all come from {@link
 * RowDistance}, so an answer does not depend on how its rows were found.
 */
public final class Collector {
  private final RowStore data;
  private final Copies copies;
  private final RowDistance exact;
  private final DistanceSpec spec;
  private final KthSmallest upperBounds;
  private final TopK best;

  /** The candidates that wait for their exact distance, and a lower bound on the key of each. */
  private final int[] rows;

  private final double[] lowerBounds;
  private int waiting;

  private Rows queries = Rows.NONE;
  private int index;
  private int number;
  private Acceptance acceptance = Acceptance.ALL;
  private double maxDistance;
  private double maxKey;
  private long evaluations;

  /** Collectors on one thread may share their {@link RowDistance}. */
  public Collector(RowStore data, Copies copies, int k, RowDistance exact) {
    this.data = data;
    this.copies = copies;
    this.exact = exact;
    spec = exact.spec();
    upperBounds = new KthSmallest(k);
    best = new TopK(k);
    rows = new int[2 * k + 32];
    lowerBounds = new double[rows.length];
  }

  /**
   * Begins a query, which is row {@code index} of some rows that are laid out as the data are.
   *
   * @param number the query's number for the acceptance and in the answers
   */
  public void start(
      Rows queries, int index, int number, double maxDistance, Acceptance acceptance) {
    this.queries = queries;
    this.index = index;
    this.number = number;
    this.maxDistance = maxDistance;
    this.acceptance = acceptance;
    maxKey = spec.maxKey(maxDistance);
    waiting = 0;
    evaluations = 0;
    upperBounds.clear();
    best.clear();
  }

  /** Adds to the number of rows, pivots and boxes that the query was compared with. */
  public void count(long comparisons) {
    evaluations += comparisons;
  }

  /** Whether any copy of a stored row may be a neighbour. */
  public boolean accepts(int row) {
    if (acceptance == Acceptance.ALL) {
      return true;
    }
    int entry = copies.entry(row);
    for (int copy = 0; copy < copies.count(entry); copy++) {
      if (acceptance.accepts(number, copies.position(entry, copy))) {
        return true;
      }
    }
    return false;
  }

  /** See {@link Candidates#maxKey}. */
  public double maxKey() {
    return maxKey;
  }

  /** See {@link Candidates#offer}. */
  public void offer(int row, double lower, double upper) {
    if (lower > maxKey || !accepts(row)) {
      return;
    }
    if (waiting == rows.length) {
      makeRoom();
    }
    rows[waiting] = row;
    lowerBounds[waiting++] = lower;
    if (upper < maxKey) {
      double kth = spec.widened(upperBounds.add(upper));
      maxKey = kth < maxKey ? kth : maxKey;
    }
  }

  private void makeRoom() {
    dropBeyondRadius();
    if (waiting > rows.length * 3 / 4) {
      // The bounds cannot tell these rows apart, so their exact distances must.
      rescoreWaiting();
      shrinkToWorst();
    }
  }

  private void dropBeyondRadius() {
    int kept = 0;
    for (int i = 0; i < waiting; i++) {
      double lower = lowerBounds[i];
      rows[kept] = rows[i];
      lowerBounds[kept] = lower;
      kept += lower <= maxKey ? 1 : 0;
    }
    waiting = kept;
  }

  private void rescoreWaiting() {
    // The bounds have served their purpose, so the distances can take their place.
    double[] distances = lowerBounds;
    exact.between(data, rows, waiting, queries, index, distances);
    for (int i = 0; i < waiting; i++) {
      rank(distances[i], rows[i]);
    }
    waiting = 0;
  }

  /** See {@link Candidates#rescore}. */
  public void rescore(int row) {
    if (accepts(row) && rank(exact.between(data, row, queries, index), row)) {
      shrinkToWorst();
    }
  }

  private void shrinkToWorst() {
    maxKey = Math.min(maxKey, spec.maxKey(best.worst()));
  }

  /** Offers a row's accepted copies to the best k, and returns whether any was kept. */
  private boolean rank(double distance, int row) {
    if (distance > maxDistance || distance > best.worst()) {
      return false;
    }
    int entry = copies.entry(row);
    boolean kept = false;
    for (int copy = 0; copy < copies.count(entry); copy++) {
      int position = copies.position(entry, copy);
      if (acceptance.accepts(number, position)) {
        if (!best.offer(distance, position)) {
          // Positions ascend, so the later copies would lose the tie too.
          break;
        }
        kept = true;
      }
    }
    return kept;
  }

  public void finish(Answers answers) {
    dropBeyondRadius();
    rescoreWaiting();
    answers.counts()[number] =
        best.drain(answers.distances(), answers.positions(), number * answers.k());
    answers.evaluations()[number] = evaluations;
  }
}
