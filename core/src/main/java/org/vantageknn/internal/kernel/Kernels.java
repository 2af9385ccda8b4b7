package org.vantageknn.internal.kernel;

/**
 * The inner loops of a search. The plain and the SIMD implementation do the same operations in the
 * same order, so they give the same bits, and a search may change from one to the other at any
 * time.
 */
public interface Kernels {
  /** The number of boxes that are compared with a query at once. */
  int FANOUT = 16;

  /**
   * Scores each row i of a tile as {@code before[at + i] + (start + Σ column·value)}, over the
   * entries {@code from} up to {@code to} of the list.
   *
   * @param sums receives the scores; it may be {@code before} itself
   * @return whether any score is within the limit
   */
  boolean products(
      Tile tile,
      Columns columns,
      int from,
      int to,
      float start,
      float[] before,
      int at,
      float limit,
      float[] sums);

  /**
   * Adds {@code Σ term(column, value)} to the sums of some rows of a tile.
   *
   * @param rows a bit for each row to score. The sums of other rows may be overwritten.
   */
  void terms(Term term, Tile tile, long rows, Columns columns, int from, int to, float[] sums);

  /**
   * For each listed bin, writes the point nearest to the query's value in each of {@link #FANOUT}
   * boxes. Each bin has FANOUT lower edges and then as many upper ones.
   *
   * @param nearest a tile of FANOUT rows, with a column for each bin
   */
  void clamp(float[] edges, Columns bins, int from, int to, float[] nearest);

  /**
   * Adds to the bounds of {@link #FANOUT} boxes the term α + β + u·v of each listed edge, for the
   * boxes whose u at that edge is above the query's. Negative terms count as zero.
   *
   * @param pairs from {@code from} up to {@code to}, two numbers for each edge: where its FANOUT
   *     values of u and then of α are in {@code edges}, and where the query's u, v and β are in
   *     {@code factors}
   */
  void productBounds(float[] edges, int[] pairs, int from, int to, float[] factors, float[] bounds);

  /**
   * Finds the first run of {@link Tile#ROWS} values, from {@code from} on, that has one within the
   * limit. The runs before it are set to zero.
   *
   * @return where that run begins, or at least {@code to} if there is none
   */
  int nextRun(float[] values, int from, int to, float limit);

  /**
   * Writes the {@link KlTerm} of each bin of two positive rows.
   *
   * @param terms three times as long as a row; the terms come first, and the rest is room to work
   *     in
   */
  void klTerms(double[] x, double[] y, double[] terms);
}
