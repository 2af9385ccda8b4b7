package org.vantageknn.spark.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.spark.launcher.JavaModuleOptions;
import org.vantageknn.VantageException;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/**
 * The launcher's part in cluster deploy mode. It checks the call where the user can see the answer,
 * sends local files along, runs spark-submit, and exits as the job did.
 */
final class ClusterLauncher {
  private static final String DRIVER_OPTIONS = "spark.driver.extraJavaOptions=";

  private ClusterLauncher() {}

  /**
   * Takes the master, a count, that many words of the spark-submit command up to and including the
   * jar, and then the job's arguments.
   */
  public static void main(String[] args) throws IOException, InterruptedException {
    int split = 2 + Integer.parseInt(args[1]);
    List<String> words = List.of(args);
    System.exit(launch(args[0], words.subList(2, split), words.subList(split, args.length)));
  }

  private static int launch(String master, List<String> submit, List<String> job)
      throws IOException, InterruptedException {
    PrintStream err = System.err;
    String[] args = job.toArray(String[]::new);
    List<String> command = new ArrayList<>(submit);
    if (master.startsWith("spark://")) {
      // A worker gives these to executors but not to a driver, whose Kryo cannot start without
      // them.
      String opens = DRIVER_OPTIONS + JavaModuleOptions.defaultModuleOptions() + " ";
      command.replaceAll(
          word ->
              word.startsWith(DRIVER_OPTIONS)
                  ? opens + word.substring(DRIVER_OPTIONS.length())
                  : word);
    }
    try {
      Arguments.requireIntact(args);
      SubmitLog log = SubmitLog.of(master, err);
      Optional<String> absent =
          ConfigFile.names(args).stream().filter(file -> !Files.exists(Path.of(file))).findFirst();
      if (absent.isPresent()) {
        // It may be in the driver's image, or come with --files.
        err.println(
            Errors.printable(
                "note: the --config file "
                    + absent.get()
                    + " is not here; the driver must have it"));
        command.addAll(job);
        return follow(command, log);
      }
      CommandLine line = Main.parser();
      ConfigFile config = ConfigFile.named(args, line);
      line.setDefaultValueProvider(config);
      ParseResult parsed = line.parseArgs(args);
      ParseResult call = parsed.subcommand();
      if (call == null
          || call.isUsageHelpRequested()
          || parsed.isUsageHelpRequested()
          || parsed.isVersionHelpRequested()) {
        return Main.run(args, System.out, err);
      }
      RemoteDriver.checkOutput(call.commandSpec());
      RemoteDriver.packParams(call.commandSpec())
          .ifPresent(setting -> command.addAll(submit.size() - 1, List.of("--conf", setting)));
      if (List.of("info", "profile").contains(call.commandSpec().name())) {
        err.println("note: in cluster deploy mode, this command prints to the driver's log");
      }
      command.addAll(spelledOut(call, config));
      return follow(command, log);
    } catch (CommandLine.ParameterException e) {
      return Errors.wrongCall(e, err);
    } catch (VantageException e) {
      return Errors.failed(e, false, err);
    }
  }

  /** The same call, with the options of the --config file in its place. */
  private static List<String> spelledOut(ParseResult call, ConfigFile config) {
    List<String> words = new ArrayList<>(List.of(call.commandSpec().name()));
    for (OptionSpec option : call.commandSpec().options()) {
      String name = option.longestName();
      if (name.equals("--config")) {
        continue;
      }
      if (option.typeInfo().isBoolean()) {
        if (Boolean.TRUE.equals(option.getValue())) {
          words.add(name);
        }
      } else if (call.hasMatchedOption(option)) {
        option.originalStringValues().forEach(value -> words.add(name + "=" + value));
      } else if (config.defaultValue(option) != null) {
        words.add(name + "=" + config.defaultValue(option));
      }
    }
    return words;
  }

  private static int follow(List<String> command, SubmitLog log)
      throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(command)
            .redirectInput(Redirect.INHERIT)
            .redirectOutput(Redirect.INHERIT)
            .start();
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroy));
    try (BufferedReader lines = process.errorReader(UTF_8)) {
      lines.lines().forEach(log::read);
    }
    return log.conclude(process.waitFor());
  }
}
