package org.vantageknn.internal.sparse;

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
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vantageknn.Distance;
import org.vantageknn.Histograms;
import org.vantageknn.KnnIndex;
import org.vantageknn.Neighbors;
import org.vantageknn.Reference;
import org.vantageknn.Searcher;
import org.vantageknn.Side;
import org.vantageknn.internal.collect.Acceptance;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.RowDistance;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.rows.RowsBuilder;
import org.vantageknn.internal.spi.Answers;
import org.vantageknn.internal.tree.Layout;
import org.vantageknn.internal.tree.PivotKind;
import org.vantageknn.internal.tree.TreeSpec;
import org.vantageknn.internal.tree.VpTree;
import org.vantageknn.internal.walk.Walk;

/** Search by lists must equal a scan by the distance itself: the same rows, in the same order. */
class InvertedListsTest {
  private static final int DIM = 211;

  @Provide
  Arbitrary<String> distances() {
    return Arbitraries.of(Reference.DISTANCES).filter(name -> !name.equals("wasserstein"));
  }

  /** Counts of a few topics over an uneven prior, each bin off by up to a share. */
  private static float[][] topics(int count, double prior, double noise, Random random) {
    double[] alpha = new Random(0).doubles(DIM).map(u -> prior * Math.pow(50, u)).toArray();
    float[][] rows = new float[count][DIM];
    for (float[] row : rows) {
      double[] counts = alpha.clone();
      int main = random.nextInt(DIM / 2);
      counts[main] += 10 + random.nextInt(30);
      for (int more = random.nextInt(6); more > 0; more--) {
        counts[main + (int) Math.pow(DIM / 2.0, random.nextDouble())] += 1 + random.nextInt(12);
      }
      double sum = Arrays.stream(counts).sum();
      for (int j = 0; j < DIM; j++) {
        row[j] = (float) (counts[j] / sum * (1 + noise * random.nextDouble(-1, 1)));
      }
    }
    return rows;
  }

  private static VpTree tree(DistanceSpec spec, Rows rows) {
    return VpTree.build(
        new TreeSpec(spec, PivotKind.CORNER, 0, 0), rows, Threads.CALLER, Layout.LISTS);
  }

  private static Answers check(
      VpTree tree, Rows rows, Rows queries, int k, double maxDistance, Acceptance acceptance) {
    Answers answers = Walk.newAnswers(tree, queries.count(), k);
    Walk.of(tree, PrunerSetting.EXACT, k).search(queries, q -> maxDistance, acceptance, answers);
    RowDistance distance = new RowDistance(tree.distanceSpec());
    for (int q = 0; q < queries.count(); q++) {
      int query = q;
      double[] all = new double[rows.count()];
      Arrays.setAll(all, i -> distance.between(rows, i, queries, query));
      int[] expected =
          Arrays.stream(Reference.nearest(all, all.length))
              .filter(i -> all[i] <= maxDistance && acceptance.accepts(query, i))
              .limit(k)
              .toArray();
      assertThat(
              IntStream.range(0, answers.count(q)).map(r -> answers.position(query, r)).toArray())
          .isEqualTo(expected);
    }
    return answers;
  }

  @Property(tries = 300)
  void denseRowsThatFitWellOrBadlyEqualAScan(
      @ForAll("distances") String name, @ForAll Side side, @ForAll long seed) {
    Random random = new Random(seed);
    double prior = random.nextInt(4) == 0 ? 0 : 1e-3;
    double noise = List.of(0.0, 0.0, 1e-6, 5e-5).get(random.nextInt(4));
    float[][] raw = topics(300, prior, noise, random);
    // Rows that differ only within the tolerance have one model, yet must be told apart.
    for (int i = 1; i < 60; i++) {
      for (int j = 0; j < DIM; j++) {
        raw[i][j] = (float) (raw[0][j] * (1 + (noise + 1e-7) * random.nextDouble(-1, 1)));
      }
    }
    raw[100] = Histograms.FLAT.draw(1, DIM, seed)[0];
    raw[101] = topics(1, prior, 0.3, random)[0];
    raw[102][random.nextInt(DIM)] *= 0.01f;
    float[][] asked = {
      raw[1],
      raw[101],
      raw[102],
      Histograms.SPREAD.draw(1, DIM, seed)[0],
      topics(1, prior, noise, random)[0]
    };
    DistanceSpec spec = new DistanceSpec(Distance.named(name), side, 1e-9);
    Rows rows = spec.rules().prepareAll(raw, DIM, "row");
    Rows queries = spec.rules().prepareAll(asked, DIM, "query");
    checkVariously(rows, queries, spec, random);
  }

  @Property(tries = 300)
  void sparseRowsOfAnyMagnitudeEqualAScan(
      @ForAll("distances") String name, @ForAll Side side, @ForAll long seed) {
    Random random = new Random(seed);
    double floor = random.nextInt(4) == 0 ? 1e-30 : 1e-9;
    DistanceSpec spec =
        new DistanceSpec(Distance.named(name), side, floor, random.nextInt(3) == 0 ? 0.01 : 0);
    float[] scales = {1, 1, 1, 1e-25f, 1e-12f, 1e12f, 2e37f};
    boolean signed = spec.rules().domain().allowsNegatives() && random.nextBoolean();
    float[][] raw = topics(305, 0, 0, random);
    boolean mixed = random.nextBoolean();
    float scale = scales[random.nextInt(scales.length)];
    for (float[] row : raw) {
      float own = mixed && random.nextInt(50) == 0 ? scales[random.nextInt(scales.length)] : scale;
      for (int j = 0; j < DIM; j++) {
        row[j] *= signed && random.nextBoolean() ? -own : own;
      }
    }
    Rows all = spec.rules().prepareAll(raw, DIM, "row").as(true);
    checkVariously(all.slice(0, 300), all.slice(299, 305), spec, random);
  }

  private static void checkVariously(Rows rows, Rows queries, DistanceSpec spec, Random random) {
    int k = List.of(1, 10, 40).get(random.nextInt(3));
    double maxDistance =
        random.nextInt(4) == 0
            ? new RowDistance(spec).between(rows, 7, queries, 0)
            : Double.POSITIVE_INFINITY;
    Acceptance acceptance = random.nextBoolean() ? Acceptance.ALL : (q, at) -> at % 3 != q % 3;
    check(tree(spec, rows), rows, queries, k, maxDistance, acceptance);
  }

  @ParameterizedTest
  @ValueSource(strings = {"kl", "jeffreys", "js", "cosine", "bray-curtis"})
  void anUnevenBackgroundIsRecognisedAndPrunes(String name) {
    DistanceSpec spec = new DistanceSpec(Distance.named(name), Side.LEFT, 1e-9);
    int count = Column.RUN + 777;
    Rows rows = spec.rules().prepareAll(topics(count, 1e-3, 0, new Random(1)), DIM, "row");
    Rows queries = spec.rules().prepareAll(topics(3, 1e-3, 0, new Random(2)), DIM, "query");
    VpTree tree = tree(spec, rows);
    assertThat(tree.plan().layout()).isEqualTo(Layout.LISTS);
    Answers answers = check(tree, rows, queries, 10, Double.POSITIVE_INFINITY, Acceptance.ALL);
    assertThat(Arrays.stream(answers.evaluations()).sum()).isLessThan(count);
  }

  /** Few bins get a table of their cells, and many are bisected. */
  @ParameterizedTest
  @ValueSource(ints = {2, 5000})
  void listsAreReadOverSeveralWindows(int bins) {
    DistanceSpec spec = new DistanceSpec(Distance.named("hellinger"), Side.LEFT, 1e-9);
    Random random = new Random(1);
    int count = InvertedLists.WINDOW + 7777;
    int[] listed =
        IntStream.range(0, 3 * (count + 4))
            .map(at -> at % 3 * bins + (at % 3 == 0 ? 0 : random.nextInt(bins)))
            .toArray();
    float[] values = new float[listed.length];
    IntStream.range(0, values.length).forEach(at -> values[at] = 0.1f + random.nextFloat());
    int[] starts = IntStream.rangeClosed(0, count + 4).map(row -> 3 * row).toArray();
    Rows all =
        spec.rules()
            .prepareAll(starts, listed, at -> values[at], new RowsBuilder(20_000, true), "row");
    Rows rows = all.slice(0, count);
    VpTree tree = tree(spec, rows);
    // The last stored rows lie in the second window.
    Rows queries =
        new RowsBuilder(all.dim(), true)
            .addAll(all.slice(count, count + 4))
            .addAll(tree.distinctRows(count - 50, count - 48))
            .build();
    check(tree, rows, queries, 10, Double.POSITIVE_INFINITY, Acceptance.ALL);
    Answers bold = Walk.newAnswers(tree, queries.count(), 1);
    Walk.of(tree, PrunerSetting.boxes(100), 1).search(queries, q -> Double.POSITIVE_INFINITY, bold);
    assertThat(Arrays.copyOfRange(bold.distances(), 4, 6)).containsOnly(0);
  }

  @Test
  void aLowerRecallCostsLessAndStillGivesFullAnswers() {
    KnnIndex index =
        KnnIndex.builder(Distance.named("jeffreys")).build(topics(8000, 1e-3, 0, new Random(1)));
    Searcher exact = index.searcher(10);
    Searcher tuned = exact.tunedFor(0.9, topics(500, 1e-3, 0, new Random(2)));
    float[][] queries = topics(300, 1e-3, 0, new Random(3));
    // No row has its highest peak in the last bin.
    queries[0] = new float[DIM];
    queries[0][DIM - 1] = 1;
    List<Neighbors> truth = exact.search(queries);
    List<Neighbors> found = tuned.search(queries);
    assertThat(found).allMatch(neighbors -> neighbors.size() == 10);
    long hits =
        IntStream.range(0, 3000)
            .filter(i -> found.get(i / 10).distance(i % 10) <= truth.get(i / 10).distance(9))
            .count();
    assertThat(hits).isGreaterThanOrEqualTo(2700);
    assertThat(found.stream().mapToLong(Neighbors::evaluations).sum())
        .isLessThan(truth.stream().mapToLong(Neighbors::evaluations).sum() / 2);
  }
}
