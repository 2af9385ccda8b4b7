package org.vantageknn.spark.internal.evaluate;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.vantageknn.Pruner;
import org.vantageknn.VantageException;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.Distances;
import org.vantageknn.internal.folder.EnumNames;
import org.vantageknn.internal.kernel.KernelChoice;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.tree.PivotKind;
import org.vantageknn.internal.tree.TreeSpec;
import org.vantageknn.internal.tune.Experiment;
import org.vantageknn.internal.tune.Measurement;
import org.vantageknn.internal.tune.Tuner;
import org.vantageknn.internal.tune.Tuning;
import org.vantageknn.spark.internal.indexing.BuildOptions;
import org.vantageknn.spark.internal.job.JobContext;
import org.vantageknn.spark.internal.read.Corpus;

/** Compares all pruners on a sample of the data: tuned on Spark, timed on the driver. */
public final class EvaluateJob {
  private static final int QUERIES = 1000;

  /** By default the driver holds this many values, which is a million rows of 8 bins. */
  private static final int SAMPLED_VALUES = 1 << 23;

  /** A tile of this many values about fills a first-level cache. */
  private static final int SCAN_TILE_VALUES = 1 << 13;

  private final JobContext job;
  private final BuildOptions options;
  private final List<String> notes = new ArrayList<>();

  /** The options' pruner is ignored, and their recall is what the recommendation aims at. */
  public EvaluateJob(JobContext job, BuildOptions options) {
    this.job = job;
    this.options = options;
  }

  /** With no queries, some of the data's rows are held out. */
  public Evaluation evaluate(Corpus data, @Nullable Corpus queries) {
    if (queries != null && queries.summary().rows() == 0) {
      throw new VantageException(
          queries.summary().name()
              + " has no rows to evaluate with; leave out `queries` to use some of the data");
    }
    long seed = options.seed();
    int dim = data.layout().dim();
    boolean sparse = data.holdsSparse(options.distanceSpec());
    int wanted =
        options.sampleRows() > 0
            ? options.sampleRows()
            : Math.max(QUERIES, SAMPLED_VALUES / data.width(sparse));
    Rows sample = job.sample(data, sparse, wanted + (queries == null ? QUERIES : 0), seed);
    int heldOut = queries == null ? Math.min(QUERIES, (sample.count() + 9) / 10) : 0;
    if (heldOut == sample.count()) {
      throw new VantageException(
          data.summary().name() + " has one row; evaluate needs more, or `queries`");
    }
    Rows rows = sample.slice(heldOut, sample.count());
    Rows batch =
        queries == null ? sample.slice(0, heldOut) : job.sample(queries, sparse, QUERIES, seed);
    if (sample.count() < data.summary().rows()) {
      notes.add(
          "The trees hold a uniform sample of the rows; speed-ups grow with more (--sample-rows).");
    }
    DistanceSpec distanceSpec = options.distanceSpec();
    Experiment own = experiment(Pruner.AUTO, rows, batch);
    double scan = job.stage("scan", () -> bestScan(own, rows, batch));
    List<EvaluationPoint> points = new ArrayList<>();
    points.add(point("exact", own.time(PrunerSetting.EXACT), scan, rows));
    for (Pruner pruner : Pruner.values()) {

      Tuner tuner =
          new Tuner(options.treeSpec(pruner), prefix(rows), options.k(), options.triGen());
      Tuning tuning = job.stage("tune", () -> tuner.tune(pruner, options.recall(), job.workers()));
      job.stage(
              EnumNames.name(pruner),
              () -> (pruner == Pruner.AUTO ? own : experiment(pruner, rows, batch)).curve(tuning))
          .forEach(point -> points.add(point(EnumNames.name(pruner), point, scan, rows)));
    }
    return new Evaluation(
        data.summary().name(),
        queries == null ? null : queries.summary().name(),
        Distances.nameOf(distanceSpec.distance()),
        EnumNames.name(distanceSpec.side()),
        data.summary().rows(),
        rows.count(),
        dim,
        batch.count(),
        options.k(),
        options.recall(),
        KernelChoice.describe(),
        scan,
        options.triGen().profile(distanceSpec, sample, seed),
        points,
        notes);
  }

  /** Buckets that suit pruning are too small for a scan, and would flatter every speed-up. */
  private double bestScan(Experiment own, Rows rows, Rows queries) {
    DistanceSpec distanceSpec = options.distanceSpec();
    int tile = Math.max(256, SCAN_TILE_VALUES / rows.width() / 128 * 128);
    TreeSpec spec =
        new TreeSpec(distanceSpec, PivotKind.of(Pruner.AUTO, distanceSpec), tile, options.seed());
    Experiment tiled = new Experiment(spec, rows, queries, options.k());
    return Math.min(own.time(PrunerSetting.SCAN).micros(), tiled.time(PrunerSetting.SCAN).micros());
  }

  private Rows prefix(Rows rows) {
    int size = Math.max(Tuner.sampleSize(rows.width()), options.triGen().rows());
    return rows.slice(0, Math.min(size, rows.count()));
  }

  private Experiment experiment(Pruner pruner, Rows rows, Rows queries) {
    return new Experiment(options.treeSpec(pruner), rows, queries, options.k());
  }

  private static EvaluationPoint point(
      String pruner, Experiment.Point point, double scan, Rows rows) {
    Measurement measured = point.measurement();
    return new EvaluationPoint(
        pruner,
        measured.setting().isExact() ? "bounding boxes" : measured.setting().describe(),
        measured.recall(),
        scan / point.micros(),
        rows.count() / measured.evaluations(),
        point.micros(),
        measured.evaluations());
  }
}
