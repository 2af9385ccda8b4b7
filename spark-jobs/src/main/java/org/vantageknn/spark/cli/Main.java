package org.vantageknn.spark.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintStream;
import java.io.PrintWriter;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.vantageknn.Groups;
import org.vantageknn.Pruner;
import org.vantageknn.Side;
import org.vantageknn.VantageException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The command line. Exit status 0 is success, 2 a wrong call or bad input, and 1 anything else. */
@Command(
    name = "vantage",
    description = "k-nearest-neighbour search over histograms, on Spark.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      KnnCommand.class,
      BuildCommand.class,
      QueryCommand.class,
      AppendCommand.class,
      DeleteCommand.class,
      CompactCommand.class,
      InfoCommand.class,
      CleanCommand.class,
      ProfileCommand.class,
      TuneCommand.class,
      EvaluateCommand.class,
      GenerateCommand.class
    },
    footer = {
      "",
      "Example:",
      "  vantage knn --data topics.csv --distance kl --output neighbors.csv",
      "",
      "'vantage COMMAND --help' describes a command. --master, --conf KEY=VALUE and --driver-memory"
          + " go to spark-submit."
    })
public final class Main {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this help.")
  boolean help;

  @Option(names = "--version", versionHelp = true, description = "Shows the version.")
  boolean version;

  private Main() {}

  /** The commands and their options. */
  static CommandLine parser() {
    return new CommandLine(new Main())
        .registerConverter(Pruner.class, text -> choice(text, Pruner.values()))
        .registerConverter(Groups.class, text -> choice(text, Groups.values()))
        .registerConverter(Side.class, text -> choice(text, Side.values()))
        .registerConverter(
            ReadOptions.OnBadRow.class, text -> choice(text, ReadOptions.OnBadRow.values()))
        .setExpandAtFiles(false)
        .setUsageHelpWidth(100);
  }

  /** Picocli's own converter would list the choices in capitals. */
  private static <E extends Enum<E>> E choice(String text, E[] values) {
    return Stream.of(values)
        .filter(value -> value.name().equalsIgnoreCase(text))
        .findFirst()
        .orElseThrow(
            () ->
                new CommandLine.TypeConversionException(
                    "it must be one of %s, not '%s'"
                        .formatted(
                            Stream.of(values).map(Main::name).collect(Collectors.joining(", ")),
                            text)));
  }

  static String name(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }

  /** Runs one command, and ends the process if it fails. */
  public static void main(String[] args) {
    Memory.watchThreads();
    ErrorStream err = new ErrorStream(System.err);
    int status = run(args, new PrintStream(System.out, true, UTF_8), err);
    // On YARN, a driver that calls exit is taken to have failed, whatever its status.
    if (status != 0) {
      RemoteDriver.exit(status, err.last);
    }
  }

  /** Standard error, which remembers the message of a failure. */
  private static final class ErrorStream extends PrintStream {
    private volatile String last = "vantage: the job failed";

    ErrorStream(PrintStream target) {
      super(target, true, UTF_8);
    }

    @Override
    public void println(@Nullable String line) {
      super.println(line);
      if (line != null && line.startsWith("vantage: ")) {
        last = line;
      }
    }
  }

  /** Runs one command, in the active Spark session if there is one, and returns its exit status. */
  public static int run(String[] args, PrintStream out, PrintStream err) {
    CommandLine line = parser();
    String version = Main.class.getPackage().getImplementationVersion();
    line.getCommandSpec().version("vantage " + (version == null ? "(unpackaged)" : version));
    line.getSubcommands().values().forEach(sub -> sub.<BaseCommand>getCommand().connect(out, err));
    line.setOut(new PrintWriter(out, true, UTF_8))
        .setErr(new PrintWriter(err, true, UTF_8))
        .setParameterExceptionHandler((problem, unused) -> Errors.wrongCall(problem, err));
    boolean verbose = Arrays.asList(args).contains("--verbose");
    line.setExecutionExceptionHandler(
        (failure, unused, parsed) -> Errors.failed(failure, verbose, err));
    try {
      Arguments.requireIntact(args);
      line.setDefaultValueProvider(ConfigFile.named(args, line));
      return line.execute(args);
    } catch (VantageException | OutOfMemoryError e) {
      return Errors.failed(e, verbose, err);
    }
  }
}
