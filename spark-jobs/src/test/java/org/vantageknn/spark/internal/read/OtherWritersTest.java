package org.vantageknn.spark.internal.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vantageknn.spark.internal.read.Inputs.load;
import static org.vantageknn.spark.internal.read.Inputs.refusal;
import static org.vantageknn.spark.internal.read.Inputs.row;
import static org.vantageknn.spark.internal.read.Inputs.write;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vantageknn.spark.TestSpark;
import org.vantageknn.spark.internal.read.Inputs.Loaded;

/** Tables that pandas, pyarrow and DuckDB wrote, by the script that lies beside them. */
class OtherWritersTest {
  private static final Path FILES = Path.of("src/test/resources/parquet");
  private static final List<Float> A = row(.5, .25, .25);
  private static final List<Float> B = row(0, .75, .25);

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "pandas-times.parquet",
        "pandas-times.orc",
        "pandas-float16-lists.parquet",
        "pandas-float16-columns.parquet",
        "pyarrow-nested.parquet",
        "pyarrow-byte-stream-split.parquet",
        "duckdb.parquet",
        "pandas-by-id",
        "duckdb-by-id",
        "duckdb-csv-by-id"
      })
  void holdsTheTwoHistograms(String name) {
    for (Loaded loaded : List.of(load(FILES.resolve(name)), load(FILES.resolve(name), "id=ID"))) {
      assertThat(loaded.byId()).isEqualTo(Map.of("a", A, "b", B));
    }
  }

  @Test
  void aUuidCanBeTheId() {
    assertThat(load(FILES.resolve("duckdb.parquet"), "id=token").byId())
        .isEqualTo(
            Map.of(
                "00112233-4455-6677-8899-aabbccddeeff", A,
                "ffeeddcc-bbaa-9988-7766-554433221100", B));
  }

  @Test
  void aColumnOfTimesIsNeverNumbers() {
    Path file = FILES.resolve("pandas-float16-columns.parquet");
    assertThat(load(file).summary().describe()).contains("neither the id nor a bin: 'seen'");
    refusal(() -> load(file, "vector=x,y,seen")).hasMessageContaining("'seen' does not fit");
  }

  @Test
  void anyFileOfAFolderMayHaveSuchAColumn() throws IOException {
    TestSpark.session()
        .range(0, 2000, 1, 1)
        .selectExpr("string(id) id", "array(double(id), 0d, 0d) topics")
        .write()
        .parquet(folder + "/all");
    Files.copy(FILES.resolve("pandas-times.parquet"), folder.resolve("all/small.parquet"));
    assertThat(load(folder).byId()).hasSize(2002).containsEntry("b", B);
  }

  @ParameterizedTest
  @ValueSource(strings = {"parquet", "json"})
  void aPartitionIsTheIdOnlyIfItTellsTheRowsApartAndIsNeverABin(String format) {
    TestSpark.session()
        .range(0, 4, 1, 1)
        .selectExpr("id % 2 user_id", "id year", "id * id % 3 x", "0.5d y")
        .write()
        .format(format)
        .partitionBy("user_id", "year")
        .save(folder + "/t");
    Loaded plain = load(folder, "vector=x,y");
    assertThat(plain.summary().idColumn()).isNull();
    assertThat(load(folder).layout().binNames()).containsExactly("x", "y");
    assertThat(load(folder, "id=year").byId())
        .isEqualTo(Map.of(0L, row(0, .5), 1L, row(1, .5), 2L, row(1, .5), 3L, row(0, .5)));
    refusal(() -> load(folder, "id=user_id")).hasMessageContaining("occurs more than once");
  }

  @Test
  void aPartitionsValueIsUnescapedAndLosesToAnIdInTheFiles() {
    write(folder, "t/id=a%2Fb+c/0.csv", "x,y\n1,2\n");
    write(folder, "t/id=__HIVE_DEFAULT_PARTITION__/0.csv", "x,y\n3,4\n");
    refusal(() -> load(folder + "/t")).hasMessageContaining("the id is missing");
    assertThat(load(folder + "/t/*", "skip").ids()).containsExactly("a/b+c");

    write(folder, "u/user_id=1/0.csv", "x,y\n1,2\n3,4\n");
    assertThat(load(folder + "/u").ids()).containsExactly(0L, 1L);
    write(folder, "v/user_id=1/0.csv", "doc_id,x,y\nd,1,2\n");
    assertThat(load(folder + "/v").ids()).containsExactly("d");
  }
}
