package org.vantageknn;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Rows that share no bin are all exactly as far as the distance allows, and so tie. */
class DisjointRowsTest {
  static List<Arguments> maxima() {
    return List.of(
        Arguments.of("hellinger", 1),
        Arguments.of("total-variation", 1),
        Arguments.of("bray-curtis", 1),
        Arguments.of("cosine", 1),
        Arguments.of("chi-square", 2),
        Arguments.of("js", Math.log(2)),
        Arguments.of("js-distance", Math.sqrt(Math.log(2))));
  }

  /** Each row has three entries in one half of the bins. */
  private static float[][] rows(int count, int dim, int half, Random random) {
    float[][] rows = new float[count][dim];
    for (float[] row : rows) {
      for (int i = 0; i < 3; i++) {
        row[half * dim / 2 + random.nextInt(dim / 2)] += 0.1f + random.nextFloat();
      }
    }
    return rows;
  }

  @ParameterizedTest
  @MethodSource("maxima")
  void theyTieAtTheMaximumAndTheSmallestPositionsWin(String name, double maximum) {
    for (int dim : new int[] {8, 40, 400}) {
      Random random = new Random(dim);
      float[][] rows = rows(1500, dim, 0, random);
      float[][] queries = rows(5, dim, 1, random);
      KnnIndex.Builder builder = KnnIndex.builder(Distance.named(name));

      for (KnnIndex index : List.of(builder.build(rows), builder.build(Histograms.sparse(rows)))) {
        for (Neighbors found : index.searcher(7).maxDistance(maximum).search(queries)) {
          assertThat(IntStream.range(0, found.size()).map(found::position).toArray())
              .containsExactly(0, 1, 2, 3, 4, 5, 6);
          assertThat(IntStream.range(0, 7).mapToDouble(found::distance)).containsOnly(maximum);
        }
        assertThat(index.searcher(7).maxDistance(Math.nextDown(maximum)).search(queries))
            .allMatch(found -> found.size() == 0);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("maxima")
  void rowsThatBarelyOverlapAreNoFarther(String name, double maximum) {
    Random random = new Random(1);
    float[][] first = rows(500, 40, 0, random);
    float[][] second = rows(500, 40, 1, random);
    Arrays.stream(first).forEach(row -> row[0] += 1e-25f);
    Arrays.stream(second).forEach(row -> row[0] += 1e-25f);

    double[] distances =
        new Space(Distance.named(name))
            .between(Histograms.sparse(first), Histograms.sparse(second));

    assertThat(Arrays.stream(distances)).allMatch(d -> d <= maximum && d > maximum - 1e-6);
  }

  @Test
  void negativeBinsCanBeFartherUnderCosine() {
    assertThat(Distance.named("cosine").between(new float[] {1, 0}, new float[] {-1e-7f, 1}))
        .isGreaterThan(1);
  }
}
