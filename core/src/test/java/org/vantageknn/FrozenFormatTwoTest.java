package org.vantageknn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Files of {@link KnnIndex#save} in format 2, which must never be written again. */
class FrozenFormatTwoTest {
  /** Its rows are (1, 3), (7, 1) and (0, 0), under KL with a pseudocount of 1. */
  @Test
  void denseRowsKeepTheirPseudocount() throws IOException {
    Neighbors found =
        KnnIndex.load(Path.of("src/test/resources/format-2-dense.vantage"))
            .searcher(3)
            .search(new float[] {2, 0});

    assertThat(IntStream.range(0, 3).map(found::position).toArray()).containsExactly(1, 2, 0);
    assertThat(found.distance(0))
        .isCloseTo(0.8 * Math.log(0.8 / 0.75) + 0.2 * Math.log(0.2 / 0.25), within(1e-6));
  }

  /** Its rows are {7: 3, 90210: 1} and {7: 5} of a million bins, under L2. */
  @Test
  void sparseRowsOpen() throws IOException {
    SparseRows query = SparseRows.of(1_000_000, new int[] {0, 1}, new int[] {7}, new float[] {5});
    Neighbors found =
        KnnIndex.load(Path.of("src/test/resources/format-2-sparse.vantage"))
            .searcher(2)
            .search(query)
            .get(0);

    assertThat(found.position(1)).isZero();
    assertThat(found.distance(1)).isCloseTo(Math.sqrt(5), within(1e-9));
  }

  /**
   * Release 2bb895e wrote an index in each of its layouts, and its answers: on each line a query,
   * the positions of its five nearest rows, and their distances.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "boxes",
        "cells",
        "axes",
        "dense-lists",
        "sparse-lists",
        "data-pivots",
        "symmetrised-pivots"
      })
  void eachLayoutGivesTheReleasesAnswersAndSavesAgain(String layout, @TempDir Path folder)
      throws IOException {
    Path frozen = Path.of("src/test/resources/format-2");
    try (InputStream in =
        new GZIPInputStream(Files.newInputStream(frozen.resolve(layout + ".vantage.gz")))) {
      Files.copy(in, folder.resolve("old"));
    }
    KnnIndex old = KnnIndex.load(folder.resolve("old"));
    old.save(folder.resolve("new"));
    List<String> lines = Files.readAllLines(frozen.resolve(layout + ".answers"));

    assertThat(lines).hasSize(4);
    for (KnnIndex index : List.of(old, KnnIndex.load(folder.resolve("new")))) {
      for (String line : lines) {
        double[][] parts =
            Arrays.stream(line.split(";"))
                .map(part -> Arrays.stream(part.split(" ")).mapToDouble(Double::parseDouble))
                .map(values -> values.toArray())
                .toArray(double[][]::new);
        float[] query = new float[parts[0].length];
        IntStream.range(0, query.length).forEach(j -> query[j] = (float) parts[0][j]);
        Neighbors found = index.searcher(5).search(query);

        assertThat(IntStream.range(0, 5).mapToDouble(found::position).toArray())
            .containsExactly(parts[1]);
        assertThat(IntStream.range(0, 5).mapToDouble(found::distance).toArray())
            .containsExactly(parts[2], within(1e-12));
      }
    }
  }
}
