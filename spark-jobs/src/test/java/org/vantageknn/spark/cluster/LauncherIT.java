package org.vantageknn.spark.cluster;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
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
    Files.createSymbolicLink(
        Files.createDirectory(root.resolve("lib")).resolve("vantage-job.jar"), Submit.JOB_JAR);
    Files.createSymbolicLink(temp.resolve("link"), Path.of("my vantage/submit-scripts/vantage"));
    spark = temp.resolve("my spark");
    // In cluster deploy mode the launcher runs a class of the job jar, on Spark's libraries.
    Files.createSymbolicLink(
        Files.createDirectory(spark).resolve("jars"), SparkHome.SPARK_4.path().resolve("jars"));
    environment.put("SPARK_HOME", spark.toString());
    script(
        spark.resolve("bin/spark-submit"),
        """
        printf '%s\\n' "ip=$SPARK_LOCAL_IP" "heap=$SPARK_DRIVER_MEMORY" "$@"
        printf 'WARNING: Using incubator modules: jdk.incubator.vector\\nWARNING: ours\\n' >&2
        printf '%b' "$LOG" >&2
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

  /** Java falls back to ASCII if even one category names a locale that is not installed. */
  @ParameterizedTest
  @CsvSource({"C,,", ",xx_XX.UTF-8,", ",C.UTF-8,xx_XX.UTF-8"})
  @EnabledOnOs(OS.LINUX)
  void choosesAUtf8LocaleThatIsInstalled(String all, String lang, String time) throws Exception {
    script(spark.resolve("bin/spark-submit"), "locale charmap 2>&1");
    environment.put("LC_ALL", Objects.toString(all, ""));
    environment.put("LANG", Objects.toString(lang, ""));
    environment.put("LC_TIME", Objects.toString(time, ""));
    assertThat(submitted("knn")).containsExactly("UTF-8");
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
    assertThat(
            submitted(
                "info",
                "--index",
                "i",
                "--deploy-mode",
                "cluster",
                "--driver-java-options",
                "-Dc=4"))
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

  /** Kubernetes cannot run here. These are the lines that Spark's client prints about a pod. */
  private static String podLog(String phase, int code, String reason) {
    return """
        12:00:01.000 INFO LoggingPodStatusWatcherImpl: Application status for spark-1 (phase: Pending)
        12:00:09.000 INFO LoggingPodStatusWatcherImpl: State changed, new state:
        \t pod name: vantage-driver
        \t phase: %s
        \t container status:
        \t\t container name: spark-kubernetes-driver
        \t\t exit code: %d
        \t\t termination reason: %s
        """
        .formatted(phase, code, reason);
  }

  @ParameterizedTest
  @CsvSource({
    "Succeeded, 0, Completed, 0, waiting for the cluster",
    "Failed, 2, Error, 2, kubectl logs vantage-driver",
    "Failed, 137, OOMKilled, 1, spark.driver.memoryOverhead",
    "Running, 0, Deleted, 1, last seen Running"
  })
  void onKubernetesOnlyAPodThatSucceededGivesZero(
      String phase, int code, String reason, int status, String message) throws Exception {
    environment.put("LOG", podLog(phase, code, reason));
    Result result = run("clean", "--index=/i", "--master=k8s://m", "--deploy-mode=cluster");
    assertThat(result.status()).isEqualTo(status);
    assertThat(result.err()).contains(message);
    assertThat(result.out()).contains("spark.kubernetes.submission.waitAppCompletion=true");
  }

  @Test
  void silenceIsNoSuccessHoweverClusterModeWasChosen() throws Exception {
    write(temp.resolve("p"), "spark.submit.deployMode cluster");
    for (String choice : List.of("--conf=spark.submit.deployMode=cluster", "--properties-file=p")) {
      Result result = run("clean", "--index=/i", "--master=spark://m", choice);
      assertThat(result.status()).isEqualTo(1);
      assertThat(result.err()).contains("did not report that the job ran");
    }
    environment.put("DEPLOY_MODE", "cluster");
    assertThat(run("clean", "--index=/i", "--master=k8s://m").status()).isEqualTo(1);
    assertThat(run("clean", "--index=/i", "--master=mesos://m").status()).isEqualTo(2);
  }

  @Test
  void inClusterModeTheCallIsCheckedHereAndTheConfigFileIsSpelledOut() throws Exception {
    environment.putAll(Map.of("DEPLOY_MODE", "cluster", "MASTER", "yarn"));
    Files.writeString(
        temp.resolve("c"), "distance=kl\nk=3\noverwrite=true\nverbose=false\noutput=-\n", UTF_16);
    assertThat(submitted("knn", "--config", "c", "--data", "a b", "-k", "2", "--output", "o"))
        .contains("--distance=kl", "-k=2", "--overwrite", "--data=a b", "--output=o")
        .doesNotContain("-k=3", "--verbose", "--output=-")
        .noneMatch(word -> word.startsWith("--config"));
    assertRefused(run("knn", "--config", "c", "--data", "d"), "--output - would go");
    assertRefused(run("knn", "--data", "d"), "Missing required option");
    assertThat(run("knn", "--help").out()).startsWith("Usage:");
  }

  @Test
  void refusesSparkConnect() throws Exception {
    assertRefused(run("knn", "--remote", "sc://127.0.0.1"), "needs a classic session");
    assertRefused(run("knn", "--conf", "spark.remote=sc://127.0.0.1"), "needs a classic session");
    environment.put("SPARK_REMOTE", "sc://127.0.0.1");
    assertRefused(run("knn"), "needs a classic session");
  }

  private static void assertRefused(Result result, String message) {
    assertThat(result.status()).as(result.err()).isEqualTo(2);
    assertThat(result.err()).contains(message);
    assertThat(result.out()).as("the call of spark-submit").isEmpty();
  }

  @Test
  void checkoutIsBuiltAtFirstAndAfterAChange() throws Exception {
    for (String file :
        List.of(
            "pom.xml",
            "core/pom.xml",
            "formats/pom.xml",
            "formats/src/main/A.java",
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
        .contains("build", "--index=index", "--overwrite", "--recall=0.9");
    environment.put("LOG", podLog("Succeeded", 0, "Completed"));
    assertThat(example("kubernetes.sh", "k8s://m", "image", "index", "in", "out"))
        .contains("spark.kubernetes.container.image=image")
        .containsSequence("local:///opt/vantage/vantage-job.jar", "query")
        .contains("--index=index");
    assertThat(example("nightly.sh", "index", "in", "out"))
        .containsSubsequence("append", "query", "clean")
        .doesNotContain("--replace", "--delete-ids", "compact");
    environment.putAll(Map.of("REPLACE", "yes", "ERASE", "ids.txt", "COMPACT", "yes"));
    assertThat(example("nightly.sh", "index", "in", "out"))
        .containsSubsequence(
            "append", "--replace", "--delete-ids", "ids.txt", "compact", "query", "clean")
        .doesNotContain("delete");
  }

  private List<String> example(String name, String... arguments) throws Exception {
    List<String> command = new ArrayList<>(List.of(root + "/submit-scripts/" + name));
    command.addAll(List.of(arguments));
    return Job.start(command, environment, temp).succeed().out().lines().toList();
  }
}
