package org.vantageknn.spark.internal.run;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.vantageknn.spark.internal.read.InputSummary;

/** What a job did: figures for its JSON report, and lines for a reader. */
public final class Account {
  private final ObjectNode figures = JsonNodeFactory.instance.objectNode();
  private final Map<String, Double> seconds = new LinkedHashMap<>();
  private final List<String> lines = new ArrayList<>();

  Account() {
    // Every report has these, whichever job it is from.
    figures.put("rows", 0L).put("queries", 0L).put("skipped_rows", 0L).put("shards", 0);
    figures.putNull("pruner").putNull("recall_target").putNull("recall_measured");
    figures.put("distance_evaluations_per_query", 0.0).put("shards_per_query", 0.0);
    figures.putArray("notes");
  }

  public ObjectNode figures() {
    return figures;
  }

  public Map<String, Double> seconds() {
    return Collections.unmodifiableMap(seconds);
  }

  public String summary() {
    return String.join("\n", lines);
  }

  void addSeconds(String stage, double elapsed) {
    seconds.merge(stage, elapsed, Double::sum);
  }

  public void say(String line) {
    lines.add(line);
  }

  /** Something that the user did not ask for and should know. */
  public void note(String text) {
    figures.withArray("notes").add(text);
    say("Note: " + text);
  }

  /** Records how an input was understood; its role is "data" or "queries". */
  public void read(String role, InputSummary input) {
    figures.put("skipped_rows", figures.path("skipped_rows").asLong() + input.skipped());
    ObjectNode node = figures.putObject(role + "_input");
    node.put("name", input.name()).put("format", input.format()).put("rows", input.rows());
    node.put("bins", input.dim()).put("id_column", input.idColumn());
    node.put("rescaled_rows", input.rescaled()).put("floored_rows", input.floored());
    node.put("skipped_rows", input.skipped());
    input.skippedExamples().forEach(node.putArray("skipped")::add);
    input.notes().forEach(node.putArray("notes")::add);
    say((role.equals("data") ? "Data: " : "Queries: ") + input.describe());
  }

  public ObjectNode toJson() {
    ObjectNode json = figures.deepCopy();
    ObjectNode times = json.putObject("seconds");
    seconds.forEach((stage, elapsed) -> times.put(stage, Math.round(elapsed * 1000) / 1000.0));
    return json;
  }
}
