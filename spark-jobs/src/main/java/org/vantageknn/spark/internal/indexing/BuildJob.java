package org.vantageknn.spark.internal.indexing;

import java.util.List;
import java.util.function.Function;
import org.apache.spark.api.java.JavaRDD;
import org.vantageknn.Pruner;
import org.vantageknn.internal.folder.ManifestBody;
import org.vantageknn.internal.route.Router;
import org.vantageknn.internal.shard.Segment;
import org.vantageknn.internal.tune.Tuner;
import org.vantageknn.internal.tune.Tuning;
import org.vantageknn.spark.internal.block.RowBlock;
import org.vantageknn.spark.internal.block.Sampling;
import org.vantageknn.spark.internal.index.Grouping;
import org.vantageknn.spark.internal.index.IndexMetadata;
import org.vantageknn.spark.internal.index.OpenIndex;
import org.vantageknn.spark.internal.index.ShardInfo;
import org.vantageknn.spark.internal.index.Sharding;
import org.vantageknn.spark.internal.job.JobContext;
import org.vantageknn.spark.internal.job.JobLog;
import org.vantageknn.spark.internal.read.Corpus;
import org.vantageknn.spark.internal.store.Commit;

/** Samples the data, learns the pruner and the router, and builds one tree a shard. */
public final class BuildJob {
  /** The router's sample is cut to this many values, to spare the driver. */
  private static final int MOST_SAMPLED_VALUES = 1 << 24;

  private final JobContext job;
  private final Corpus data;
  private final Sharding sharding;
  private final Tuning tuning;
  private final long plannedShardRows;
  private final boolean kept;

  /**
   * Does the learning; one of the two methods then builds.
   *
   * @param kept whether the index outlives this job, and so may be saved
   */
  public BuildJob(JobContext job, BuildOptions options, Corpus data, boolean kept) {
    this.kept = kept;
    this.job = job;
    this.data = data;
    long rows = data.summary().rows();
    int dim = data.layout().dim();
    boolean sparse = data.holdsSparse(options.distanceSpec());
    int width = data.width(sparse);
    long capacity = ShardSizing.capacity(job.context(), width);
    int shards =
        options.shards() == 0
            ? ShardSizing.count(job.context(), rows, capacity)
            : (int) Math.min(options.shards(), rows);
    // A number of shards is chosen for these rows, and says nothing of those that are appended.
    plannedShardRows = Math.max(capacity, (rows + shards - 1) / shards);
    int routerRows = routerSampleSize(shards, width);
    boolean learns = isWorthTuning(options);
    int tunerRows = learns ? TuneJob.sampleSize(options, width) : 0;
    String groupColumn = data.groupColumn();
    int groupRows = groupColumn != null && options.groups() == null ? Grouping.SAMPLE : 0;
    int size = Math.max(routerRows, Math.max(tunerRows, groupRows));
    RowBlock sample =
        size == 0
            ? new RowBlock(dim, sparse, data.textIds())
            : job.stage(
                "sample", () -> Sampling.take(data.blocks(sparse), rows, size, options.seed()));
    tuning =
        learns
            ? TuneJob.learn(job, options, prefix(sample, tunerRows).rows())
            : Tuner.untuned(Pruner.AUTO, options.distanceSpec(), options.recall());
    Grouping grouping =
        groupColumn == null ? null : Grouping.of(groupColumn, options.groups(), sample.groups());
    Router router =
        Sharding.learn(
            options.treeSpec(options.chosenPruner()), grouping, prefix(sample, routerRows), shards);
    sharding = new Sharding(router, shards, dim, sparse, width, data.textIds(), grouping);
  }

  /**
   * The recall check finds the one parameter of boxes as quickly with no hint. A user's distance
   * has two, but tuning those would make a small job slower than an exact one.
   */
  private boolean isWorthTuning(BuildOptions options) {
    return options.chosenPruner() != Pruner.AUTO
        || options.knownTuning() != null
        || (kept && options.distanceSpec().binwise() == null);
  }

  static int routerSampleSize(int shards, int width) {
    return Math.min(Router.sampleSize(shards), Math.max(MOST_SAMPLED_VALUES / width, 8 * shards));
  }

  private static RowBlock prefix(RowBlock rows, int count) {
    return rows.slice(0, Math.min(count, rows.size()));
  }

  /** Builds the shards into Spark's cache. */
  public OpenIndex cache() {
    Function<List<ShardInfo>, IndexMetadata> describe = describer();
    OpenIndex index =
        job.stage(
            "build", () -> OpenIndex.build(sharding, data.blocks(sharding.sparse()), describe));
    report(job.log(), index.metadata());
    return index;
  }

  /** Builds the shards straight into files, and publishes them. */
  public void save(Commit commit) {
    Function<List<ShardInfo>, IndexMetadata> describe = describer();
    JavaRDD<Segment> bases = sharding.build(data.blocks(sharding.sparse()));
    report(
        job.log(),
        job.stage(
            "build",
            () -> SavedShard.publishAll(commit, bases, sharding.spec().distanceSpec(), describe)));
  }

  private Function<List<ShardInfo>, IndexMetadata> describer() {
    long positions = data.summary().positions();
    List<ManifestBody.InputEntry> inputs =
        kept
            ? List.of(
                new ManifestBody.InputEntry(
                    job.stage("fingerprint", () -> Fingerprint.of(data, sharding.sparse(), 0)),
                    positions,
                    true))
            : List.of();
    IndexMetadata.Provenance provenance =
        new IndexMetadata.Provenance(
            data.layout(),
            positions,
            data.summary().idColumn() == null,
            inputs,
            data.idType(),
            false);
    return shards -> new IndexMetadata(sharding, shards, tuning, plannedShardRows, provenance);
  }

  static void report(JobLog log, IndexMetadata index) {
    log.add(index.figures());
    log.say("Index: %s", index.describe());
    Grouping grouping = index.sharding().grouping();
    if (grouping != null) {
      log.say("Groups: %s", grouping.describe());
    }
  }
}
