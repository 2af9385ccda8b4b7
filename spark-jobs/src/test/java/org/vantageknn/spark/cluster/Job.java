package org.vantageknn.spark.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A running process and those that it starts. Closing it kills whichever of them remain. */
public final class Job implements AutoCloseable {
  /** Only so that a hang ends. */
  private static final Duration PATIENCE = Duration.ofMinutes(5);

  /** Settings of the developer's own Spark, which must not reach a test. */
  private static final Pattern INHERITED =
      Pattern.compile(
          "(SPARK|HADOOP|YARN|VANTAGE)_.*|MASTER|DEPLOY_MODE|.*JAVA_(TOOL_)?OPTIONS"
              // Without bytecode, each process takes seconds more to import scikit-learn.
              + "|PYTHONDONTWRITEBYTECODE");

  private final Process process;
  private final Path out;
  private final Path err;

  /** Remembered, because the children of a killed driver are no longer found through it. */
  private final Set<ProcessHandle> children = new HashSet<>();

  /** What a process left: its exit status, standard output and standard error. */
  public record Result(int status, String out, String err) {}

  private Job(Process process, Path out, Path err) {
    this.process = process;
    this.out = out;
    this.err = err;
  }

  /** Starts any command in {@code folder}, on the Java that runs the tests. */
  public static Job start(List<String> command, Map<String, String> environment, Path folder)
      throws IOException {
    Path logs =
        Files.createTempDirectory(Files.createDirectories(Submit.TARGET.resolve("jobs")), "job");
    Path out = logs.resolve("stdout");
    Path err = logs.resolve("stderr");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder.environment().keySet().removeIf(INHERITED.asMatchPredicate());
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder.environment().putAll(environment);
    Process process = builder.start();
    process.getOutputStream().close();
    return new Job(process, out, err);
  }

  /** Waits for the end, and closes the job. */
  public Result await() throws Exception {
    try {
      poll("the job's end", () -> !process.isAlive());
      // The launcher's filter may still be passing on the last of standard error.
      poll("the filter's end", () -> children.stream().noneMatch(Job::isShell));
    } finally {
      close();
    }
    return new Result(process.exitValue(), read(out), read(err));
  }

  /** Waits for the end, and fails the test unless the status is 0. */
  public Result succeed() throws Exception {
    Result result = await();
    assertThat(result.status()).as("exit status, after%n%s", result.err()).isZero();
    return result;
  }

  /** Waits until the condition holds, and fails the test if the job ends first. */
  public void awaitThat(String what, Callable<Boolean> condition) throws Exception {
    poll(what, () -> !process.isAlive() || condition.call());
    assertThat(process.isAlive()).as("still running at %s, after%n%s", what, read(err)).isTrue();
  }

  /** Waits until standard error holds the text. */
  public void awaitStderr(String text) throws Exception {
    awaitThat("'" + text + "'", () -> read(err).contains(text));
  }

  /** What the job has written to standard error so far. */
  public String stderr() throws IOException {
    return read(err);
  }

  /** The first group of the first match in a job's output. */
  static String find(String regex, String text) {
    Matcher matcher = Pattern.compile(regex).matcher(text);
    assertThat(matcher.find()).as("%s in%n%s", regex, text).isTrue();
    return matcher.group(1);
  }

  /** Kills the driver without warning, and then its executors. The scripts exec the driver. */
  public Result killDriver() throws Exception {
    assertThat(process.isAlive()).as("driver still running").isTrue();
    close();
    return await();
  }

  @Override
  public void close() {
    process.descendants().forEach(children::add);
    process.destroyForcibly().onExit().join();
    children.forEach(ProcessHandle::destroyForcibly);
  }

  private void poll(String what, Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!condition.call()) {
      if (System.nanoTime() - deadline > 0) {
        throw new AssertionError("gave up waiting for " + what + ", after\n" + read(err));
      }
      process.descendants().forEach(children::add);
      Thread.sleep(25);
    }
  }

  private static boolean isShell(ProcessHandle child) {
    return child.info().command().orElse("").endsWith("/bash");
  }

  /** Tolerates a character that is only half written. */
  private static String read(Path file) throws IOException {
    return new String(Files.readAllBytes(file), UTF_8);
  }
}
