package org.vantageknn;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Inverted lists pack a row's number into a posting, so their code changes with the row count. */
class ListSizesTest {
  private static final int PARTS = 3;
  private static final int PART_BINS = 100;

  /** Around a group of 64 rows, a run of 4,096, 16 bits of a posting and a window of 2^17. */
  @ParameterizedTest
  @ValueSource(
      ints = {
        63, 64, 65, 4095, 4096, 4097, 65_471, 65_472, 65_535, 65_536, 65_537, 131_007, 131_008,
        131_071, 131_072, 131_073, 262_143, 262_144
      })
  void exactSearchEqualsBruteForce(int count) {
    Random random = new Random(count);
    int[] starts = IntStream.rangeClosed(0, count).map(row -> PARTS * row).toArray();
    int[] bins = new int[PARTS * count];
    Arrays.setAll(bins, at -> at % PARTS * PART_BINS + random.nextInt(PART_BINS));
    double[] values = random.doubles(bins.length, 0.1, 1).toArray();
    Searcher searcher =
        KnnIndex.builder(Distance.named("l2sq"))
            .build(SparseRows.of(PARTS * PART_BINS, starts, bins, values))
            .searcher(10);

    for (int q = 0; q < 8; q++) {
      float[] query = new float[PARTS * PART_BINS];
      for (int at = PARTS * (q * (count - 1) / 7), i = 0; i < PARTS; i++) {
        query[bins[at + i]] = (float) values[at + i];
      }
      // Σ (x − q)² less Σ q², which is the same for all rows.
      double[] keys = new double[count];
      for (int at = 0; at < bins.length; at++) {
        double x = (float) values[at];
        keys[at / PARTS] += x * x - 2 * x * query[bins[at]];
      }

      Neighbors found = searcher.search(query);

      assertThat(IntStream.range(0, 10).map(found::position).toArray())
          .isEqualTo(Reference.nearest(keys, 10));
    }
  }
}
