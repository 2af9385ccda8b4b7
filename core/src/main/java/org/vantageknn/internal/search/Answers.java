package org.vantageknn.internal.search;

/** The neighbours of a batch of queries, nearest first, in flat arrays that can be reused. */
public final class Answers {
  private final int k;
  final int[] counts;
  final int[] positions;
  final double[] distances;
  final long[] evaluations;

  /** Room for k neighbours of each of so many queries. */
  public Answers(int queries, int k) {
    this.k = k;
    counts = new int[queries];
    positions = new int[Math.multiplyExact(queries, k)];
    distances = new double[positions.length];
    evaluations = new long[queries];
  }

  public int k() {
    return k;
  }

  public int count(int query) {
    return counts[query];
  }

  public int position(int query, int rank) {
    return positions[query * k + rank];
  }

  public double distance(int query, int rank) {
    return distances[query * k + rank];
  }

  /** How many rows, pivots and boxes the query was compared with. */
  public long evaluations(int query) {
    return evaluations[query];
  }
}
