package org.vantageknn.spark.internal.cli;

import org.jspecify.annotations.Nullable;
import org.vantageknn.Pruner;
import org.vantageknn.VantageException;
import org.vantageknn.spark.internal.build.BuildJob;
import org.vantageknn.spark.internal.build.Recipe;
import org.vantageknn.spark.internal.read.Corpus;
import org.vantageknn.spark.internal.read.InputSpec;
import org.vantageknn.spark.internal.report.Evaluation;
import org.vantageknn.spark.internal.report.HtmlReport;
import org.vantageknn.spark.internal.report.ResultsCsv;
import org.vantageknn.spark.internal.run.Account;
import org.vantageknn.spark.internal.run.Run;
import org.vantageknn.spark.internal.study.EvaluateJob;
import org.vantageknn.spark.internal.write.Destination;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "evaluate",
    description = "Compares every pruner on this data, in results.csv and report.html.",
    footer = "  vantage evaluate --data topics.parquet --distance kl --output evaluation")
@SuppressWarnings("NullAway.Init")
final class EvaluateCommand extends Job {
  @Mixin DataOptions data;
  @Mixin StudyOptions study;

  @Option(
      names = "--queries",
      paramLabel = "F",
      order = 2,
      description = "Without it, some data rows are held out as queries.")
  @Nullable String queries;

  @Option(
      names = "--sample-rows",
      paramLabel = "N",
      order = 302,
      description = "The most rows that the driver indexes (a million of 8 bins, fewer of more).")
  @Nullable Integer sampleRows;

  @Override
  void execute(Shell shell) {
    if (sampleRows != null && (sampleRows < 1 || sampleRows > 100_000_000)) {
      throw new VantageException("--sample-rows must be from 1 to 100000000, not " + sampleRows);
    }
    Recipe recipe = study.recipe(data, Pruner.AUTO);
    Destination destination = shell.destination(study.output, study.overwrite, inputs());
    Evaluation evaluation = evaluate(shell.run(), recipe);
    destination.writeText("results.csv", ResultsCsv.render(evaluation));
    destination.writeText("report.html", HtmlReport.render(evaluation));
    Account account = shell.run().account();
    account.figures().put("queries", evaluation.queries()).put("recall_target", recipe.recall());
    account.figures().put("recommendation", evaluation.recommendation());
    account.say(evaluation.recommendation());
    account.say("Output: results.csv and report.html in " + study.output);
  }

  private Evaluation evaluate(Run run, Recipe recipe) {
    EvaluateJob job = new EvaluateJob(run, recipe);
    int maxRows = sampleRows == null ? 0 : sampleRows;
    InputSpec rows = data.reading.spec(data.path);
    if (queries == null) {
      try (Corpus corpus = BuildJob.read(run, rows, recipe.rules())) {
        return job.evaluate(corpus, null, maxRows);
      }
    }
    Corpus.Pair pair = BuildJob.readPair(run, rows, data.reading.spec(queries), recipe.rules());
    try (Corpus corpus = pair.data();
        Corpus batch = pair.queries()) {
      run.account().read("queries", batch.summary());
      return job.evaluate(corpus, batch, maxRows);
    }
  }
}
