package org.vantageknn.spark.cli;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.JobReport;
import org.vantageknn.spark.KnnQuery;
import org.vantageknn.spark.KnnResult;
import org.vantageknn.spark.Output;
import picocli.CommandLine.Option;

/** The queries, and where their neighbours go. */
@SuppressWarnings("NullAway.Init")
final class AnswerOptions {
  @Option(
      names = "--queries",
      paramLabel = "F",
      order = 2,
      description = "Without it, each data row is a query and is never its own neighbour.")
  @Nullable String queries;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "O",
      order = 3,
      description =
          "x.csv for one CSV file, - for CSV on standard output, or else a Parquet folder.")
  String output;

  @Option(names = "--overwrite", order = 4, description = "Replaces an existing output.")
  boolean overwrite;

  @Option(
      names = "--max-distance",
      paramLabel = "X",
      order = 101,
      description = "Leaves out neighbours farther than this. A query still gets at most k.")
  double maxDistance = Double.POSITIVE_INFINITY;

  @Option(
      names = "--exclude-self",
      order = 104,
      description = "A query never gets the indexed row that has its own id.")
  boolean excludeSelf;

  static boolean isCsv(String path) {
    return path.matches("(?is).*\\.csv");
  }

  /** Checks the output's place, runs the search, and writes its result. */
  JobReport answer(
      CommandContext context, List<String> inputs, boolean escapeFormulas, KnnQuery query) {
    Output opened =
        output.equals("-") ? null : context.open(output, isCsv(output), overwrite, inputs);
    KnnResult result = query.maxDistance(maxDistance).excludeSelf(excludeSelf).run();
    (opened == null ? Output.stream(context.out()) : opened).write(result, escapeFormulas);
    return result.report();
  }
}
