package org.vantageknn.spark.internal.read;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vantageknn.spark.cluster.SparkHome;
import org.vantageknn.spark.cluster.Submit;

/** Spark 3.5 has a Parquet library that knows no float16, and another vectorized reader. */
class OtherWritersIT {
  @TempDir Path folder;

  @Test
  void theOldestSparkReadsThemToo() throws Exception {
    Path files = Path.of("src/test/resources/parquet").toAbsolutePath();
    // The queries are read in a session of their own, so DuckDB's file does not choose their
    // reader.
    Path queries = Files.createDirectory(folder.resolve("queries"));
    for (String name :
        List.of("pandas-float16-lists.parquet", "pyarrow-byte-stream-split.parquet")) {
      Files.copy(files.resolve(name), queries.resolve(name));
    }
    Path output = folder.resolve("out.csv");
    Submit.on(SparkHome.SPARK_3_5, folder)
        .vantage(
            "knn",
            "--data",
            files.resolve("duckdb.parquet"),
            "--queries",
            queries,
            "--id-column",
            "none",
            "--distance",
            "l2",
            "-k",
            1,
            "--output",
            output)
        .succeed();
    assertThat(Files.readAllLines(output))
        .hasSize(5)
        .endsWith("0,1,0,0.0", "1,1,1,0.0", "2,1,0,0.0", "3,1,1,0.0");
  }
}
