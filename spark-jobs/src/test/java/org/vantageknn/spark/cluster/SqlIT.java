package org.vantageknn.spark.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vantageknn.spark.cluster.sql.DistanceQuery;

class SqlIT {
  @Test
  void theFunctionRunsOnScala212WhichHasNoNearestBy(@TempDir Path temp) throws Exception {
    Job.Result result =
        Submit.on(SparkHome.SPARK_3_5, temp)
            .conf("spark.sql.extensions", "org.vantageknn.spark.sql.VantageExtensions")
            .program(DistanceQuery.class)
            .succeed();
    assertThat(result.out()).contains("[[null,null], [5.0,0.0], [10.0,0.0]]", "[[1,null]]");
    assertThat(result.err()).doesNotContain("Cannot use");
  }
}
