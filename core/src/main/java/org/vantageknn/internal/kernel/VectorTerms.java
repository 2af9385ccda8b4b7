package org.vantageknn.internal.kernel;

import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.GE;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static org.vantageknn.internal.kernel.VectorKernels.LANES;
import static org.vantageknn.internal.kernel.VectorKernels.SPECIES;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorMask;

/**
 * {@link Kernels#terms} on the Vector API, operation for operation as in {@link PlainKernels}. Each
 * kind of term has a loop of its own, because JDK 17 boxes the vectors of a loop that branches on
 * the kind. Each adds the terms of the column at {@code at}, for the vectors that hold one of the
 * rows. The JIT unrolls the loops, as their bounds are constant.
 */
final class VectorTerms {
  private VectorTerms() {}

  static void add(
      Term term, Tile tile, long rows, Columns columns, int from, int to, float[] sums) {
    float[] values = tile.values;
    for (int c = from; c < to; c++) {
      int at = tile.offset + columns.indices[c] * tile.stride;
      float q = columns.values[c];
      switch (term.kernel()) {
        case ABSOLUTE -> absolute(values, at, q, rows, sums);
        case ROOT -> root(term.p(), values, at, q, rows, sums);
        case SERIES -> series(term, values, at, q, rows, sums);
        case LOGARITHM -> logarithm(term, values, at, q, rows, sums);
        default -> power(term.p(), values, at, q, rows, sums);
      }
    }
  }

  private static boolean skips(long rows, int i) {
    return (rows >>> i & (1L << LANES) - 1) == 0;
  }

  private static void absolute(float[] values, int at, float q, long rows, float[] sums) {
    for (int i = 0; i < Tile.ROWS; i += LANES) {
      if (skips(rows, i)) {
        continue;
      }
      FloatVector term = FloatVector.fromArray(SPECIES, values, at + i).sub(q).abs();
      term.add(FloatVector.fromArray(SPECIES, sums, i)).intoArray(sums, i);
    }
  }

  private static void root(float p, float[] values, int at, float q, long rows, float[] sums) {
    for (int i = 0; i < Tile.ROWS; i += LANES) {
      if (skips(rows, i)) {
        continue;
      }
      FloatVector root = FloatVector.fromArray(SPECIES, values, at + i).sub(q).abs().sqrt();
      FloatVector sum = FloatVector.fromArray(SPECIES, sums, i);
      if (p == 0.5f) {
        root.add(sum).intoArray(sums, i);
      } else if (p == 0.25f) {
        root.sqrt().add(sum).intoArray(sums, i);
      } else {
        root.sqrt().sqrt().add(sum).intoArray(sums, i);
      }
    }
  }

  private static void series(Term term, float[] values, int at, float q, long rows, float[] sums) {
    for (int i = 0; i < Tile.ROWS; i += LANES) {
      if (skips(rows, i)) {
        continue;
      }
      FloatVector x = FloatVector.fromArray(SPECIES, values, at + i);
      FloatVector gap = x.sub(q);
      FloatVector t = gap.div(x.add(q + Float.MIN_NORMAL));
      FloatVector s = t.mul(t);
      FloatVector series = s.mul(s.mul(s.mul(term.c3()).add(term.c2())).add(term.c1()));
      gap.mul(t)
          .mul(series.add(term.c0()))
          .add(FloatVector.fromArray(SPECIES, sums, i))
          .intoArray(sums, i);
    }
  }

  private static void logarithm(
      Term term, float[] values, int at, float q, long rows, float[] sums) {
    int bits = Float.floatToRawIntBits(q);
    for (int i = 0; i < Tile.ROWS; i += LANES) {
      if (skips(rows, i)) {
        continue;
      }
      FloatVector x = FloatVector.fromArray(SPECIES, values, at + i);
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
      x.sub(q).mul(log).add(FloatVector.fromArray(SPECIES, sums, i)).intoArray(sums, i);
    }
  }

  /** See {@link FloatPower}. */
  private static void power(float p, float[] values, int at, float q, long rows, float[] sums) {
    for (int i = 0; i < Tile.ROWS; i += LANES) {
      if (skips(rows, i)) {
        continue;
      }
      FloatVector x = FloatVector.fromArray(SPECIES, values, at + i).sub(q).abs();
      VectorMask<Float> subnormal = x.lt(Float.MIN_NORMAL);
      IntVector bits = x.blend(x.mul(0x1p24f), subnormal).reinterpretAsInts();
      IntVector exponent =
          bits.sub(FloatPower.ROOT_HALF_BITS).lanewise(ASHR, FloatPower.MANTISSA_BITS);
      FloatVector m =
          bits.sub(exponent.lanewise(LSHL, FloatPower.MANTISSA_BITS)).reinterpretAsFloats();
      FloatVector whole =
          exponent.add(FloatPower.MAGIC_BITS).reinterpretAsFloats().sub(FloatPower.MAGIC);
      FloatVector t = m.sub(1).div(m.add(1));
      FloatVector s = t.mul(t);
      FloatVector series = s.mul(FloatPower.LOG_7).add(FloatPower.LOG_5);
      series = s.mul(s.mul(series).add(FloatPower.LOG_3)).add(FloatPower.LOG_1);
      FloatVector y = t.mul(series).add(whole.blend(whole.sub(24), subnormal)).mul(p).sub(1);
      y = y.blend(-127f, y.lt(-127).or(x.eq(0))).blend(128f, y.compare(GE, 128f));
      FloatVector rounded = y.add(FloatPower.MAGIC);
      FloatVector f = y.sub(rounded.sub(FloatPower.MAGIC));
      FloatVector high = f.mul(FloatPower.EXP_6).add(FloatPower.EXP_5);
      high = f.mul(f.mul(high).add(FloatPower.EXP_4)).add(FloatPower.EXP_3);
      FloatVector fraction = f.mul(f.mul(high).add(FloatPower.EXP_2)).add(FloatPower.EXP_1);
      IntVector scale =
          rounded.reinterpretAsInts().add(127).lanewise(LSHL, FloatPower.MANTISSA_BITS);
      f.mul(fraction)
          .add(2)
          .mul(scale.reinterpretAsFloats())
          .add(FloatVector.fromArray(SPECIES, sums, i))
          .intoArray(sums, i);
    }
  }
}
