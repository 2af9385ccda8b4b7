package org.vantageknn.spark.cli;

import java.io.IOException;
import java.io.PrintStream;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;
import org.vantageknn.spark.JobReport;
import org.vantageknn.spark.Output;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What all commands share. Picocli fills in their fields. */
@Command(sortOptions = false, abbreviateSynopsis = true, footerHeading = "%nExample:%n")
@SuppressWarnings("NullAway.Init")
abstract class BaseCommand implements Callable<Integer> {
  private static final int LAST = 1000;
  private static final List<String> PATH_OPTIONS =
      List.of("--data", "--queries", "--ids", "--delete-ids", "--index", "--params", "--config");

  @Spec CommandSpec spec;

  @Option(
      names = "--report",
      paramLabel = "R.json",
      order = LAST,
      description = "Writes a machine-readable account of the run, replacing an earlier one.")
  @Nullable String report;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      order = LAST,
      description = "Takes further options from a properties file.")
  @Nullable String config;

  @Option(names = "--verbose", order = LAST, description = "Shows Spark's own log.")
  boolean verbose;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      order = LAST,
      description = "Shows this help.")
  boolean help;

  private PrintStream out;
  private PrintStream err;

  final void connect(PrintStream standardOut, PrintStream standardErr) {
    out = standardOut;
    err = standardErr;
  }

  abstract JobReport execute(CommandContext context);

  boolean needsSpark() {
    return true;
  }

  @Override
  public final Integer call() throws IOException {
    for (OptionSpec option : spec.options()) {
      if (option.getValue() instanceof String text && text.isEmpty()) {
        throw new VantageException(option.longestName() + " is empty");
      }
    }
    try (CommandContext context =
        new CommandContext(spec.name(), needsSpark(), verbose, out, err)) {
      RemoteDriver.prepare(spec, context.settings(), context.hadoop());
      Output file =
          report == null
              ? null
              : context.keep(
                  Output.sideFile(
                      report,
                      values(List.of("--output", "--index", BadRowOptions.LIST)),
                      inputs(),
                      context.hadoop()));
      Output badRows = openBadRows(context);
      JobReport done = execute(context);
      if (badRows != null) {
        badRows.writeBadRows(done, escapesFormulas());
      }
      context.finish(done, file);
    }
    return 0;
  }

  final boolean escapesFormulas() {
    return !isSet(BadRowOptions.KEEP_FORMULAS);
  }

  private boolean isSet(String flag) {
    OptionSpec option = spec.findOption(flag);
    return option != null && option.<Boolean>getValue();
  }

  private @Nullable Output openBadRows(CommandContext context) {
    List<String> named = values(List.of(BadRowOptions.LIST));
    if (named.isEmpty() || !needsSpark()) {
      return null;
    }
    String path = named.get(0);
    if (path.equals("-")) {
      throw new VantageException(BadRowOptions.LIST + " needs a path: x.csv, or a Parquet folder");
    }
    List<String> others =
        Stream.concat(
                values(PATH_OPTIONS).stream(), values(List.of("--output", "--report")).stream())
            .toList();
    return context.keep(Output.badRows(path, isSet("--overwrite"), others, context.hadoop()));
  }

  /** The paths that the command reads, and its list of bad rows, which no output may replace. */
  final List<String> inputs() {
    return Stream.concat(
            values(PATH_OPTIONS).stream(), values(List.of(BadRowOptions.LIST)).stream())
        .toList();
  }

  private List<String> values(List<String> options) {
    return options.stream()
        .map(spec::findOption)
        .filter(Objects::nonNull)
        .map(option -> option.<@Nullable String>getValue())
        .filter(Objects::nonNull)
        .toList();
  }
}
