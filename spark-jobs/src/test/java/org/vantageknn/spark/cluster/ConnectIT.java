package org.vantageknn.spark.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vantageknn.spark.cluster.connect.ConnectClient;

/** The pyspark package's Spark Connect client, with its server on loopback. */
class ConnectIT {
  @TempDir static Path temp;
  private static Path spark;
  private static Job server;
  private static String url;

  @BeforeAll
  static void startServer() throws Exception {
    spark = SparkHome.pyspark();
    server =
        start(
            spark + "/bin/spark-submit",
            "--master=local[1]",
            "--conf=spark.ui.enabled=false",
            "--conf=spark.connect.grpc.binding.address=127.0.0.1",
            "--conf=spark.connect.grpc.binding.port=0",
            "--conf=spark.sql.extensions=org.vantageknn.spark.sql.VantageExtensions",
            "--jars=" + Submit.JOB_JAR,
            "--class=org.apache.spark.sql.connect.service.SparkConnectServer");
    server.awaitStderr("server started at");
    url = "sc://127.0.0.1:" + Job.find("server started at\\S* \\S+:(\\d+)", server.stderr());
  }

  @AfterAll
  static void stopServer() {
    server.close();
  }

  @Test
  void sqlWorksAndTheJavaApiNeedsAClassicSession() throws Exception {
    String classPath =
        "%s/jars/connect-repl/*:%s/jars/*:%s:%s/test-classes"
            .formatted(spark, spark, Submit.JOB_JAR, Submit.TARGET);
    Job client =
        start(
            System.getProperty("java.home") + "/bin/java",
            "-XX:TieredStopAtLevel=1",
            "--add-opens=java.base/java.nio=ALL-UNNAMED",
            "-cp",
            classPath,
            ConnectClient.class.getName(),
            url);
    List<String> lines = client.succeed().out().lines().toList();
    assertThat(lines).hasSize(7).startsWith("org.apache.spark.sql.connect.SparkSession");
    assertThat(lines.subList(1, 4)).allMatch(line -> line.contains("needs a classic session"));
    assertThat(lines.get(4)).isEqualTo("on an index: true");
    // Rows 2 and 4 tie for the first query's second place.
    assertThat(lines.get(5))
        .isIn(
            "[[3,row 3,0.0], [3,row 2,1.0], [9,row 4,5.0], [9,row 3,6.0]]",
            "[[3,row 3,0.0], [3,row 4,1.0], [9,row 4,5.0], [9,row 3,6.0]]");
    assertThat(lines.get(6)).contains("bin 0 is negative").doesNotContain("stage");
  }

  @Test
  void soDoesTheCommandLineUnderSparkSubmit() throws Exception {
    String jar = Submit.JOB_JAR.toString();
    Job.Result result =
        start(
                spark + "/bin/spark-submit",
                "--remote",
                url,
                jar,
                "generate",
                "--rows=1",
                "--dim=1",
                "--output=-")
            .await();
    assertThat(result.status()).as(result.err()).isEqualTo(2);
    assertThat(result.err()).contains("needs a classic session");
  }

  private static Job start(String... words) throws Exception {
    Map<String, String> environment =
        Map.of(
            "SPARK_HOME",
            spark.toString(),
            "SPARK_LOCAL_IP",
            "127.0.0.1",
            "SPARK_SUBMIT_OPTS",
            Submit.QUICK_JVM);
    return Job.start(List.of(words), environment, temp);
  }
}
