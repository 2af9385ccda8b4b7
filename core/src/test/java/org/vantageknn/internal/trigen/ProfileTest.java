package org.vantageknn.internal.trigen;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class ProfileTest {
  @Test
  void roundingDoesNotBreakAMetric() {
    Profile line = Profile.of(500, (i, j) -> (float) Math.abs(0.1 * i - 0.1 * j), 5000, 1);
    assertThat(line.brokenShare()).isZero();
    assertThat(line.asymmetry()).isZero();
    // The gap between two uniform points has mean 1/3 and variance 1/18.
    assertThat(line.intrinsicDimensionality()).isCloseTo(1, within(0.05));
    assertThat(words(line)).contains("behaves as a metric", "is symmetric", "which is low");
  }

  @Test
  void cancellationDoesNotBreakTheRootOfCosine() {
    SampleDistance cosine = (i, j) -> 1 - Math.cos((i % 2 - j % 2) + 1e-9 * (i - j));
    assertThat(Profile.of(100, cosine, 5000, 1).rootBrokenShare()).isZero();
  }

  @Test
  void aSquaredMetricIsBrokenButItsRootIsNot() {
    Profile squared = Profile.of(20, Samples.line(2), 5000, 1);
    assertThat(squared.brokenShare()).isOne();
    assertThat(squared.rootBrokenShare()).isZero();
    assertThat(squared.dMax()).isCloseTo(1.9 * 1.9, within(1e-12));
    assertThat(words(squared)).contains("strongly non-metric", "100% of 5,000", "breaks none");
  }

  @Test
  void followsTheDirectionOfAnAsymmetricDistance() {
    // A one-way ring satisfies the directed inequality, though its sides differ by direction.
    Profile ring = Profile.of(3, (i, j) -> Math.floorMod(j - i, 3), 100, 1);
    assertThat(ring.brokenShare()).isZero();
    assertThat(ring.asymmetry()).isCloseTo(1.0 / 3, within(1e-12));
    assertThat(words(ring)).contains("strongly asymmetric", "33.3%").doesNotContain("as a metric");
    assertThat(Profile.of(3, (i, j) -> i == 0 && j == 2 ? 3 : 1, 100, 1).brokenShare()).isOne();
  }

  @Test
  void estimatesTheShareOverAllTriplets() {
    int rows = 30;
    SampleDistance d = Samples.kl(rows, 7);
    double broken = 0;
    for (int x = 0; x < rows; x++) {
      for (int y = 0; y < x; y++) {
        for (int z = 0; z < y; z++) {
          broken += shortcut(d, x, y, z) || shortcut(d, y, z, x) || shortcut(d, z, x, y) ? 1 : 0;
        }
      }
    }
    assertThat(Profile.of(rows, d, 40_000, 1).brokenShare())
        .isCloseTo(broken / (rows * (rows - 1) * (rows - 2) / 6.0), within(0.01));
  }

  @Test
  void staysFiniteWithInfiniteDistances() {
    Profile profile = Profile.of(3, (i, j) -> i == 0 ? Double.POSITIVE_INFINITY : 1e300, 10, 1);
    assertThat(profile.dMax()).isEqualTo(1e300);
    assertThat(profile.infiniteShare()).isCloseTo(2.0 / 6, within(1e-12));
    assertThat(profile.asymmetry()).isCloseTo(2.0 / 3, within(1e-12));
    assertThat(profile.intrinsicDimensionality()).isZero();
    assertThat(words(profile)).contains("33.3% of the distances are infinite", "do not vary");
  }

  @Test
  void explainsDegenerateSamples() {
    Profile pair = Profile.of(2, (i, j) -> 1 + 2 * i, 10, 1);
    assertThat(pair.dMax()).isEqualTo(3);
    assertThat(pair.asymmetry()).isCloseTo(0.5, within(1e-12));
    assertThat(words(pair)).contains("Fewer than 3 rows");
    assertThat(Profile.of(0, (i, j) -> 1, 10, 1)).isEqualTo(new Profile(0, 0, 0, 0, 0, 0, 0, 0));
    assertThat(words(Profile.of(9, (i, j) -> 0, 10, 1))).contains("identical");
  }

  private static boolean shortcut(SampleDistance d, int from, int via, int to) {
    return d.between(from, via) + d.between(via, to) < d.between(from, to)
        || d.between(to, via) + d.between(via, from) < d.between(to, from);
  }

  private static String words(Profile profile) {
    return String.join("\n", profile.inWords());
  }
}
