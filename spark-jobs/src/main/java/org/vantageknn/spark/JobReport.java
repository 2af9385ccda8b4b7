package org.vantageknn.spark;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Map;
import java.util.OptionalDouble;
import org.vantageknn.spark.internal.run.Account;

/** What a job did. It has the figures of the command line's {@code --report}. */
public final class JobReport {
  private final ObjectNode json;
  private final Map<String, Double> seconds;
  private final String summary;

  JobReport(Account account) {
    json = account.toJson();
    seconds = account.seconds();
    summary = account.summary();
  }

  /** Returns the number of rows in the index. */
  public long rows() {
    return json.path("rows").asLong();
  }

  /** Returns the number of queries that were answered. */
  public long queries() {
    return json.path("queries").asLong();
  }

  /** Returns how many bad rows were left out, of the data and the queries together. */
  public long skippedRows() {
    return json.path("skipped_rows").asLong();
  }

  /** Returns the number of shards in the index. */
  public int shards() {
    return json.path("shards").asInt();
  }

  /**
   * Returns how a search pruned: "exact", "boxes" or a named pruner. Other jobs give the index's.
   */
  public String pruner() {
    return json.path("pruner").asText();
  }

  /**
   * Returns the recall that was aimed at; there is none where the pruner's parameters were given.
   */
  public OptionalDouble recallTarget() {
    return optional("recall_target");
  }

  /** Returns a search's recall on a sample of its queries, or 1 if it was exact. */
  public OptionalDouble recallMeasured() {
    return optional("recall_measured");
  }

  /** Returns how many rows, pivots and boxes a query was compared with, on average. */
  public double evaluationsPerQuery() {
    return json.path("distance_evaluations_per_query").asDouble();
  }

  /** Returns how many shards a query searched, on average. */
  public double shardsPerQuery() {
    return json.path("shards_per_query").asDouble();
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

  private OptionalDouble optional(String field) {
    JsonNode value = json.path(field);
    return value.isNumber() ? OptionalDouble.of(value.asDouble()) : OptionalDouble.empty();
  }
}
