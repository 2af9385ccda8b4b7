package org.vantageknn.spark.cli;

import org.jspecify.annotations.Nullable;
import org.vantageknn.Distance;
import org.vantageknn.Pruner;
import org.vantageknn.Side;
import org.vantageknn.VantageException;
import org.vantageknn.spark.JobReport;
import org.vantageknn.spark.KnnQuery;
import org.vantageknn.spark.SparkIndex;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "query",
    description = "Finds each query's nearest rows in a saved index.",
    footer =
        "  vantage query --index topics.idx --queries new.csv --recall 0.95 --output neighbors.csv")
@SuppressWarnings("NullAway.Init")
final class QueryCommand extends BaseCommand {
  private static final String FIXED = "Fixed at build; if given, it must be the index's.";

  @Mixin IndexOption index;
  @Mixin AnswerOptions answers;
  @Mixin RecallOptions recall;
  @Mixin GroupsOption groups;
  @Mixin ReadOptions reading;

  @Option(
      names = "--seed",
      paramLabel = "N",
      order = 310,
      description = "Chooses the queries that recall is checked on (the index's).")
  @Nullable Long seed;

  @Option(names = "--distance", paramLabel = "D", order = 600, description = FIXED)
  @Nullable String distance;

  @Option(names = "--side", paramLabel = "left|right", order = 601, description = FIXED)
  @Nullable Side side;

  @Option(names = "--pruner", paramLabel = "NAME", order = 602, description = FIXED)
  @Nullable Pruner pruner;

  @Override
  JobReport execute(CommandContext context) {
    try (SparkIndex opened = context.vantage().load(index.path)) {
      if (distance != null) {
        checkSame("--distance", name(Distance.named(distance)), name(opened.distance()));
      }
      if (side != null) {
        checkSame("--side", Main.name(side), Main.name(opened.side()));
      }
      if (pruner != null) {
        checkSame("--pruner", Main.name(pruner), Main.name(opened.pruner()));
      }
      KnnQuery query =
          answers.queries == null
              ? opened.selfJoin()
              : opened.query(reading.input(answers.queries));
      return answers.answer(
          context,
          inputs(),
          escapesFormulas(),
          groups.applyTo(recall.applyTo(seed == null ? query : query.seed(seed))));
    }
  }

  /** A built-in distance prints as its name. */
  private static String name(Distance distance) {
    String type = distance.getClass().getName();
    return type.startsWith("org.vantageknn.internal.") ? distance.toString() : "class:" + type;
  }

  private void checkSame(String option, String asked, String built) {
    if (!asked.equals(built)) {
      throw new VantageException(
          "%s is fixed at build: %s has %s, not %s".formatted(option, index.path, built, asked));
    }
  }
}
