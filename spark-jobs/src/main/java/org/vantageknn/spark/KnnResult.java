package org.vantageknn.spark;

import java.util.Arrays;
import java.util.UUID;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;
import org.vantageknn.spark.internal.query.Answered;
import org.vantageknn.spark.internal.run.Run;

/** The neighbours that a search found, on the cluster, and the account of that search. */
public final class KnnResult {
  private final Run run;
  private final Answered answered;
  private final @Nullable Dataset<Row> queries;
  private final @Nullable String idColumn;

  KnnResult(Run run, Answered answered, @Nullable Dataset<Row> queries, @Nullable String idColumn) {
    this.run = run;
    this.answered = answered;
    this.queries = queries;
    this.idColumn = idColumn;
  }

  /**
   * Returns one row a neighbour: {@code query_id, rank, neighbor_id, distance}, in the order of
   * query id and rank. Rank counts from 1, and ties go to the smaller id. Ids are longs or strings.
   */
  public Dataset<Row> neighbors() {
    return run.session().createDataFrame(answered.rows(), answered.schema());
  }

  /** Returns the rows of {@link #neighbors} without Spark SQL, which takes seconds to start. */
  public JavaRDD<Row> neighborsRdd() {
    return answered.rows();
  }

  /**
   * Returns the queries' own columns and one more: an array of {@code (neighbor_id, distance)},
   * nearest first, which is null for a query that was skipped as bad.
   *
   * @param column the new column's name
   * @throws VantageException unless the queries came from a Dataset with an id column
   */
  public Dataset<Row> queriesWithNeighbors(String column) {
    if (queries == null || idColumn == null) {
      throw new VantageException(
          "neighbours go beside the queries only if those are a Dataset with an id column;"
              + " name one with Input.idColumn, or use neighbors()");
    }
    if (Arrays.stream(queries.columns()).anyMatch(column::equalsIgnoreCase)) {
      throw new VantageException("the queries have a column named " + column + " already");
    }
    String key = "vantage_query_" + UUID.randomUUID().toString().replace("-", "");
    StructType schema =
        new StructType()
            .add(key, Answered.idType(answered.textQueries()), false)
            .add(column, Answered.nestedType(answered.textNeighbors()), false);
    Dataset<Row> lists = run.session().createDataFrame(answered.nestedRows(), schema);
    Column id =
        queries.col("`" + idColumn.replace("`", "``") + "`").cast(schema.fields()[0].dataType());
    return queries.join(lists, id.equalTo(lists.col(key)), "left_outer").drop(key);
  }

  /** Returns what the search did. */
  public JobReport report() {
    return new JobReport(run.account());
  }
}
