package org.vantageknn.spark.internal.query;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.shard.Shard;
import org.vantageknn.internal.tune.Measurement;
import org.vantageknn.internal.tune.RecallContract;
import org.vantageknn.internal.tune.RecallMeter;
import org.vantageknn.internal.tune.Tuning;
import org.vantageknn.spark.internal.block.QueryBlock;
import org.vantageknn.spark.internal.block.RowBlock;
import org.vantageknn.spark.internal.block.TaskResults;
import org.vantageknn.spark.internal.index.IndexMetadata;
import org.vantageknn.spark.internal.index.OpenIndex;
import org.vantageknn.spark.internal.index.ShardInfo;
import org.vantageknn.spark.internal.index.ShardRows;
import org.vantageknn.spark.internal.job.Cluster;

/**
 * A rough first look at what pruning would save, in one small job. A few of the index's own rows
 * serve as queries, in as many of its largest shards as load at once. The search has to load those
 * anyway.
 */
final class Probe implements RecallMeter {
  private static final int ROWS_PER_SHARD = 48;

  private final IndexMetadata index;
  private final int number;
  private final Shard shard;
  private final QueryOptions options;
  private final QueryBlock queries;
  private final ShardResult truth;

  /**
   * The evaluations that a query takes, exactly and under the setting that seems to meet the
   * target.
   */
  record Estimate(double exact, double pruned, PrunerSetting setting) implements Serializable {}

  private Probe(IndexMetadata index, int number, Shard shard, QueryOptions asked) {
    this.index = index;
    this.number = number;
    this.shard = shard;
    options =
        new QueryOptions(
            asked.k(),
            asked.maxDistance(),
            asked.target(),
            asked.groups(),
            asked.seed(),
            true,
            false);
    int[] positions =
        IntStream.range(0, ROWS_PER_SHARD)
            .map(i -> (int) ((long) i * shard.size() / ROWS_PER_SHARD))
            .distinct()
            .toArray();
    RowBlock rows = new ShardRows(shard, positions).next();
    queries = new QueryBlock(rows.dim(), rows.isSparse(), rows.ids().isText());
    IntStream.range(0, rows.size()).forEach(i -> queries.add(rows, i, options.maxDistance()));
    truth = search(PrunerSetting.EXACT);
  }

  /**
   * The mean of the shards' costs, with the setting of the largest, so that the cluster has no say
   * in it. The index must have rows.
   */
  static Estimate run(
      JavaSparkContext spark,
      OpenIndex index,
      QueryOptions options,
      Tuning tuning,
      CheckCost cost) {
    IndexMetadata metadata = index.metadata();
    List<ShardInfo> shards = metadata.shards();
    List<Integer> largest =
        IntStream.range(0, shards.size())
            .filter(shard -> shards.get(shard).rows() > 0)
            .boxed()
            .sorted(Comparator.comparingInt(shard -> -shards.get(shard).rows()))
            .limit(Cluster.cores(spark))
            .toList();
    int[] tasks = new int[shards.size()];
    largest.forEach(shard -> tasks[shard] = 1);
    TaskPlan plan = new TaskPlan(tasks);
    List<Estimate> each =
        TaskResults.collect(
            plan.shardsByTask(index.shards())
                .map(
                    shard ->
                        new Probe(metadata, shard._1(), shard._2().shard(), options)
                            .estimate(tuning, cost)));
    PrunerSetting found = each.get(Arrays.stream(tasks, 0, largest.get(0)).sum()).setting();
    return new Estimate(
        each.stream().mapToDouble(Estimate::exact).average().orElseThrow(),
        each.stream().mapToDouble(Estimate::pruned).average().orElseThrow(),
        found.isExact() ? tuning.setting() : found);
  }

  private Estimate estimate(Tuning tuning, CheckCost cost) {
    double exact = exactEvaluations();
    // There is no need to look further if the check would not pay even with pruned search free.
    PrunerSetting setting =
        cost.pays(exact, 0)
            ? RecallContract.choose(tuning, this, tuning.recall(), true).setting()
            : PrunerSetting.EXACT;
    return new Estimate(exact, setting.isExact() ? exact : evaluations(search(setting)), setting);
  }

  @Override
  public Measurement measure(PrunerSetting setting) {
    ShardResult result = search(setting);
    int[] wanted =
        IntStream.range(0, truth.lists.queries().size()).map(truth.lists::count).toArray();
    int[] found =
        IntStream.range(0, wanted.length)
            .map(
                i ->
                    wanted[i] == 0
                        ? 0
                        : Measurement.trueFound(
                            rank -> result.lists.distance(i, rank),
                            result.lists.count(i),
                            truth.lists.distance(i, wanted[i] - 1),
                            wanted[i]))
            .toArray();
    return Measurement.of(setting, found, wanted, options.k(), evaluations(result));
  }

  @Override
  public double exactEvaluations() {
    return evaluations(truth);
  }

  /** One batch, which with a very large k has only some of the queries. */
  private ShardResult search(PrunerSetting setting) {
    return new ShardSearch(index, shard, number, options, setting, List.of(queries).iterator())
        .next();
  }

  /**
   * A visit to another shard comes with a radius, and costs about a third as much as that to the
   * home.
   */
  private double evaluations(ShardResult home) {
    double onward =
        home.pendingVisits.length > 0
            ? home.pendingVisits.length / 2.0
            : home.unfinished.size() * (index.shards().size() - 1.0);
    return (double) home.cost.evaluations / home.cost.visits * (1 + onward / home.cost.visits / 3);
  }
}
