package org.vantageknn.spark.cli;

import org.vantageknn.spark.IndexBuilder;
import org.vantageknn.spark.JobReport;
import org.vantageknn.spark.KnnQuery;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "knn",
    description = "Finds each query's nearest rows, and keeps no index.",
    footer =
        "  vantage knn --data topics.parquet --queries new.csv --distance kl --output neighbors.csv")
@SuppressWarnings("NullAway.Init")
final class KnnCommand extends BaseCommand {
  @Mixin DataOptions data;
  @Mixin AnswerOptions answers;
  @Mixin RecallOptions recall;
  @Mixin GroupsOption groups;
  @Mixin TreeOptions tree;

  @Override
  JobReport execute(CommandContext context) {
    IndexBuilder builder = tree.applyTo(data.builder(context));
    KnnQuery query =
        answers.queries == null
            ? builder.selfJoin()
            : builder.join(data.reading.input(answers.queries));
    return answers.answer(
        context, inputs(), escapesFormulas(), groups.applyTo(recall.applyTo(query)));
  }
}
