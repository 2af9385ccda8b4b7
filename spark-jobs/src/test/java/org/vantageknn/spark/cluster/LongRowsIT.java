package org.vantageknn.spark.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Parquet files of a few kilobytes whose values would fill the heap if they were read at once. */
class LongRowsIT {
  private static final Path FILES = Path.of("src/test/resources/parquet").toAbsolutePath();

  @TempDir Path temp;

  private Job.Result info(String file) throws Exception {
    return Submit.on(SparkHome.SPARK_4, temp)
        .vantage("info", "--data", FILES.resolve(file), "--driver-memory", "600m")
        .await();
  }

  @Test
  void manyLongRowsAreReadAFewAtATime() throws Exception {
    Job.Result result = info("many-long-rows.parquet");
    assertThat(result.status()).as(result.err()).isZero();
    assertThat(result.out() + result.err()).contains("2,000 rows of 30,000 bins");
  }

  @Test
  void aRowThatCannotFitIsRefused() throws Exception {
    Job.Result result = info("one-huge-row.parquet");
    assertThat(result.status()).as(result.err()).isEqualTo(2);
    assertThat(result.err()).contains("one-huge-row.parquet: a row of 100000000 values", "limit");
  }
}
