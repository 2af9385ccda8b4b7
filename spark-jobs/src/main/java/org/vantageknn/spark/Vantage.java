package org.vantageknn.spark;

import java.time.Duration;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;
import org.vantageknn.Distance;
import org.vantageknn.VantageException;
import org.vantageknn.spark.internal.index.OpenIndex;
import org.vantageknn.spark.internal.indexing.AppendJob;
import org.vantageknn.spark.internal.indexing.CompactJob;
import org.vantageknn.spark.internal.indexing.DeleteJob;
import org.vantageknn.spark.internal.job.JobContext;
import org.vantageknn.spark.internal.store.IndexFolder;

/**
 * The entry point on Spark. It works in your session, with either serializer, and changes none of
 * its settings. A wrong call, bad input or a damaged index throws {@link VantageException}.
 *
 * <pre>{@code
 * KnnResult result =
 *     Vantage.on(spark).index(Input.of(topics), "kl").join(Input.of(queries)).k(10).run();
 * result.neighbors().show();
 * }</pre>
 */
public final class Vantage {
  private final SparkSession spark;
  private final Consumer<String> listener;

  private Vantage(SparkSession spark, Consumer<String> listener) {
    this.spark = spark;
    this.listener = listener;
  }

  /**
   * Returns the entry point for a session.
   *
   * @throws VantageException for a Spark Connect session
   */
  public static Vantage on(SparkSession spark) {
    requireClassic(spark);
    return new Vantage(spark, stage -> {});
  }

  /** Returns an entry point that tells the listener each stage's name as the stage begins. */
  public Vantage onStage(Consumer<String> stageListener) {
    return new Vantage(spark, stageListener);
  }

  /**
   * Begins an index, a k-NN join or a self-join, under a distance that {@link Distance#named}
   * takes.
   */
  public IndexBuilder index(Input data, String distance) {
    return index(data, Distance.named(distance));
  }

  /** Begins an index, a k-NN join or a self-join, under any distance. */
  public IndexBuilder index(Input data, Distance distance) {
    return new IndexBuilder(this, data, distance);
  }

  /** Opens the newest version of a saved index. Later changes to the folder do not affect it. */
  public SparkIndex load(String path) {
    return new SparkIndex(this, OpenIndex.load(newJob(), path));
  }

  /**
   * Adds rows to a saved index, all or none. Ids that it has already are refused, unless the whole
   * input was added before: then only rows that were deleted since are added, so a scheduler may
   * safely retry. An input with no rows changes nothing.
   */
  public JobReport append(String path, Input data) {
    return run(job -> new AppendJob(job, path, false).append(data.spec(), null));
  }

  /**
   * Appends and deletes in one commit, so that no query sees one without the other. An id that is
   * both added and listed is deleted.
   *
   * @param deleteIds a list such as {@link #delete} takes
   */
  public JobReport append(String path, Input data, Input deleteIds) {
    return run(job -> new AppendJob(job, path, false).append(data.spec(), deleteIds.spec()));
  }

  /** Appends rows that have ids. One whose id is in the index takes the place of that row. */
  public JobReport replace(String path, Input data) {
    return run(job -> new AppendJob(job, path, true).append(data.spec(), null));
  }

  /** Replaces, appends and deletes in one commit; see {@link #append(String, Input, Input)}. */
  public JobReport replace(String path, Input data, Input deleteIds) {
    return run(job -> new AppendJob(job, path, true).append(data.spec(), deleteIds.spec()));
  }

  /**
   * Removes rows from a saved index, all or none. Ids that it lacks are counted, so a repeat
   * succeeds. The rows stay in the index's files until {@link #compact} and {@link #clean}.
   *
   * @param ids a table with one column or with {@link Input#idColumn}, or text with one id a line
   */
  public JobReport delete(String path, Input ids) {
    return run(job -> new DeleteJob(job, path).delete(ids.spec()));
  }

  /**
   * Folds all pending changes of a saved index into its shards. That also happens unasked as
   * changes grow, so it is needed only to erase rows: after it and {@link #clean}, no file holds a
   * deleted one.
   */
  public JobReport compact(String path) {
    return run(job -> CompactJob.run(job, path));
  }

  private JobReport run(Consumer<JobContext> work) {
    JobContext job = newJob();
    work.accept(job);
    return new JobReport(job.log());
  }

  /**
   * Draws rows uniformly from the simplex: the paper's RandHist-d. Row i depends only on i and the
   * seed.
   */
  public GenerateResult generate(long rows, int dim, long seed) {
    return new GenerateResult(newJob(), rows, dim, seed);
  }

  /** Reads and checks an input, and tells how it is understood. Nothing is searched. */
  public InputInfo describe(Input input) {
    return new InputInfo(newJob(), input.spec());
  }

  /**
   * Describes a saved index. It needs no Spark session.
   *
   * @param verify whether this process reads every file and checks its checksum
   */
  public static IndexInfo info(String path, boolean verify, Configuration hadoop) {
    return new IndexInfo(IndexFolder.at(path, hadoop), verify);
  }

  /**
   * Removes the files that a saved index no longer needs. It needs no Spark session.
   *
   * @param olderThan spares what a job that began within this time may be using
   */
  public static CleanResult clean(String path, Duration olderThan, Configuration hadoop) {
    return new CleanResult(path, IndexFolder.at(path, hadoop).clean(olderThan));
  }

  /** Spark 4's Connect session refuses the call, and Spark 3.5's lacks the method. */
  static void requireClassic(SparkSession spark) {
    try {
      spark.sparkContext();
    } catch (UnsupportedOperationException | LinkageError e) {
      throw new VantageException(
          "Vantage's Java API needs a classic session, and this one is Spark Connect's;"
              + " run the program with spark-submit and a master, with no remote",
          e);
    }
  }

  JobContext newJob() {
    return new JobContext(spark, listener);
  }
}
