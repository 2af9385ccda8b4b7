package org.vantageknn.internal.kernel;

import static jdk.incubator.vector.VectorOperators.GE;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * The kernels on the Vector API. A vector that the JIT cannot keep in a register is boxed on the
 * heap, which is ten times slower. Two rules avoid that on JDK 17:
 *
 * <ul>
 *   <li>No vector is passed to or returned from one of our methods.
 *   <li>A sum that a loop carries is never the receiver of a call, only an argument. The JIT
 *       guesses a receiver's class from a profile that all vector code in the process shares.
 * </ul>
 *
 * <p>Each loop returns before it touches a vector if it has no data, as {@link WarmUp} needs.
 */
final class VectorKernels implements Kernels {
  static final VectorSpecies<Float> SPECIES =
      VectorSpecies.of(
          float.class,
          VectorShape.forBitSize(
              KernelChoice.FORCED_BITS > 0
                  ? KernelChoice.FORCED_BITS
                  : Integer.highestOneBit(
                      Math.min(
                          FloatVector.SPECIES_PREFERRED.vectorBitSize(), FANOUT * Float.SIZE))));

  static final int LANES = SPECIES.length();

  /** Whether a tile has at least eight vectors of rows. With the widest vectors it has four. */
  private static final boolean EIGHT = 8 * LANES <= Tile.ROWS;

  static Kernels create() {
    return new VectorKernels();
  }

  static int bits() {
    return SPECIES.vectorBitSize();
  }

  @Override
  public boolean products(
      Tile tile,
      Columns columns,
      int from,
      int to,
      float start,
      float[] before,
      int at,
      float limit,
      float[] sums) {
    boolean any = false;
    for (int i = 0; i < Tile.ROWS; i += 8 * LANES) {
      any |= products(tile, i, columns, from, to, start, before, at + i, limit, sums);
    }
    return any;
  }

  /** Scores up to eight vectors of rows from row i on. Their sums are independent, and overlap. */
  private static boolean products(
      Tile tile,
      int i,
      Columns columns,
      int from,
      int to,
      float start,
      float[] before,
      int at,
      float limit,
      float[] sums) {
    if (i >= tile.rows) {
      return false;
    }
    float[] values = tile.values;
    FloatVector s0 = FloatVector.broadcast(SPECIES, start);
    FloatVector s1 = s0;
    FloatVector s2 = s0;
    FloatVector s3 = s0;
    FloatVector s4 = s0;
    FloatVector s5 = s0;
    FloatVector s6 = s0;
    FloatVector s7 = s0;
    for (int c = from; c < to; c++) {
      int column = tile.offset + i + columns.indices[c] * tile.stride;
      FloatVector weight = FloatVector.broadcast(SPECIES, columns.values[c]);
      s0 = FloatVector.fromArray(SPECIES, values, column).mul(weight).add(s0);
      s1 = FloatVector.fromArray(SPECIES, values, column + LANES).mul(weight).add(s1);
      s2 = FloatVector.fromArray(SPECIES, values, column + 2 * LANES).mul(weight).add(s2);
      s3 = FloatVector.fromArray(SPECIES, values, column + 3 * LANES).mul(weight).add(s3);
      if (EIGHT) {
        s4 = FloatVector.fromArray(SPECIES, values, column + 4 * LANES).mul(weight).add(s4);
        s5 = FloatVector.fromArray(SPECIES, values, column + 5 * LANES).mul(weight).add(s5);
        s6 = FloatVector.fromArray(SPECIES, values, column + 6 * LANES).mul(weight).add(s6);
        s7 = FloatVector.fromArray(SPECIES, values, column + 7 * LANES).mul(weight).add(s7);
      }
    }
    FloatVector bound = FloatVector.broadcast(SPECIES, limit);
    FloatVector t0 = FloatVector.fromArray(SPECIES, before, at).add(s0);
    FloatVector t1 = FloatVector.fromArray(SPECIES, before, at + LANES).add(s1);
    FloatVector t2 = FloatVector.fromArray(SPECIES, before, at + 2 * LANES).add(s2);
    FloatVector t3 = FloatVector.fromArray(SPECIES, before, at + 3 * LANES).add(s3);
    VectorMask<Float> within =
        bound
            .compare(GE, t0)
            .or(bound.compare(GE, t1))
            .or(bound.compare(GE, t2).or(bound.compare(GE, t3)));
    t0.intoArray(sums, i);
    t1.intoArray(sums, i + LANES);
    t2.intoArray(sums, i + 2 * LANES);
    t3.intoArray(sums, i + 3 * LANES);
    if (!EIGHT) {
      return within.anyTrue();
    }
    FloatVector t4 = FloatVector.fromArray(SPECIES, before, at + 4 * LANES).add(s4);
    FloatVector t5 = FloatVector.fromArray(SPECIES, before, at + 5 * LANES).add(s5);
    FloatVector t6 = FloatVector.fromArray(SPECIES, before, at + 6 * LANES).add(s6);
    FloatVector t7 = FloatVector.fromArray(SPECIES, before, at + 7 * LANES).add(s7);
    t4.intoArray(sums, i + 4 * LANES);
    t5.intoArray(sums, i + 5 * LANES);
    t6.intoArray(sums, i + 6 * LANES);
    t7.intoArray(sums, i + 7 * LANES);
    return within
        .or(bound.compare(GE, t4).or(bound.compare(GE, t5)))
        .or(bound.compare(GE, t6).or(bound.compare(GE, t7)))
        .anyTrue();
  }

  @Override
  public void terms(
      Term term, Tile tile, long rows, Columns columns, int from, int to, float[] sums) {
    VectorTerms.add(term, tile, rows, columns, from, to, sums);
  }

  @Override
  public void clamp(float[] edges, Columns bins, int from, int to, float[] nearest) {
    for (int c = from; c < to; c++) {
      int bin = bins.indices[c];
      FloatVector q = FloatVector.broadcast(SPECIES, bins.values[c]);
      for (int i = 0; i < FANOUT; i += LANES) {
        int at = 2 * FANOUT * bin + i;
        FloatVector low = FloatVector.fromArray(SPECIES, edges, at);
        FloatVector high = FloatVector.fromArray(SPECIES, edges, at + FANOUT);
        q.blend(low, q.lt(low)).blend(high, high.lt(q)).intoArray(nearest, FANOUT * bin + i);
      }
    }
  }

  @Override
  public void productBounds(
      float[] edges, int[] pairs, int from, int to, float[] factors, float[] bounds) {
    for (int pair = from; pair < to; pair += 2) {
      int at = pairs[pair + 1];
      FloatVector zero = FloatVector.zero(SPECIES);
      FloatVector u = FloatVector.broadcast(SPECIES, factors[at]);
      FloatVector v = FloatVector.broadcast(SPECIES, factors[at + 1]);
      FloatVector beta = FloatVector.broadcast(SPECIES, factors[at + 2]);
      for (int i = 0; i < FANOUT; i += LANES) {
        FloatVector edgeU = FloatVector.fromArray(SPECIES, edges, pairs[pair] + i);
        FloatVector alpha = FloatVector.fromArray(SPECIES, edges, pairs[pair] + FANOUT + i);
        FloatVector term = edgeU.mul(v).add(alpha.add(beta));
        zero.blend(term, u.lt(edgeU).and(zero.lt(term)))
            .add(FloatVector.fromArray(SPECIES, bounds, i))
            .intoArray(bounds, i);
      }
    }
  }

  @Override
  public int nextRun(float[] values, int from, int to, float limit) {
    int at = from;
    for (; at < to; at += Tile.ROWS) {
      FloatVector bound = FloatVector.broadcast(SPECIES, limit);
      for (int i = at; i < at + Tile.ROWS; i += 4 * LANES) {
        if (bound
            .compare(GE, FloatVector.fromArray(SPECIES, values, i))
            .or(bound.compare(GE, FloatVector.fromArray(SPECIES, values, i + LANES)))
            .or(bound.compare(GE, FloatVector.fromArray(SPECIES, values, i + 2 * LANES)))
            .or(bound.compare(GE, FloatVector.fromArray(SPECIES, values, i + 3 * LANES)))
            .anyTrue()) {
          return at;
        }
      }
      for (int i = 0; i < Tile.ROWS; i += LANES) {
        FloatVector.zero(SPECIES).intoArray(values, at + i);
      }
    }
    return at;
  }

  @Override
  public void klTerms(double[] x, double[] y, double[] terms) {
    for (int j = VectorKlTerms.fill(x, y, terms); j < x.length; j++) {
      terms[j] = KlTerm.of(x[j], y[j]);
    }
  }
}
