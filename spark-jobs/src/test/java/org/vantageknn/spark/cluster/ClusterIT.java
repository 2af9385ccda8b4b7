package org.vantageknn.spark.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vantageknn.Groups;
import org.vantageknn.spark.Cli;
import org.vantageknn.spark.Fixtures;
import org.vantageknn.spark.Labelled;
import org.vantageknn.spark.TestSpark;
import org.vantageknn.spark.cluster.sql.ShuffledJoin;

/** The packaged jar on real executor processes, which are killed while they work. */
class ClusterIT {
  private static final int ROWS = 300_000;
  private static final Pattern TASK_END =
      Pattern.compile("\"Task End Reason\":\\{\"Reason\":\"(\\w+)");

  @TempDir Path temp;

  /** Spark 4 keeps its index on HDFS; Spark 3.5 on the local disk. */
  @ParameterizedTest
  @EnumSource
  void aLostExecutorChangesNoOutput(SparkHome spark) throws Exception {
    Path data = temp.resolve("data.npy");
    Cli.run("generate --rows %s --dim 6 --output %s", ROWS, data).succeeded();
    String undisturbed =
        Cli.run("knn --data %s --distance kl --shards 4 --recall 0.9 -k 2 --output -", data)
            .succeeded()
            .out();
    // The queries and the answers are each over 9 MB, so neither can pass through the driver.
    Submit submit =
        Submit.on(spark, temp)
            .cluster()
            .conf("spark.executor.extraJavaOptions", "-XX:+UseSerialGC")
            .conf("spark.locality.wait", "0")
            .conf("spark.vantage.internal.alwaysCheckRecall", "true")
            .conf("spark.driver.maxResultSize", "3m")
            .conf("spark.kryo.registrationRequired", "true");
    try (MiniDFSCluster hdfs =
        spark == SparkHome.SPARK_4 ? LoopbackHdfs.start(temp.resolve("hdfs")) : null) {
      String index = (hdfs == null ? temp.toString() : hdfs.getURI().toString()) + "/index";
      disturb(
          submit,
          "build",
          "build",
          "--data",
          data,
          "--distance",
          "kl",
          "--shards",
          4,
          "--recall",
          0.9,
          "-k",
          2,
          "--index",
          index);
      disturb(submit, "search", "query", "--index", index, "-k", 2, "--output", "o.csv");
    }
    List<String> lines = Files.readAllLines(temp.resolve("o.csv"));
    assertThat(lines.stream().skip(1).map(line -> line.split(",")[0]).distinct().count())
        .isEqualTo(ROWS);
    assertThat(lines.equals(undisturbed.lines().toList()))
        .as("equal to the undisturbed output")
        .isTrue();
  }

  @Test
  void aLostExecutorChangesNoRowOfNearestBy() throws Exception {
    Submit submit =
        Submit.on(SparkHome.SPARK_4, temp)
            .cluster()
            .conf("spark.sql.extensions", "org.vantageknn.spark.sql.VantageExtensions")
            .conf("spark.executor.extraJavaOptions", Submit.QUICK_JVM)
            .conf("spark.scheduler.minRegisteredResourcesRatio", "1")
            .conf("spark.cores.max", "2")
            .conf("spark.locality.wait", "0");
    assertThat(disturb(submit, "search", () -> submit.program(ShuffledJoin.class)).out().lines())
        .hasSize(200)
        .containsExactlyInAnyOrderElementsOf(ShuffledJoin.rows(TestSpark.session(), " + 0"));
  }

  /** Sparse queries go to every shard, by a broadcast. */
  @Test
  void broadcastQueriesReachSeparateExecutors() throws Exception {
    List<Labelled> rows =
        Labelled.draw(0, 300, 6, 1, i -> i % 2).stream().map(Labelled::spread).toList();
    Submit.on(SparkHome.SPARK_4, temp)
        .cluster()
        .conf("spark.kryo.registrationRequired", "true")
        .vantage(
            "knn",
            "--data",
            Labelled.write(temp, rows),
            "--distance",
            "l2",
            "--shards",
            8,
            "--group-column",
            "shop",
            "--groups",
            "other",
            "--output",
            "o.csv")
        .succeed();

    assertThat(new Cli(0, Files.readString(temp.resolve("o.csv")), "").neighbors())
        .isEqualTo(Labelled.nearest(rows, rows, Groups.OTHER, 10, false));
  }

  private void disturb(Submit submit, String stage, Object... arguments) throws Exception {
    assertThat(disturb(submit, stage, () -> submit.vantage(arguments)).err())
        .doesNotContain("kernel plain");
  }

  /** Spark's own event log must show that both a running task and a shuffle file were lost. */
  private Job.Result disturb(Submit submit, String stage, Callable<Job> job) throws Exception {
    Path events = Files.createDirectory(temp.resolve(stage + "-events"));
    submit
        .conf("spark.plugins", ExecutorKiller.class.getName())
        .conf("spark.driver.extraClassPath", Submit.TARGET + "/test-classes")
        .conf("spark.executor.extraClassPath", Submit.TARGET + "/test-classes")
        .conf(ExecutorKiller.STAGE, stage)
        .conf(ExecutorKiller.TOKEN, Files.createFile(temp.resolve(stage + "-token")).toString())
        .conf("spark.shuffle.readHostLocalDisk", "false")
        .conf("spark.eventLog.enabled", "true")
        .conf("spark.eventLog.compress", "false")
        .conf("spark.eventLog.rolling.enabled", "false")
        .conf("spark.eventLog.dir", events.toUri().toString());
    Job.Result result = job.call().succeed();
    Path log = events.toFile().listFiles(file -> !file.isHidden())[0].toPath();
    assertThat(
            TASK_END.matcher(Files.readString(log)).results().map(end -> end.group(1)).distinct())
        .as("how tasks ended")
        .contains("ExecutorLostFailure", "FetchFailed");
    return result;
  }

  @ParameterizedTest
  @ValueSource(strings = {"build", "append"})
  void aKilledDriverLeavesTheEarlierIndexAndTheRerunSucceeds(String command) throws Exception {
    double[][] rows = Fixtures.rows(40_000, 6, 1);
    Path earlier = Fixtures.write(temp.resolve("earlier.txt"), rows);
    Path later = temp.resolve("later.npy");
    Path index = temp.resolve("index");
    Cli.run("generate --rows %s --dim 6 --output %s", ROWS, later).succeeded();
    Cli.run("build --data %s --distance kl --shards 2 --index %s", earlier, index).succeeded();
    List<String> words =
        new ArrayList<>(List.of(command, "--data", later.toString(), "--index", index.toString()));
    if (command.equals("build")) {
      words.addAll(List.of("--distance", "kl", "--shards", "16", "--overwrite"));
    }
    int files = index.toFile().list().length;
    try (Job job = Submit.on(SparkHome.SPARK_4, temp).vantage(words.toArray())) {
      job.awaitThat("a new shard file", () -> index.toFile().list().length > files);
      job.killDriver();
    }
    double[][] queries = Fixtures.rows(10, 6, 2);
    Path asked = Fixtures.write(temp.resolve("queries.txt"), queries);
    assertThat(Cli.run("query --index %s --queries %s --output -", index, asked).neighbors())
        .isEqualTo(Fixtures.nearest(rows, queries, 10));
    Cli.run(words).succeeded();
    assertThat(Cli.run("info --index %s --verify", index).succeeded().out())
        .contains("rows: " + (ROWS + (command.equals("append") ? rows.length : 0)));
  }
}
