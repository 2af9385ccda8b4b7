package org.vantageknn.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each kernel against a formula in doubles, and the SIMD ones against the plain, bit for bit. */
@Tag("every-width")
class KernelsTest {
  private static final int BINS = 7;
  private static final Kernels CHOSEN = KernelChoice.INITIAL;

  private final Random random = new Random(Long.getLong("test.seed", 0));

  private float[] draw(int count, DoubleSupplier value) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = (float) value.getAsDouble();
    }
    return values;
  }

  private static Columns columns(float[] query) {
    Columns columns = new Columns();
    for (int j = query.length - 1; j >= 0; j--) {
      columns.add(j, query[j]);
    }
    return columns;
  }

  @Test
  void theKernelsAreThoseThatThisRunIsMeantToTest() {
    assertThat(KernelChoice.describe()).startsWith(System.getProperty("vantage.test.kernel", ""));
    assertThat(CHOSEN == KernelChoice.PLAIN).isEqualTo(KernelChoice.describe().startsWith("plain"));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 8, 16, 31, 33, 63, 64})
  void productsScoreTilesOfAnyHeight(int rows) {
    Tile tile = new Tile(draw(3 + BINS * rows + Tile.ROWS, random::nextGaussian));
    tile.moveTo(3, rows, rows);
    float[] query = draw(BINS, random::nextGaussian);
    float[] sums = new float[Tile.ROWS];
    float[] plain = new float[Tile.ROWS];
    Columns columns = columns(query);
    int at = tile.emptySumsAt();
    KernelChoice.PLAIN.products(tile, columns, 0, BINS, 2, Tile.EMPTY_SUMS, at, 0, plain);
    float least = Float.POSITIVE_INFINITY;
    for (int i = 0; i < rows; i++) {
      int row = i;
      double expected =
          2 + IntStream.range(0, BINS).mapToDouble(j -> (double) tile.get(row, j) * query[j]).sum();
      assertThat((double) plain[i]).isCloseTo(expected, within(1e-5));
      least = Math.min(least, plain[i]);
    }
    for (float limit : new float[] {least, Math.nextDown(least)}) {
      assertThat(CHOSEN.products(tile, columns, 0, BINS, 2, Tile.EMPTY_SUMS, at, limit, sums))
          .isEqualTo(limit == least);
      assertThat(Arrays.copyOf(sums, rows)).isEqualTo(Arrays.copyOf(plain, rows));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.05, 0.125, 0.25, 0.5, 0.7, 1, 3, 16})
  void powersKeepTheirErrorBoundOverAllOfFloat32(double p) {
    checkTerm(Term.power(p), -149, 120, (x, q) -> Math.pow(Math.abs(x - q), p));
  }

  @Test
  void divergencesKeepTheirErrorBound() {
    checkTerm(Term.CHI_SQUARE, -100, 0, (x, q) -> (x - q) * (x - q) / (x + q));
    checkTerm(
        Term.JEFFREYS,
        -100,
        0,
        (x, q) -> Math.abs(x - q) * Math.log1p(Math.abs(x - q) / Math.min(x, q)));
    checkTerm(
        Term.JENSEN_SHANNON,
        -100,
        0,
        (x, q) -> {
          double t = Math.abs(x - q) / (x + q);
          double upper = (1 + t) * Math.log1p(t);
          double series = t * t * (1 + t * t / 6);
          double sum = t < 1e-3 ? series : t == 1 ? upper : upper + (1 - t) * Math.log1p(-t);
          return (x + q) * sum / 4;
        });
  }

  private void checkTerm(
      Term term, int leastExponent, int mostExponent, DoubleBinaryOperator formula) {
    DoubleSupplier anySize = () -> Math.pow(2, random.nextDouble(leastExponent, mostExponent));
    for (int trial = 0; trial < 40; trial++) {
      float[] query = draw(1, anySize);
      DoubleSupplier near =
          () -> query[0] * (1 + random.nextDouble(-0.9, 2) * Math.pow(2, -random.nextInt(20)));
      Tile tile = new Tile(draw(Tile.ROWS, trial % 2 == 0 ? anySize : near));
      long rows = random.nextLong();
      float[] sums = new float[Tile.ROWS];
      float[] plain = new float[Tile.ROWS];
      CHOSEN.terms(term, tile, rows, columns(query), 0, 1, sums);
      KernelChoice.PLAIN.terms(term, tile, rows, columns(query), 0, 1, plain);
      for (long left = rows; left != 0; left &= left - 1) {
        int i = Long.numberOfTrailingZeros(left);
        double expected =
            Math.min(formula.applyAsDouble(tile.get(i, 0), query[0]), Float.MAX_VALUE);
        double error = term.roundings() * 0x1p-24 * expected + 8 * Float.MIN_NORMAL;
        assertThat(sums[i]).isEqualTo(plain[i]);
        assertThat((double) Math.min(sums[i], Float.MAX_VALUE))
            .isBetween(expected / term.shortfall() - error, expected + error);
      }
    }
  }

  @Test
  void clampGivesTheNearestPointOfEachBox() {
    float[] edges = draw(2 * Kernels.FANOUT * BINS, random::nextDouble);
    float[] query = draw(BINS, () -> 2 * random.nextDouble());
    for (int at = 0; at < edges.length; at++) {
      edges[at] += at / Kernels.FANOUT % 2;
    }
    float[] nearest = new float[Kernels.FANOUT * BINS];
    CHOSEN.clamp(edges, columns(query), 0, BINS, nearest);
    for (int at = 0; at < nearest.length; at++) {
      int low = at + at / Kernels.FANOUT * Kernels.FANOUT;
      assertThat(nearest[at])
          .isEqualTo(
              Math.min(
                  Math.max(query[at / Kernels.FANOUT], edges[low]), edges[low + Kernels.FANOUT]));
    }
  }

  @Test
  void productBoundsAddThePositiveTermsOfEdgesAboveTheQuery() {
    float[] edges = draw(2 * Kernels.FANOUT * BINS, random::nextGaussian);
    float[] factors = draw(3 * BINS, random::nextGaussian);
    int[] pairs = IntStream.range(0, 2 * BINS).map(i -> i / 2 * (i % 2 == 0 ? 32 : 3)).toArray();
    float[] bounds = new float[Kernels.FANOUT];
    float[] plain = new float[Kernels.FANOUT];
    CHOSEN.productBounds(edges, pairs, 0, pairs.length, factors, bounds);
    KernelChoice.PLAIN.productBounds(edges, pairs, 0, pairs.length, factors, plain);
    assertThat(bounds).isEqualTo(plain);
    for (int box = 0; box < Kernels.FANOUT; box++) {
      double expected = 0;
      for (int j = 0; j < BINS; j++) {
        double u = edges[32 * j + box];
        double term = u * factors[3 * j + 1] + edges[32 * j + 16 + box] + factors[3 * j + 2];
        expected += u > factors[3 * j] ? Math.max(0, term) : 0;
      }
      assertThat((double) bounds[box]).isCloseTo(expected, within(1e-5));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 63, 64, 150, 191})
  void nextRunFindsTheFirstLowValueAndClearsTheRunsBeforeIt(int low) {
    float[] values = draw(3 * Tile.ROWS, () -> 2);
    values[low] = 1;
    int run = low / Tile.ROWS * Tile.ROWS;
    assertThat(CHOSEN.nextRun(values, 0, values.length, 1)).isEqualTo(run);
    assertThat(IntStream.range(0, values.length).filter(i -> values[i] == 0).toArray())
        .isEqualTo(IntStream.range(0, run).toArray());
  }

  @Test
  void klTermsAreAccurateAndTheSameInEveryKernel() {
    double[] x = new double[1009];
    double[] y = new double[x.length];
    for (int j = 0; j < x.length; j++) {
      x[j] = (float) Math.exp(-60 * random.nextDouble());
      y[j] =
          (float)
              (j % 2 == 0
                  ? Math.exp(-60 * random.nextDouble())
                  : x[j] * random.nextDouble(0.4, 2.4));
    }
    double[] terms = new double[3 * x.length];
    CHOSEN.klTerms(x, y, terms);
    for (int j = 0; j < x.length; j++) {
      double expected = x[j] * StrictMath.log(x[j] / y[j]) - x[j] + y[j];
      assertThat(terms[j])
          .isEqualTo(KlTerm.of(x[j], y[j]))
          .isCloseTo(expected, within(2e-15 * (expected + x[j])));
    }
  }
}
