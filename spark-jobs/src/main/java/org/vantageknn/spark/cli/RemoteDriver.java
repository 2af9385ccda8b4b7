package org.vantageknn.spark.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.spark.SparkConf;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** What differs when the driver runs in the cluster, away from the user's terminal and files. */
final class RemoteDriver {
  /** A setting reaches the driver under every cluster manager, which --files does not. */
  private static final String PARAMS = "spark.vantage.internal.params";

  /** Linux takes 128 KB in one argument. The files that tune writes have a few. */
  private static final int MAX_PARAMS_BYTES = 64 << 10;

  private RemoteDriver() {}

  /** In the launcher and in the driver: refuses an output that would end in the driver's log. */
  static void checkOutput(CommandSpec command) {
    if ("-".equals(value(command, "--output"))) {
      throw new VantageException(
          "--output - would go to the driver's log in cluster deploy mode; name a path on a shared"
              + " file system, or use --deploy-mode client");
    }
  }

  /** In the launcher: the Spark setting that carries a --params file from this machine. */
  static Optional<String> packParams(CommandSpec command) {
    String name = value(command, "--params");
    Path file = name == null ? null : Path.of(name.replaceFirst("^file:", ""));
    if (file == null || !Files.isRegularFile(file)) {
      return Optional.empty();
    }
    try {
      if (Files.size(file) > MAX_PARAMS_BYTES) {
        throw new IOException("it is over 64 KB; put it on a shared file system");
      }
      return Optional.of(
          PARAMS + "=" + Base64.getEncoder().encodeToString(Files.readAllBytes(file)));
    } catch (IOException e) {
      throw new VantageException(
          "cannot send the --params file " + name + " to the driver: " + e.getMessage(), e);
    }
  }

  /** In the driver: checks where the command writes, and unpacks what the launcher sent. */
  static void prepare(CommandSpec command, SparkConf spark, Configuration hadoop)
      throws IOException {
    // In its pod, a driver is started again in client mode.
    if (!spark.get("spark.submit.deployMode", "").equals("cluster")
        && !spark.getBoolean("spark.kubernetes.submitInDriver", false)) {
      return;
    }
    checkOutput(command);
    boolean localByDefault = "file".equals(FileSystem.getDefaultUri(hadoop).getScheme());
    for (String option : List.of("--output", "--index", "--report", BadRowOptions.LIST)) {
      String path = value(command, option);
      if (localByDefault && path != null && !path.matches("(?s)(/|[A-Za-z][\\w+.-]*:/).*")) {
        throw new VantageException(
            ("%s %s would be in the driver's temporary folder in cluster deploy mode; give a full"
                    + " path on a shared file system")
                .formatted(option, path));
      }
    }
    String params = value(command, "--params");
    if (params != null && spark.contains(PARAMS) && !isShared(params, hadoop)) {
      Path copy = Files.createTempFile("params", ".json");
      copy.toFile().deleteOnExit();
      Files.write(copy, Base64.getDecoder().decode(spark.get(PARAMS)));
      command.findOption("--params").setValue(copy.toUri().toString());
    }
  }

  /** A file on the cluster's own file system outranks a local one, as it does in client mode. */
  private static boolean isShared(String name, Configuration hadoop) throws IOException {
    org.apache.hadoop.fs.Path path = new org.apache.hadoop.fs.Path(name);
    FileSystem files = path.getFileSystem(hadoop);
    return !"file".equals(files.getUri().getScheme()) && files.exists(path);
  }

  /**
   * In the driver: ends a failed job. YARN tells the launcher of an exception from main, but not of
   * an exit status, so there the message and the status go in one that {@link SubmitLog} reads.
   */
  static void exit(int status, String message) {
    if ("yarn".equals(System.getProperty("spark.master"))
        && "cluster".equals(System.getProperty("spark.submit.deployMode"))) {
      RuntimeException failure =
          new IllegalStateException(message.replace('\n', ' ') + " [exit status " + status + "]");
      failure.setStackTrace(new StackTraceElement[0]);
      throw failure;
    }
    System.exit(status);
  }

  private static @Nullable String value(CommandSpec command, String name) {
    OptionSpec option = command.findOption(name);
    return option == null ? null : option.<@Nullable String>getValue();
  }
}
