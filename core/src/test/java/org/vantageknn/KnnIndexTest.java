package org.vantageknn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class KnnIndexTest {
  private static final float[][] ROWS = Histograms.FLAT.draw(6000, 6, 1);
  private static final float[][] SAMPLE = Histograms.FLAT.draw(600, 6, 2);
  private static final float[][] QUERIES = Histograms.FLAT.draw(600, 6, 3);

  @TempDir Path folder;

  /** Pearson's χ², which is neither symmetric nor built in. */
  public static final class ChiSquared implements Distance {
    private static final long serialVersionUID = 1L;

    @Override
    public double between(float[] x, float[] y) {
      double sum = 0;
      for (int j = 0; j < x.length; j++) {
        sum += Math.pow((double) x[j] - y[j], 2) / y[j];
      }
      return sum;
    }

    @Override
    public boolean isOverProbabilities() {
      return true;
    }
  }

  private static KnnIndex.Builder kl() {
    return KnnIndex.builder(Distance.named("kl"));
  }

  private static double recall(List<Neighbors> found, List<Neighbors> truth) {
    return IntStream.range(0, found.size())
        .flatMap(
            q ->
                IntStream.range(0, 10)
                    .map(i -> found.get(q).distance(i) <= truth.get(q).distance(9) ? 1 : 0))
        .average()
        .orElseThrow();
  }

  private static double cost(List<Neighbors> answers) {
    return answers.stream().mapToLong(Neighbors::evaluations).average().orElseThrow();
  }

  @ParameterizedTest
  @CsvSource({"LEFT, 0, 0.009965, 0.033248", "RIGHT, 1, 0.026821, 0.036659"})
  void theSideDecidesWhichRowIsNearer(Side side, int nearest, double first, double second) {
    float[][] rows = {{.9f, .0999f, .0001f}, {.82f, .15f, .03f}};
    Neighbors found = kl().side(side).build(rows).searcher(5).search(new float[] {.9f, .09f, .01f});
    assertThat(found.size()).isEqualTo(2);
    assertThat(found.position(0)).isEqualTo(nearest);
    assertThat(found.distance(0)).isCloseTo(first, within(1e-6));
    assertThat(found.distance(1)).isCloseTo(second, within(1e-6));
  }

  @Test
  void zerosAreFlooredAndRowsRescaled() {
    Neighbors zeros =
        kl().build(new float[][] {{.5f, .5f, 0}, {0, .5f, .5f}})
            .searcher(2)
            .search(new float[] {1, 0, 0});
    assertThat(zeros.distance(0)).isCloseTo(9.668486, within(1e-6));
    assertThat(zeros.distance(1)).isCloseTo(20.030119, within(1e-6));
    Neighbors under =
        kl().build(new float[][] {{.6f, .29f}}).searcher(1).search(new float[] {.65f, .35f});
    assertThat(under.distance(0)).isCloseTo(0.001297, within(1e-6));
  }

  @ParameterizedTest
  @EnumSource(names = "METRIC", mode = EnumSource.Mode.EXCLUDE)
  void aTunedSearcherMeetsItsTargetOnOtherQueriesAndSurvivesSaving(Pruner pruner)
      throws IOException {
    KnnIndex index = kl().pruner(pruner).build(ROWS);
    Searcher tuned = index.searcher(10).tunedFor(0.9, SAMPLE);
    List<Neighbors> found = tuned.search(QUERIES);
    assertThat(tuned.isExact()).isFalse();
    assertThat(recall(found, index.searcher(10).search(QUERIES))).isBetween(0.9, 0.97);
    assertThat(cost(found)).isLessThan(ROWS.length / 3.0);

    index.save(folder.resolve("index"));
    Searcher loaded = KnnIndex.load(folder.resolve("index")).searcher(10).tunedFor(0.9, SAMPLE);
    assertThat(loaded.search(QUERIES)).hasToString(found.toString());
  }

  @Test
  void aTargetThatNoSettingMeetsGivesExactSearch() {
    assertThat(kl().pruner(Pruner.METRIC).build(ROWS).searcher(10).tunedFor(0.99, SAMPLE).isExact())
        .isTrue();
    assertThat(kl().build(ROWS).searcher(10).tunedFor(0.99, Arrays.copyOf(SAMPLE, 5)).isExact())
        .isTrue();
  }

  @Test
  void aUsersDistanceIsExactByScanAndCanBeTunedAndSaved() throws IOException {
    KnnIndex.builder(new ChiSquared()).side(Side.RIGHT).build(ROWS).save(folder.resolve("index"));
    Searcher exact = KnnIndex.load(folder.resolve("index")).searcher(10);
    float[] query = Reference.prepare("kl", QUERIES[0]);
    double[] all =
        Arrays.stream(ROWS)
            .mapToDouble(row -> new ChiSquared().between(query, Reference.prepare("kl", row)))
            .toArray();
    assertThat(IntStream.range(0, 10).map(exact.search(QUERIES[0])::position).toArray())
        .isEqualTo(Reference.nearest(all, 10));
    List<Neighbors> found = exact.tunedFor(0.9, SAMPLE).search(QUERIES);
    assertThat(recall(found, exact.search(QUERIES))).isGreaterThan(0.9);
    assertThat(cost(found)).isLessThan(ROWS.length / 3.0);
  }

  @Test
  void aUsersDistanceIsHeldToItsContract() {
    assertThatThrownBy(() -> KnnIndex.builder((x, y) -> Double.NaN).build(ROWS))
        .isInstanceOf(VantageException.class)
        .hasMessageContaining("returned NaN");
    KnnIndex unnamed = KnnIndex.builder((x, y) -> 1).build(new float[][] {{1}});
    assertThatThrownBy(() -> unnamed.save(folder.resolve("index")))
        .hasMessageContaining("cannot be saved");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void anAnswerDependsNeitherOnItsBatchNorOnOtherThreads() {
    float[][] queries = Histograms.TOPICS.draw(1500, 40, 2);
    KnnIndex index = kl().bucketSize(8).build(Histograms.TOPICS.draw(8000, 40, 1));
    Searcher searcher = index.searcher(10).tunedFor(0.7, Arrays.copyOf(queries, 500));
    assertThat(searcher.isExact()).isFalse();
    assertThat(Arrays.stream(queries).parallel().map(searcher::search).toList())
        .hasToString(searcher.search(queries).toString());
  }

  /**
   * Whether the JIT keeps vectors off the heap varies from run to run, so the benchmark reports
   * that.
   */
  @Test
  @EnabledIfSystemProperty(named = "vantage.test.plain", matches = "true")
  void aSearchAllocatesOnlyItsQueriesAndAnswers() {
    float[][] queries = Histograms.TOPICS.draw(500, 40, 2);
    Searcher searcher = kl().build(Histograms.TOPICS.draw(8000, 40, 1)).searcher(10);
    searcher.search(queries);
    ThreadMXBean thread = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long arrays = queries.length * (40 * Float.BYTES + 11 * (Integer.BYTES + Double.BYTES));
    long before = thread.getCurrentThreadAllocatedBytes();
    searcher.search(queries);
    assertThat(thread.getCurrentThreadAllocatedBytes() - before).isLessThan(2 * arrays);
  }

  @Test
  void badRowsAreRefusedByPosition() {
    assertThatThrownBy(() -> kl().build(new float[0][])).hasMessageContaining("no rows");
    assertThatThrownBy(() -> kl().build(new float[][] {{1, 1}, {1}}))
        .hasMessage("row 1 has 1 bins, not 2");
    assertThatThrownBy(() -> kl().build(new float[][] {{1, 1}, {1, Float.NaN}}))
        .hasMessage("row 1: bin 1 is NaN");
    Searcher searcher = kl().build(new float[][] {{1, 1}}).searcher(1);
    assertThatThrownBy(() -> searcher.search(new float[2]))
        .hasMessage("query 0: all bins are zero");
    assertThatThrownBy(() -> searcher.search(new float[] {1, -1})).hasMessageContaining("negative");
  }

  @Test
  void everyCutAndEveryFlippedByteIsRefusedByName() throws IOException {
    Path file = folder.resolve("index");
    kl().bucketSize(2).build(Arrays.copyOf(ROWS, 9)).save(file);
    byte[] whole = Files.readAllBytes(file);
    for (int at = 0; at < whole.length; at++) {
      byte[] flipped = whole.clone();
      flipped[at] ^= 0x40;
      for (byte[] damaged : List.of(flipped, Arrays.copyOf(whole, at))) {
        Files.write(file, damaged);
        assertThatThrownBy(() -> KnnIndex.load(file))
            .isInstanceOf(VantageException.class)
            .hasMessageContaining(file.toString());
      }
    }
    whole[8] = 4;
    Files.write(file, whole);
    assertThatThrownBy(() -> KnnIndex.load(file)).hasMessageContaining("newer release");
  }

  /** The file has five rows, one repeated, under right-sided KL and the hybrid pruner. */
  @Test
  void theFrozenFileOfFormatOneOpens() throws IOException {
    KnnIndex index = KnnIndex.load(Path.of("src/test/resources/format-1.vantage"));
    Neighbors found = index.searcher(3).search(new float[] {.9f, .09f, .01f});
    assertThat(index.size()).isEqualTo(5);
    assertThat(IntStream.range(0, 3).map(found::position).toArray()).containsExactly(1, 4, 0);
    assertThat(found.distance(0)).isCloseTo(0.026821, within(1e-6));
    assertThat(found.distance(2)).isCloseTo(0.036659, within(1e-6));
  }
}
