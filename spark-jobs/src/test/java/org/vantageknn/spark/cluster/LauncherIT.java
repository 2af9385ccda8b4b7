package org.vantageknn.spark.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vantageknn.spark.cluster.Job.Result;

/**
 * Runs a copy of the scripts against a spark-submit and a Maven that report how they were called.
 */
class LauncherIT {
  private static final String VECTOR = "--add-modules=jdk.incubator.vector";

  @TempDir Path temp;
  private Path root;
  private Path spark;
  private final Map<String, String> environment = new HashMap<>();

  @BeforeEach
  void unpack() throws Exception {
    root = Files.createDirectory(temp.toRealPath().resolve("my vantage"));
    List<String> copy = List.of("cp", "-R", "submit-scripts", "conf", root.toString());
    Job.start(copy, Map.of(), Submit.ROOT).succeed();
    write(root.resolve("lib/vantage-job.jar"), "");
    Files.createSymbolicLink(temp.resolve("link"), Path.of("my vantage/submit-scripts/vantage"));
    spark = temp.resolve("my spark");
    environment.put("SPARK_HOME", spark.toString());
    script(
        spark.resolve("bin/spark-submit"),
        """
        printf '%s\\n' "ip=$SPARK_LOCAL_IP" "heap=$SPARK_DRIVER_MEMORY" "$@"
        printf 'WARNING: Using incubator modules: jdk.incubator.vector\\nWARNING: ours\\n' >&2
        exit "${STATUS:-0}"
        """);
  }

  private static void write(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    Files.writeString(file, text);
  }

  private static void script(Path file, String body) throws IOException {
    write(file, "#!/bin/sh\n" + body);
    assertThat(file.toFile().setExecutable(true)).isTrue();
  }

  /** Goes through a pipe, which ends only when all of standard error has been passed on. */
  private Result run(String... arguments) throws Exception {
    List<String> command = new ArrayList<>(List.of("bash", "-o", "pipefail", "-c"));
    command.addAll(List.of("{ \"$0\" \"$@\" 2>&1 >&3 | cat >&2; } 3>&1", "./link"));
    command.addAll(List.of(arguments));
    return Job.start(command, environment, temp).await();
  }

  private List<String> submitted(String... arguments) throws Exception {
    Result result = run(arguments);
    assertThat(result.status()).as(result.err()).isZero();
    return result.out().lines().toList();
  }

  @Test
  void splitsOptionsBetweenSparkAndTheJob() throws Exception {
    assertThat(
            submitted(
                "knn",
                "--master=local[3]",
                "--data",
                "a b *",
                "--driver-memory",
                "3g",
                "--id-column",
                "",
                "--conf=a=b=c",
                "--num-executors",
                "4",
                "--output",
                "-"))
        .containsSequence("--master", "local[3]", "--driver-memory", "3g", "--num-executors", "4")
        .containsSequence("--conf", "a=b=c")
        .endsWith(
            root + "/lib/vantage-job.jar",
            "knn",
            "--data",
            "a b *",
            "--id-column",
            "",
            "--output",
            "-");
  }

  @Test
  void localModeStaysOnLoopback() throws Exception {
    assertThat(submitted("knn"))
        .contains("ip=127.0.0.1", "spark.ui.enabled=false", "spark.driver.bindAddress=127.0.0.1")
        .anyMatch(word -> word.matches("heap=\\d{4,5}m"));
  }

  @Test
  void respectsTheUsersSparkDefaults() throws Exception {
    write(
        spark.resolve("conf/spark-defaults.conf"),
        """
        # A comment
        spark.master  yarn
        spark.ui.showConsoleProgress = true
        spark.driver.extraJavaOptions=-Dreplaced
        spark.executor.extraJavaOptions -Da=1 \\
          -Db="2 3"
        """);
    assertThat(submitted("knn", "--deploy-mode", "cluster", "--driver-java-options", "-Dc=4"))
        .contains(
            "ip=",
            "heap=",
            "spark.executor.extraJavaOptions=" + VECTOR + " -Da=1 -Db=\"2 3\"",
            "spark.driver.extraJavaOptions=" + VECTOR + " -Dc=4")
        .doesNotContain("--master", "spark.ui.enabled=false", "spark.ui.showConsoleProgress=false");
  }

  @Test
  void leavesTheCollectorToAUserWhoChoseOne() throws Exception {
    assertThat(run("knn").out()).contains("UseParallelGC");
    assertThat(run("knn", "--conf", "spark.driver.extraJavaOptions=-XX:+UseG1GC").out())
        .contains("UseG1GC")
        .doesNotContain("UseParallelGC");
  }

  @Test
  void passesOnTheStatusAndHidesNoiseUnlessVerbose() throws Exception {
    environment.put("STATUS", "2");
    Result quiet = run("knn");
    assertThat(quiet.status()).isEqualTo(2);
    assertThat(quiet.err()).isEqualTo("WARNING: ours\n");

    Result verbose = run("knn", "--verbose");
    assertThat(verbose.err()).contains("incubator");
    assertThat(verbose.out()).contains("-Dvantage.log.level=info").endsWith("knn\n--verbose\n");
  }

  @Test
  void refusesAWrongCall() throws Exception {
    assertThat(run("knn", "--master"))
        .isEqualTo(new Result(2, "", "vantage: --master needs a value\n"));
    assertThat(run("knn", "--conf", "a").err()).contains("KEY=VALUE");
    environment.put("SPARK_HOME", temp.toString());
    assertThat(run("knn").err()).contains("SPARK_HOME is " + temp);
    environment.remove("SPARK_HOME");
    assertThat(run("knn").err()).contains("set SPARK_HOME");
  }

  @Test
  void checkoutIsBuiltAtFirstAndAfterAChange() throws Exception {
    for (String file :
        List.of(
            "pom.xml",
            "core/pom.xml",
            "spark-jobs/pom.xml",
            "core/src/main/A.java",
            "spark-jobs/src/main/B.java")) {
      write(root.resolve(file), "");
    }
    script(
        temp.resolve("bin/mvn"),
        """
        echo chatter
        test ! -s core/src/main/A.java || exit 1
        mkdir -p spark-jobs/target
        touch spark-jobs/target/vantage-job.jar spark-jobs/target/spark-classpath.txt
        """);
    environment.put("PATH", temp.resolve("bin") + ":" + System.getenv("PATH"));

    Result first = run("knn");
    assertThat(first.err()).contains("building");
    assertThat(first.out()).contains("spark-jobs/target/vantage-job.jar").doesNotContain("chatter");
    assertThat(run("knn").err()).doesNotContain("building");

    write(root.resolve("core/src/main/A.java"), "broken");
    Result failed = run("knn");
    assertThat(failed.status()).isEqualTo(1);
    assertThat(failed.out()).isEmpty();
    assertThat(failed.err()).contains("chatter", "the build failed");
  }

  @Test
  void examplesPassOnTheirArguments() throws Exception {
    assertThat(example("standalone.sh", "spark://m", "in", "out"))
        .containsSequence("--master", "spark://m")
        .endsWith("knn", "--data", "in", "--distance", "kl", "--output", "out");
    assertThat(example("yarn.sh", "in", "index", "--recall", "0.9"))
        .containsSequence("--master", "yarn")
        .endsWith("--index", "index", "--overwrite", "--recall", "0.9");
    assertThat(example("kubernetes.sh", "k8s://m", "image", "index", "in", "out"))
        .contains("spark.kubernetes.container.image=image")
        .containsSequence("local:///opt/vantage/vantage-job.jar", "query", "--index", "index");
    assertThat(example("nightly.sh", "index", "in", "out"))
        .containsSubsequence("append", "query", "clean");
  }

  private List<String> example(String name, String... arguments) throws Exception {
    List<String> command = new ArrayList<>(List.of(root + "/submit-scripts/" + name));
    command.addAll(List.of(arguments));
    return Job.start(command, environment, temp).succeed().out().lines().toList();
  }
}
