package org.vantageknn;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.spi.Answers;
import org.vantageknn.internal.tree.PivotKind;
import org.vantageknn.internal.tree.Splits;
import org.vantageknn.internal.tree.TreeSpec;
import org.vantageknn.internal.tree.VpTree;
import org.vantageknn.internal.walk.Walk;

/** Exact search must equal brute force in double precision: the same rows, in the same order. */
class ExactSearchTest {
  @Provide
  Arbitrary<String> distances() {
    return Arbitraries.of(Reference.DISTANCES);
  }

  @Provide
  Arbitrary<Integer> dims() {
    return Arbitraries.of(1, 3, 8, 17, 131);
  }

  @Property(tries = 700)
  void equalsBruteForce(
      @ForAll("distances") String distance,
      @ForAll Side side,
      @ForAll Histograms data,
      @ForAll boolean queriesLikeData,
      @ForAll("dims") int dim,
      @ForAll long seed) {
    Random random = new Random(seed);
    float[][] rows = data.draw(1 + random.nextInt(dim > 100 ? 500 : 1500), dim, seed);
    Histograms kind =
        queriesLikeData ? data : Histograms.values()[random.nextInt(Histograms.values().length)];
    float[][] queries = kind.draw(5, dim, seed + 1);
    queries[0] = rows[0];
    KnnIndex.Builder builder = KnnIndex.builder(Distance.named(distance)).side(side).seed(seed);
    if (random.nextBoolean()) {
      builder.bucketSize(1 + random.nextInt(40));
    }
    if (random.nextInt(4) == 0) {
      builder.pruner(Pruner.METRIC);
    }
    int k = List.of(1, 10, 10, 50, 2000).get(random.nextInt(5));
    check(builder.build(rows).searcher(k), distance, side, 1e-9, rows, queries, k);
  }

  /** Small enough for a width that the JVM must emulate. A bucket of 211 takes every tile loop. */
  @Tag("every-width")
  @ParameterizedTest
  @EnumSource
  void everyDistanceEqualsBruteForceAtThisVectorWidth(Side side) {
    assertThat(KnnIndex.kernel()).startsWith(System.getProperty("vantage.test.kernel", ""));
    for (String distance : Reference.DISTANCES) {
      for (int bucketSize : new int[] {13, 211}) {
        Histograms data = bucketSize == 13 ? Histograms.TOPICS : Histograms.FLAT;
        float[][] rows = data.draw(300, 19, 1);
        KnnIndex.Builder builder = KnnIndex.builder(Distance.named(distance)).side(side);
        Searcher searcher = builder.bucketSize(bucketSize).build(rows).searcher(5);
        check(searcher, distance, side, 1e-9, rows, data.draw(3, 19, 2), 5);
      }
    }
  }

  @Property(tries = 120)
  void survivesExtremeMagnitudes(
      @ForAll("distances") String distance, @ForAll Side side, @ForAll long seed) {
    Random random = new Random(seed);
    float[][] rows = Histograms.COUNTS.draw(400, 17, seed);
    float[][] queries = Histograms.SPREAD.draw(4, 17, seed);
    float[] scales = {1e-25f, 1e-12f, 1, 1e12f, 1e19f, 2e37f};
    boolean signed = distance.matches("l.*|cosine");
    for (float[][] set : List.of(rows, queries)) {
      float scale = scales[random.nextInt(scales.length)];
      for (float[] row : set) {
        for (int j = 0; j < row.length; j++) {
          row[j] *= signed && random.nextBoolean() ? -scale : scale;
        }
      }
    }
    KnnIndex index =
        KnnIndex.builder(Distance.named(distance))
            .side(side)
            .floor(1e-30)
            .bucketSize(7)
            .build(rows);
    check(index.searcher(5), distance, side, 1e-30, rows, queries, 5);
  }

  @Test
  void findsNeighborsWhoseTermsOverflowOnTheWayToAFiniteKey() {
    float[][] rows = new float[600][];
    float[][] narrow = Histograms.FLAT.draw(rows.length, 4, 1);
    Arrays.setAll(rows, i -> Arrays.copyOf(narrow[i], 17));
    float[][] query = {new float[17]};
    query[0][16] = 1;
    KnnIndex index = KnnIndex.builder(Distance.named("renyi:16")).floor(1e-20).build(rows);
    check(index.searcher(10), "renyi:16", Side.LEFT, 1e-20, rows, query, 10);
    double last = index.searcher(600).search(query[0]).distance(9);
    check(index.searcher(10).maxDistance(last), "renyi:16", Side.LEFT, 1e-20, rows, query, 10);
  }

  /** A scan by the distance itself, whose values {@code DistanceContractTest} checks. */
  private static void check(
      Searcher searcher,
      String name,
      Side side,
      double floor,
      float[][] rows,
      float[][] queries,
      int k) {
    DistanceSpec distanceSpec = new DistanceSpec(Distance.named(name), side, floor);
    Rows data = distanceSpec.rules().prepareAll(rows, rows[0].length, "row");
    Rows batch = distanceSpec.rules().prepareAll(queries, rows[0].length, "query");
    List<Neighbors> answers = searcher.search(queries);
    for (int q = 0; q < queries.length; q++) {
      float[] query = batch.row(q);
      double[] all = new double[rows.length];
      Arrays.setAll(all, i -> distanceSpec.between(data.row(i), query));
      int[] expected = Reference.nearest(all, k);
      Neighbors found = answers.get(q);
      assertThat(IntStream.range(0, found.size()).map(found::position).toArray())
          .isEqualTo(expected);
      for (int rank = 0; rank < expected.length; rank++) {
        assertThat(found.distance(rank)).isEqualTo(all[expected[rank]]).isFinite();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "kl",
        "itakura-saito",
        "renyi:2",
        "cosine",
        "lp:0.5",
        "js",
        "hellinger",
        "jeffreys",
        "chi-square",
        "total-variation",
        "wasserstein",
        "aitchison",
        "bray-curtis"
      })
  void prunesAndAgreesWithTheTextbookOnALargerSet(String distance) {
    float[][] rows = Histograms.FLAT.draw(30_000, 5, 1);
    Searcher searcher = KnnIndex.builder(Distance.named(distance)).build(rows).searcher(10);
    for (float[] query : Histograms.FLAT.draw(3, 5, 2)) {
      Neighbors found = searcher.search(query);
      assertThat(IntStream.range(0, 10).map(found::position).toArray())
          .isEqualTo(Reference.nearest(Reference.distances(distance, rows, query), 10));
      assertThat(found.evaluations()).isLessThan(rows.length / 4);
    }
  }

  @Test
  void leavesOutRowsBeyondTheMaximumDistanceAndKeepsThoseAtIt() {
    float[][] rows = {{0, 3}, {0, 1}, {0, 2}, {0, 2.0001f}};
    Searcher searcher = KnnIndex.builder(Distance.named("l2")).build(rows).searcher(10);
    assertThat(searcher.maxDistance(2).search(new float[2])).hasToString("[1 at 1.0, 2 at 2.0]");
    assertThat(searcher.maxDistance(0.5).search(new float[2]).size()).isZero();
  }

  @ParameterizedTest
  @EnumSource(names = {"AUTO", "METRIC"})
  void copiesOfOneRowCostOneEvaluation(Pruner pruner) {
    float[][] rows = new float[100_000][];
    Arrays.fill(rows, new float[] {0.2f, 0.3f, 0.5f});
    Neighbors found =
        KnnIndex.builder(Distance.named("kl"))
            .pruner(pruner)
            .build(rows)
            .searcher(3)
            .search(rows[0]);
    assertThat(found).hasToString("[0 at 0.0, 1 at 0.0, 2 at 0.0]");
    assertThat(found.evaluations()).isLessThan(5);
  }

  @ParameterizedTest
  @EnumSource(names = {"CORNER", "DATA"})
  void copiesWithNoiseMakeATreeOfBoundedDepth(PivotKind pivots) {
    DistanceSpec distanceSpec = new DistanceSpec(Distance.named("kl"), Side.LEFT, 1e-9);
    Rows rows =
        distanceSpec.rules().prepareAll(Histograms.NEAR_DUPLICATES.draw(100_000, 8, 3), 8, "row");
    VpTree tree = VpTree.build(new TreeSpec(distanceSpec, pivots, 0, 0), rows);
    Answers answers = Walk.newAnswers(tree, 1, 10);
    Walk.of(tree, PrunerSetting.EXACT, 10)
        .search(rows.slice(0, 1), q -> Double.POSITIVE_INFINITY, answers);
    assertThat(depth(tree.splits(), tree.splits().root())).isLessThan(40);
    assertThat(answers.count(0)).isEqualTo(10);
    assertThat(answers.distance(0, 0)).isZero();
  }

  private static int depth(Splits splits, int node) {
    return node < 0
        ? 0
        : 1 + Math.max(depth(splits, splits.inner(node)), depth(splits, splits.outer(node)));
  }
}
