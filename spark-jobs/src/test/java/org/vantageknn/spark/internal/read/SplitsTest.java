package org.vantageknn.spark.internal.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vantageknn.spark.internal.read.Inputs.AS_IS;
import static org.vantageknn.spark.internal.read.Inputs.KL;
import static org.vantageknn.spark.internal.read.Inputs.load;
import static org.vantageknn.spark.internal.read.Inputs.positions;
import static org.vantageknn.spark.internal.read.Inputs.refusal;
import static org.vantageknn.spark.internal.read.Inputs.row;
import static org.vantageknn.spark.internal.read.Inputs.rows;
import static org.vantageknn.spark.internal.read.Inputs.spec;
import static org.vantageknn.spark.internal.read.Inputs.write;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vantageknn.internal.formats.Writers;
import org.vantageknn.spark.TestSpark;
import org.vantageknn.spark.internal.read.Inputs.Loaded;

/** Rows that several tasks read, or put together from their entries. */
class SplitsTest {
  private static final double[][] LARGE = Writers.histograms(40_000, 8, 2);
  private static final Map<String, byte[]> LARGE_FILES = Writers.all(LARGE);

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "csv",
        "csv.gz",
        "utf16",
        "libsvm0",
        "pairs",
        "npy",
        "fortran",
        "market-by-column"
      })
  void positionsStayRightAcrossSplits(String name) {
    Path file = write(folder, name, LARGE_FILES.get(name));
    Corpus corpus = Corpus.load(TestSpark.session(), spec(file), AS_IS, null, 0);
    if (!name.endsWith(".gz")) {
      assertThat(corpus.blocks().getNumPartitions()).isGreaterThan(1);
    }
    Loaded loaded = Loaded.of(corpus);
    assertThat(loaded.rows()).isEqualTo(rows(LARGE));
    assertThat(loaded.ids()).isEqualTo(positions(LARGE.length));
  }

  @Test
  void aMatrixMarketDocumentMayHaveNoEntries() {
    Path file =
        write(
            folder, "a.mm", "%%MatrixMarket matrix coordinate real general\n4 2 2\n1 1 3\n3 2 4\n");
    assertThat(load(file).rows()).containsExactly(row(3, 0), row(0, 0), row(0, 4), row(0, 0));
    refusal(() -> load(KL, file)).hasMessageContaining("(id 1): all bins are zero");
    assertThat(load(KL, file, "skip").ids()).containsExactly(0L, 2L);
  }

  @ParameterizedTest
  @CsvSource({
    "2 2 9999999|1 1 1,holds 1",
    "2 2 9999999999|1 1 1,the limit is 16777216 entries a row",
    "9999999999 2 1|1 1 1,rows but only 1",
    "2 2 2|1 1 1|0 1 1,line 4",
    "2 2 1|1 3 1,line 3",
    "2 2 2|1 1 1|1 1 2,occurs twice",
    "1 99999999 1|1 1 1,16777216"
  })
  void matrixMarketThatBreaksItsHeaderIsRefused(String lines, String cause) {
    String text = "%%MatrixMarket matrix coordinate real general\n" + lines.replace('|', '\n');
    refusal(() -> load(write(folder, "a.mm", text))).hasMessageContainingAll("a.mm", cause);
  }
}
