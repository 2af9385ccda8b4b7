package org.vantageknn.spark;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.vantageknn.Groups;
import org.vantageknn.internal.walk.Walk;
import org.vantageknn.spark.internal.index.RecallTarget;
import org.vantageknn.spark.internal.query.QueryOptions;

/** The options of one search. End with {@link #run}. */
public final class KnnQuery {
  static final int DEFAULT_K = 10;

  private final boolean selfJoin;
  private final Function<QueryOptions, KnnResult> job;
  private int k = DEFAULT_K;
  private double maxDistance = Double.POSITIVE_INFINITY;
  private RecallTarget target = RecallTarget.UNSET;
  private @Nullable Long seed;
  private @Nullable Groups groups;
  private boolean excludeSelf;

  KnnQuery(boolean selfJoin, Function<QueryOptions, KnnResult> job) {
    this.selfJoin = selfJoin;

    this.job = job;
  }

  /** Sets the number of neighbours; 10 by default. */
  public KnnQuery k(int neighbors) {
    k = Walk.checkK(neighbors);
    return this;
  }

  /**
   * Leaves out neighbours farther than this. A query still gets at most k; the report says how many
   * queries reached that.
   */
  public KnnQuery maxDistance(double distance) {
    maxDistance = Walk.checkMaxDistance(distance);
    return this;
  }

  /**
   * Sets the share of the true neighbours to find; by default, what the index was built for. The
   * job checks it on a sample of these queries, and searches exactly unless it holds with 99%
   * confidence.
   */
  public KnnQuery recall(double recall) {
    target = target.withRecall(recall);
    return this;
  }

  /**
   * Sets which groups neighbours come from; by default, what the index was built for, or else all.
   * A query gets k neighbours wherever k rows qualify, and the recall holds among those rows.
   */
  public KnnQuery groups(Groups allowed) {
    groups = allowed;
    return this;
  }

  /**
   * Sets whether a query never gets the indexed row that has its own id, as in a self-join. Both
   * sides need ids that are not positions.
   */
  public KnnQuery excludeSelf(boolean exclude) {
    excludeSelf = exclude;
    return this;
  }

  /** Fixes the parameters of the index's linear or hybrid pruner, in place of a recall. */
  public KnnQuery alphas(double left, double right) {
    target = target.withAlphas(left, right);
    return this;
  }

  /** Sets the seed that samples the queries for the recall check; by default, the index's. */
  public KnnQuery seed(long value) {
    seed = value;
    return this;
  }

  /** Runs the search now. The result holds nothing in Spark's cache, so it needs no closing. */
  public KnnResult run() {
    return job.apply(new QueryOptions(k, maxDistance, target, groups, seed, selfJoin, excludeSelf));
  }
}
