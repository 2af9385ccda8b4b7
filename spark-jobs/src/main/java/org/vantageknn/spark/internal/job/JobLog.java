package org.vantageknn.spark.internal.job;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.vantageknn.internal.folder.Json;
import org.vantageknn.spark.internal.read.InputSummary;
import org.vantageknn.spark.internal.read.scan.SkippedRows;

/** What a job has done so far: figures for its JSON report, and lines for a reader. */
public final class JobLog {
  private final List<Record> figures = new ArrayList<>(List.of(Figures.Common.NONE));
  private final Map<String, Double> seconds = new LinkedHashMap<>();
  private final List<String> lines = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();
  private final List<SkippedRows> skipped = new ArrayList<>();

  /** One of the records in {@link Figures}, as a JSON object. */
  public static ObjectNode toJson(Record part) {
    return Json.MAPPER.valueToTree(part);
  }

  /** Adds one of the records in {@link Figures}. */
  public void add(Record part) {
    figures.add(part);
  }

  public void addSeconds(String stage, long startNanos) {
    seconds.merge(stage, (System.nanoTime() - startNanos) / 1e9, Double::sum);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency of its own.
  public void say(String format, Object... values) {
    lines.add(String.format(Locale.ROOT, format, values));
  }

  /** Something that the user did not ask for and should know. */
  public void note(String text) {
    notes.add(text);
    say("Note: %s", text);
  }

  public void skip(SkippedRows rows) {
    skipped.add(rows);
  }

  /** The bad rows of each input, in the order in which those were read. */
  public List<SkippedRows> skipped() {
    return List.copyOf(skipped);
  }

  void read(InputSummary input, boolean queries) {
    skip(input.skippedRows());
    Figures.Input read = Figures.Input.of(input);
    add(queries ? new Figures.Queries(read) : new Figures.Data(input.rows(), read));
    say("%s: %s", queries ? "Queries" : "Data", input.describe());
  }

  public Map<String, Double> seconds() {
    return Collections.unmodifiableMap(new LinkedHashMap<>(seconds));
  }

  public String summary() {
    return String.join("\n", lines);
  }

  public Figures.Common common() {
    return Json.MAPPER.convertValue(report(), Figures.Common.class);
  }

  public Figures.Change change() {
    return figures.stream()
        .filter(Figures.Change.class::isInstance)
        .map(Figures.Change.class::cast)
        .findFirst()
        .orElse(Figures.Change.NONE);
  }

  public ObjectNode report() {
    Map<String, Double> rounded = new LinkedHashMap<>();
    seconds.forEach((stage, elapsed) -> rounded.put(stage, Math.round(elapsed * 1000) / 1000.0));
    ObjectNode report = Json.MAPPER.createObjectNode();
    figures.forEach(part -> report.setAll(toJson(part)));
    return report.setAll(
        toJson(
            new Figures.Log(skipped.stream().mapToLong(SkippedRows::count).sum(), notes, rounded)));
  }
}
