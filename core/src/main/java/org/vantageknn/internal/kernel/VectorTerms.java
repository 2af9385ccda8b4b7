package org.vantageknn.internal.kernel;

import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.LE;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static org.vantageknn.internal.kernel.VectorKernels.LANES;
import static org.vantageknn.internal.kernel.VectorKernels.SPECIES;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;

/**
 * {@link Kernels#terms} on the Vector API, under the rules in {@link VectorKernels}. Each kind of
 * term has a loop of its own, because JDK 17 boxes the vectors of a loop that branches on the kind.
 * Each loop handles one vector of rows, from row i on, and says whether any is within the limit.
 */
final class VectorTerms {
  private VectorTerms() {}

  static long add(
      Term term,
      Tile tile,
      long rows,
      Columns columns,
      int from,
      int to,
      float sign,
      float limit,
      float[] sums) {
    long within = 0;
    for (long left = rows; left != 0; ) {
      int i = Long.numberOfTrailingZeros(left) & -LANES;
      long vector = left & ((1L << LANES) - 1) << i;
      boolean any =
          switch (term.kernel()) {
            case ABSOLUTE -> absolute(tile, i, columns, from, to, sign, limit, sums);
            case ROOT -> root(term, tile, i, columns, from, to, sign, limit, sums);
            case SERIES -> series(term, tile, i, columns, from, to, sign, limit, sums);
            case LOGARITHM -> logarithm(term, tile, i, columns, from, to, sign, limit, sums);
            default -> VectorPowers.add(term, tile, i, columns, from, to, sign, limit, sums);
          };
      within |= any ? vector : 0;
      left ^= vector;
    }
    return within;
  }

  private static boolean absolute(
      Tile tile, int i, Columns columns, int from, int to, float sign, float limit, float[] sums) {
    if (from == to) {
      return true;
    }
    FloatVector sum = FloatVector.zero(SPECIES);
    for (int c = from; c < to; c++) {
      int at = tile.offset + i + columns.indices[c] * tile.stride;
      sum = FloatVector.fromArray(SPECIES, tile.values, at).sub(columns.values[c]).abs().add(sum);
    }
    FloatVector total =
        FloatVector.broadcast(SPECIES, sign).mul(sum).add(FloatVector.fromArray(SPECIES, sums, i));
    total.intoArray(sums, i);
    return total.compare(LE, limit).anyTrue();
  }

  private static boolean root(
      Term term,
      Tile tile,
      int i,
      Columns columns,
      int from,
      int to,
      float sign,
      float limit,
      float[] sums) {
    if (from == to) {
      return true;
    }
    FloatVector sum = FloatVector.zero(SPECIES);
    float p = term.p();
    for (int c = from; c < to; c++) {
      int at = tile.offset + i + columns.indices[c] * tile.stride;
      FloatVector root =
          FloatVector.fromArray(SPECIES, tile.values, at).sub(columns.values[c]).abs().sqrt();
      if (p == 0.5f) {
        sum = root.add(sum);
      } else if (p == 0.25f) {
        sum = root.sqrt().add(sum);
      } else {
        sum = root.sqrt().sqrt().add(sum);
      }
    }
    FloatVector total =
        FloatVector.broadcast(SPECIES, sign).mul(sum).add(FloatVector.fromArray(SPECIES, sums, i));
    total.intoArray(sums, i);
    return total.compare(LE, limit).anyTrue();
  }

  private static boolean series(
      Term term,
      Tile tile,
      int i,
      Columns columns,
      int from,
      int to,
      float sign,
      float limit,
      float[] sums) {
    if (from == to) {
      return true;
    }
    FloatVector sum = FloatVector.zero(SPECIES);
    for (int c = from; c < to; c++) {
      int at = tile.offset + i + columns.indices[c] * tile.stride;
      float q = columns.values[c];
      FloatVector x = FloatVector.fromArray(SPECIES, tile.values, at);
      FloatVector gap = x.sub(q);
      FloatVector t = gap.div(x.add(q + Float.MIN_NORMAL));
      FloatVector s = t.mul(t);
      FloatVector series = s.mul(s.mul(s.mul(term.c3()).add(term.c2())).add(term.c1()));
      sum = gap.mul(t).mul(series.add(term.c0())).add(sum);
    }
    FloatVector total =
        FloatVector.broadcast(SPECIES, sign).mul(sum).add(FloatVector.fromArray(SPECIES, sums, i));
    total.intoArray(sums, i);
    return total.compare(LE, limit).anyTrue();
  }

  private static boolean logarithm(
      Term term,
      Tile tile,
      int i,
      Columns columns,
      int from,
      int to,
      float sign,
      float limit,
      float[] sums) {
    if (from == to) {
      return true;
    }
    FloatVector sum = FloatVector.zero(SPECIES);
    for (int c = from; c < to; c++) {
      int at = tile.offset + i + columns.indices[c] * tile.stride;
      float q = columns.values[c];
      FloatVector x = FloatVector.fromArray(SPECIES, tile.values, at);
      int bits = Float.floatToRawIntBits(q);
      IntVector exponent =
          x.reinterpretAsInts()
              .add(PlainKernels.HALF_EXPONENT - bits)
              .lanewise(ASHR, FloatPower.MANTISSA_BITS);
      FloatVector scaled =
          exponent.lanewise(LSHL, FloatPower.MANTISSA_BITS).add(bits).reinterpretAsFloats();
      FloatVector whole =
          exponent.add(FloatPower.MAGIC_BITS).reinterpretAsFloats().sub(FloatPower.MAGIC);
      FloatVector t = x.sub(scaled).div(x.add(scaled));
      FloatVector s = t.mul(t);
      FloatVector series = s.mul(s.mul(s.mul(term.c3()).add(term.c2())).add(term.c1()));
      FloatVector log = t.mul(series.add(term.c0())).add(whole.mul(PlainKernels.LN_2));
      sum = x.sub(q).mul(log).add(sum);
    }
    FloatVector total =
        FloatVector.broadcast(SPECIES, sign).mul(sum).add(FloatVector.fromArray(SPECIES, sums, i));
    total.intoArray(sums, i);
    return total.compare(LE, limit).anyTrue();
  }
}
