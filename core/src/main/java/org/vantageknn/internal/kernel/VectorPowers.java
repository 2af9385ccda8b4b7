package org.vantageknn.internal.kernel;

import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.GE;
import static jdk.incubator.vector.VectorOperators.LE;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static org.vantageknn.internal.kernel.VectorKernels.SPECIES;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorMask;

/** {@link FloatPower} on the Vector API, operation for operation. */
final class VectorPowers {
  private VectorPowers() {}

  /**
   * As the loops of {@link VectorTerms}. It works in the room that the sums have after the first
   * {@link Tile#ROWS}.
   */
  static boolean add(
      Term term,
      Tile tile,
      int i,
      Columns columns,
      int from,
      int to,
      float sign,
      float limit,
      float[] sums) {
    FloatVector.zero(SPECIES).intoArray(sums, Tile.ROWS);
    for (int c = from; c < to; c++) {
      int at = tile.offset + i + columns.indices[c] * tile.stride;
      addPower(tile.values, at, columns.values[c], term.p(), sums);
    }
    FloatVector total =
        FloatVector.fromArray(SPECIES, sums, Tile.ROWS)
            .mul(sign)
            .add(FloatVector.fromArray(SPECIES, sums, i));
    total.intoArray(sums, i);
    return total.compare(LE, limit).anyTrue();
  }

  private static void addPower(float[] values, int at, float q, float p, float[] work) {
    FloatVector x = FloatVector.fromArray(SPECIES, values, at).sub(q).abs();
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
    IntVector scale = rounded.reinterpretAsInts().add(127).lanewise(LSHL, FloatPower.MANTISSA_BITS);
    f.mul(fraction)
        .add(2)
        .mul(scale.reinterpretAsFloats())
        .add(FloatVector.fromArray(SPECIES, work, Tile.ROWS))
        .intoArray(work, Tile.ROWS);
  }
}
