package org.vantageknn.internal.distance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vantageknn.Distance;
import org.vantageknn.Histograms;
import org.vantageknn.KnnIndex;
import org.vantageknn.Reference;
import org.vantageknn.Side;
import org.vantageknn.VantageException;

/** What every built-in distance must hold to, since the filters and the boxes rely on it. */
class DistanceContractTest {
  static List<String> names() {
    return Reference.DISTANCES;
  }

  @ParameterizedTest
  @CsvSource({
    "kl, 0.584996, 0.498224",
    "itakura-saito, 2.822508, 1.710826",
    "renyi:0.25, 0.132451, 0.144063",
    "renyi:2, 1.053150, 0.751416",
    "js, 0.125101, 0.125101",
    "hellinger, 0.360532, 0.360532",
    "js-distance, 0.353696, 0.353696",
    "total-variation, 0.4, 0.4",
    "chi-square, 0.466667, 0.466667",
    "wasserstein, 0.8, 0.8",
    "bhattacharyya, 0.139243, 0.139243",
    "jeffreys, 1.083220, 1.083220",
    "aitchison, 1.926203, 1.926203",
    "bray-curtis, 0.4, 0.4",
    "cosine, 0.378126, 0.378126",
    "l2, 0.565685, 0.565685",
    "l2sq, 0.32, 0.32",
    "lp:0.5, 1.6, 1.6"
  })
  void hasItsKnownValues(String name, double forward, double backward) {
    float[] x = {.2f, .3f, .5f};
    float[] y = {.6f, .3f, .1f};
    assertThat(Distance.named(name).between(x, y)).isCloseTo(forward, within(1e-6));
    assertThat(Distance.named(name).between(y, x)).isCloseTo(backward, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource({
    "jensenshannon, js-distance",
    "Euclidean, l2",
    "sqeuclidean, l2sq",
    "manhattan, lp:1",
    "cityblock, lp:1",
    "braycurtis, bray-curtis",
    "total_variation, total-variation",
    "kullback_leibler, kl",
    "wasserstein_1d, wasserstein"
  })
  void takesOtherLibrariesNames(String theirs, String ours) {
    assertThat(Distances.nameOf(Distance.named(theirs))).isEqualTo(ours);
  }

  @Test
  void brayCurtisTakesCountsAsTheyAreButNoNegativeOrEmptyRow() {
    Distance distance = Distance.named("bray-curtis");
    KnnIndex index = KnnIndex.builder(distance).build(new float[][] {{6, 7, 4}});
    assertThat(index.searcher(1).search(new float[] {10, 0, 6}).distance(0)).isEqualTo(13.0 / 33);
    assertThatThrownBy(() -> index.searcher(1).search(new float[] {1, -2, 3}))
        .hasMessageContaining("bin 1 is negative");
    assertThatThrownBy(() -> index.searcher(1).search(new float[3]))
        .hasMessageContaining("all bins are zero");
  }

  @Test
  void everyBuiltInDistanceIsUnderTheseTests() {
    assertThat(names().stream().map(name -> name.split(":")[0]))
        .containsAll(Distances.NAMES.stream().map(name -> name.split(":")[0]).toList());
  }

  private static List<float[]> rows(String name) {
    return Arrays.stream(Histograms.values())
        .flatMap(kind -> Arrays.stream(kind.draw(4, 17, 5)))
        .map(row -> Reference.prepare(name, row))
        .toList();
  }

  @ParameterizedTest
  @MethodSource("names")
  void agreesWithTheTextbookAndWithWhatItDeclares(String name) {
    Distance distance = Distance.named(name);
    boolean symmetric = true;
    for (float[] x : rows(name)) {
      assertThat(distance.between(x, x)).isZero();
      for (float[] y : rows(name)) {
        double expected = Reference.between(name, x, y);
        double tolerance = Reference.tolerance(name, expected);
        assertThat(distance.between(x, y))
            .isNotNegative()
            .isFinite()
            .isCloseTo(expected, within(tolerance));
        symmetric &= Math.abs(distance.between(y, x) - expected) <= tolerance;
      }
    }
    assertThat(distance.isSymmetric()).isEqualTo(symmetric);
    assertThat(Distances.nameOf(distance)).isEqualTo(name);
  }

  @ParameterizedTest
  @MethodSource("names")
  void itsTermGrowsAsBinsMoveApart(String name) {
    BinwiseDistance distance = (BinwiseDistance) Distance.named(name);
    for (double step : new double[] {0.5, 1.5}) {
      for (double x = 0.01; x > 1e-9 && x < 1; x *= step) {
        assertThat(distance.term(x * step, 0.01)).isGreaterThan(distance.term(x, 0.01));
        assertThat(distance.term(0.01, x * step)).isGreaterThan(distance.term(0.01, x));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "kl",
        "itakura-saito",
        "renyi:0.25",
        "renyi:2",
        "renyi:6",
        "l2sq",
        "hellinger",
        "bhattacharyya"
      })
  void itsProductFormIsItsTermAndStaysWithinTheStatedMagnitude(String name) {
    BinwiseDistance distance = (BinwiseDistance) Distance.named(name);
    for (Side side : Side.values()) {
      Form.Product form = (Form.Product) distance.form(side);
      assertThat(form.u().applyAsDouble(0.2)).isLessThan(form.u().applyAsDouble(0.3));
      for (float[] x : rows(name)) {
        for (float[] q : rows(name)) {
          double key = 0;
          double alphas = 0;
          double betas = 0;
          for (int j = 0; j < x.length; j++) {
            double term = side == Side.LEFT ? distance.term(x[j], q[j]) : distance.term(q[j], x[j]);
            assertThat(
                    form.alpha().applyAsDouble(x[j])
                        + form.beta().applyAsDouble(q[j])
                        + form.u().applyAsDouble(x[j]) * form.v().applyAsDouble(q[j]))
                .isCloseTo(term, within(1e-12 * (1 + term)));
            key += term;
            alphas += Math.abs(form.alpha().applyAsDouble(x[j]));
            betas += Math.abs(form.beta().applyAsDouble(q[j]));
          }
          assertThat(alphas)
              .isLessThanOrEqualTo(
                  (form.alphaMagnitude(Double.POSITIVE_INFINITY, betas) + 2 * key) * (1 + 1e-6));
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"js", "chi-square", "total-variation"})
  void itsHellingerFactorIsTheLargestThatHolds(String name) {
    BinwiseDistance distance = (BinwiseDistance) Distance.named(name);
    double least = Double.POSITIVE_INFINITY;
    for (double x = 1e-20; x < 0.999; x += Math.min(x, 1 - x) / 4) {
      least = Math.min(least, distance.term(x, 1) / Math.pow(Math.sqrt(x) - 1, 2));
    }
    double factor = distance.expansion(Side.LEFT).products().get(0).alpha().applyAsDouble(1);
    assertThat(least).isBetween(factor, factor * (1 + 1e-6));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "kld | did you mean kl? The distances are kl, itakura-saito, renyi:ALPHA",
        "cosin | did you mean cosine?",
        "itakura | did you mean itakura-saito?",
        "symmetric_kl | did you mean jeffreys",
        "jensen_shannon | js, the divergence, or js-distance, its root",
        "minkowski | did you mean lp:P",
        "renyi | needs a number",
        "renyi:1 | not 1",
        "renyi:17 | at most 16",
        "lp:0.01 | from 0.05 to 16",
        "lp:NaN | needs a number",
        "class:java.lang.String | does not implement",
        "class:no.Such | not on the class path"
      })
  void aWrongNameIsExplained(String name, String explanation) {
    assertThatThrownBy(() -> Distance.named(name))
        .isInstanceOf(VantageException.class)
        .hasMessageContaining(explanation);
  }
}
