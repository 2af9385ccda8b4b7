package org.vantageknn.spark.internal.query;

import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.folder.EnumNames;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.tune.Tuning;
import org.vantageknn.spark.internal.block.IdType;
import org.vantageknn.spark.internal.block.NeighborLists;
import org.vantageknn.spark.internal.index.IndexMetadata;
import org.vantageknn.spark.internal.index.OpenIndex;
import org.vantageknn.spark.internal.job.Figures;
import org.vantageknn.spark.internal.job.JobContext;
import org.vantageknn.spark.internal.job.JobLog;
import org.vantageknn.spark.internal.read.Corpus;

/** Answers a batch of queries from an open index, at the recall that was asked for. */
public final class QueryJob {
  private QueryJob() {}

  /**
   * The answers, in the order of the query ids. They need neither the index nor the queries cached.
   *
   * @param input what the queries were read from, unless that was the index
   */
  public static QueryResults run(
      JobContext job, OpenIndex index, @Nullable Corpus input, QueryOptions asked) {
    IndexMetadata metadata = index.metadata();
    QueryOptions options = asked.withGroups(metadata.groups(asked.groups()));
    Tuning tuning = options.target().applyTo(metadata.tuning());
    long seed = Objects.requireNonNullElse(options.seed(), metadata.spec().seed());
    if (input != null && options.excludeSelf() && !options.selfJoin()) {
      SelfMatch.check(metadata, input, job.log());
    }
    Queries queries =
        input == null || options.selfJoin()
            ? Queries.of(index, options.allowed())
            : Queries.of(input, metadata.distanceSpec());

    RecallCheck check = new RecallCheck(job, index, queries, options, seed);
    RecallCheck.Choice choice = check.decide(tuning);
    PrunerSetting setting = choice.setting();
    RoutedSearch search =
        job.stage("search", () -> new RoutedSearch(job.context(), index, queries, options));
    Merge.Outcome outcome = job.stage("search", () -> search.run(setting));
    Corpus.Carried carried = input == null ? null : input.carried();
    QueryRows beside =
        carried == null
            ? null
            : job.stage("search", () -> QueryRows.shuffle(carried, search.ranges()));

    SearchCost cost = outcome.cost();
    double count = (double) Math.max(1, queries.count());
    job.log().add(metadata.figures());
    report(
        job.log(),
        setting,
        new Figures.Search(
            queries.count(),
            options.k(),
            EnumNames.name(options.allowed()),
            setting.name(),
            setting.fields(),
            tuning.given() ? null : Double.valueOf(tuning.recall()),
            choice.recall(),
            choice.sample(),
            check.evaluations(),
            cost.evaluations / count,
            cost.visits / count,
            cost.kernel));
    noteFullLists(job, outcome.lists(), options, metadata.rows(), queries.count());
    IdType indexed = metadata.provenance().idType();
    if (input == null) {
      return new QueryResults(outcome.lists(), indexed, indexed, null, null);
    }
    // The output of a night with no queries should have the usual columns.
    IdType own = input.summary().showsIdType() ? input.idType() : indexed;
    return new QueryResults(outcome.lists(), own, indexed, beside, input.repeatedId());
  }

  /** Whoever gives a distance may expect every row within it, and k cuts that short. */
  private static void noteFullLists(
      JobContext job,
      JavaRDD<NeighborLists> answers,
      QueryOptions options,
      long rows,
      long queries) {
    int k = options.k();
    if (Double.isInfinite(options.maxDistance()) || k >= rows - (options.selfJoin() ? 1 : 0)) {
      return;
    }
    long full =
        job.stage(
            "search",
            () ->
                answers
                    .map(
                        lists ->
                            IntStream.range(0, lists.queries().size())
                                .filter(i -> lists.count(i) == k)
                                .count())
                    .fold(0L, Long::sum));
    if (full > 0) {
      job.log()
          .note(
              String.format(
                  Locale.ROOT,
                  "%,d of the %,d queries have a full list of %,d, so more rows may lie within `maxDistance`; raise `k` to get the rest",
                  full,
                  queries,
                  k));
    }
  }

  private static void report(JobLog log, PrunerSetting setting, Figures.Search search) {
    log.add(search);
    log.say(
        "Search: %,d queries, %s%s; %,.0f evaluations and %.2f shards a query; kernel %s",
        search.queries(),
        setting.isExact() ? "exact" : setting.name() + " (" + setting.describe() + ")",
        search.groups().equals("all")
            ? ""
            : search.groups().equals("same") ? ", in the same group" : ", in other groups",
        search.distanceEvaluationsPerQuery(),
        search.shardsPerQuery(),
        search.kernel());
    if (!setting.isExact()) {
      log.say(
          "Recall: %.4f, measured on %s queries",
          search.recallMeasured(),
          search.recallSample() == search.queries() ? "all the" : search.recallSample());
    }
  }
}
