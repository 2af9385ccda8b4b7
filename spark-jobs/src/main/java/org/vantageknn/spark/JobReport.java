package org.vantageknn.spark;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.internal.job.Figures;
import org.vantageknn.spark.internal.job.JobLog;
import org.vantageknn.spark.internal.read.scan.SkippedRows;

/** What a job did. It has the figures of the command line's {@code --report}. */
public final class JobReport {
  private final Figures.Common figures;
  private final Figures.Change change;
  private final ObjectNode json;
  private final Map<String, Double> seconds;
  private final String summary;
  private final List<SkippedRows> skipped;

  JobReport(JobLog log) {
    figures = log.common();
    change = log.change();
    json = log.report();
    seconds = log.seconds();
    summary = log.summary();
    skipped = log.skipped();
  }

  /** Returns the number of rows in the index. */
  public long rows() {
    return figures.rows();
  }

  /** Returns the number of queries that were answered. */
  public long queries() {
    return figures.queries();
  }

  /** Returns how many bad rows were left out, of the data and the queries together. */
  public long skippedRows() {
    return figures.skippedRows();
  }

  /**
   * Returns every bad row that was left out, in the text columns {@code id, place, reason}: those
   * of the data, and then those of the queries. The id is null for a row that lacks its own. The
   * Dataset is in the active session.
   */
  public Dataset<Row> badRows() {
    SparkSession spark = SparkSession.active();
    return spark.createDataFrame(
        badRows(spark), StructType.fromDDL("id STRING, place STRING, reason STRING"));
  }

  JavaRDD<Row> badRows(SparkSession spark) {
    return skipped.stream()
        .map(SkippedRows::rows)
        .reduce(JavaSparkContext.fromSparkContext(spark.sparkContext()).emptyRDD(), JavaRDD::union)
        .map(row -> RowFactory.create(row[0], row[1], row[2]));
  }

  /** Returns how many rows with new ids were added to a saved index. */
  public long appendedRows() {
    return change.appendedRows();
  }

  /** Returns how many rows of a saved index were replaced. */
  public long replacedRows() {
    return change.replacedRows();
  }

  /** Returns how many rows were deleted from a saved index. */
  public long deletedRows() {
    return change.deletedRows();
  }

  /** Returns how many distinct ids that were to be deleted are not in the index. */
  public long unknownIds() {
    return change.unknownIds();
  }

  /** Returns the number of shards in the index. */
  public int shards() {
    return figures.shards();
  }

  /**
   * Returns how a search pruned: "exact", "boxes" or a named pruner. Other jobs give the index's.
   */
  public String pruner() {
    return String.valueOf(figures.pruner());
  }

  /**
   * Returns the recall that was aimed at; there is none where the pruner's parameters were given.
   */
  public OptionalDouble recallTarget() {
    return optional(figures.recallTarget());
  }

  /** Returns a search's recall on a sample of its queries, or 1 if it was exact. */
  public OptionalDouble recallMeasured() {
    return optional(figures.recallMeasured());
  }

  /** Returns how many rows, pivots and boxes a query was compared with, on average. */
  public double evaluationsPerQuery() {
    return figures.distanceEvaluationsPerQuery();
  }

  /** Returns how many shards a query searched, on average. */
  public double shardsPerQuery() {
    return figures.shardsPerQuery();
  }

  /** Returns the time of each stage, in the order in which they ran. */
  public Map<String, Double> seconds() {
    return seconds;
  }

  /** Returns all the figures as JSON. */
  public String toJson() {
    return json.toPrettyString();
  }

  /** Returns a summary of a few lines, for a reader. Its wording may change. */
  @Override
  public String toString() {
    return summary;
  }

  private static OptionalDouble optional(@Nullable Double value) {
    return value == null ? OptionalDouble.empty() : OptionalDouble.of(value);
  }
}
