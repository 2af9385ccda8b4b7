package org.vantageknn.internal.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * {@link KlTerm} on the Vector API, operation for operation. It takes doubles, because converting
 * floats would bring a second width of float vectors into the process, and the JIT would then box
 * the vectors of the other kernels.
 */
final class VectorKlTerms {
  private static final VectorSpecies<Double> DOUBLES =
      VectorKernels.SPECIES.withLanes(double.class);

  /** Adding a small integer to this number's bits adds it to its value, which AVX2 can do. */
  private static final double MAGIC = 0x1.8p52;

  /** Keeps the difference of exponents positive, since AVX2 has no signed shift of longs. */
  private static final long BIAS = 1024;

  private VectorKlTerms() {}

  /**
   * Fills in whole vectors of terms, and returns the first bin that is left. It takes two passes
   * because the processor cannot overlap turns of a loop that both divides and sums the series.
   * They are in one method because the JIT would inline shorter ones into their callers, and there
   * it may box their vectors.
   */
  static int fill(double[] xs, double[] ys, double[] terms) {
    int n = DOUBLES.loopBound(xs.length);

    int size = xs.length;
    // This writes t, and further on in the array the gap and the part outside the series.
    for (int j = 0; j < n; j += DOUBLES.length()) {
      DoubleVector x = DoubleVector.fromArray(DOUBLES, xs, j);
      DoubleVector y = DoubleVector.fromArray(DOUBLES, ys, j);
      LongVector bits = y.reinterpretAsLongs();
      LongVector exponent =
          x.reinterpretAsLongs()
              .sub(bits)
              .add(KlTerm.HALF_EXPONENT + (BIAS << KlTerm.MANTISSA_BITS))
              .lanewise(VectorOperators.LSHR, KlTerm.MANTISSA_BITS)
              .sub(BIAS);
      DoubleVector scaled =
          bits.add(exponent.lanewise(VectorOperators.LSHL, KlTerm.MANTISSA_BITS))
              .reinterpretAsDoubles();
      DoubleVector shift =
          exponent.add(Double.doubleToRawLongBits(MAGIC)).reinterpretAsDoubles().sub(MAGIC);
      DoubleVector gap = x.sub(scaled);
      gap.div(x.add(scaled)).intoArray(terms, j);
      gap.intoArray(terms, size + j);
      shift.mul(KlTerm.LN_2).mul(x).add(y.sub(scaled)).intoArray(terms, 2 * size + j);
    }

    for (int j = 0; j < n; j += DOUBLES.length()) {
      DoubleVector t = DoubleVector.fromArray(DOUBLES, terms, j);
      DoubleVector s = t.mul(t);
      DoubleVector s2 = s.mul(s);
      DoubleVector s4 = s2.mul(s2);
      DoubleVector low = s.mul(2.0 / 5).add(2.0 / 3).add(s2.mul(s.mul(2.0 / 9).add(2.0 / 7)));
      DoubleVector middle =
          s.mul(2.0 / 13).add(2.0 / 11).add(s2.mul(s.mul(2.0 / 17).add(2.0 / 15)));
      DoubleVector tail = s.mul(low.add(s4.mul(middle.add(s4.mul(s.mul(2.0 / 21).add(2.0 / 19))))));
      DoubleVector x = DoubleVector.fromArray(DOUBLES, xs, j);
      t.mul(DoubleVector.fromArray(DOUBLES, terms, size + j).add(x.mul(tail)))
          .add(DoubleVector.fromArray(DOUBLES, terms, 2 * size + j))
          .intoArray(terms, j);
    }
    return n;
  }
}
