package org.vantageknn.spark.cli;

import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.cli.ReadOptions.OnBadRow;
import picocli.CommandLine.Option;

/** What a bad row does. {@link BaseCommand} writes the list of them. */
final class BadRowOptions {
  static final String LIST = "--bad-rows";

  @Option(
      names = "--on-bad-row",
      paramLabel = "fail|skip",
      order = 404,
      description = "Stops at a bad row (default), or leaves it out and names it.")
  @Nullable OnBadRow onBadRow;

  @Option(
      names = LIST,
      paramLabel = "OUT",
      order = 405,
      description =
          "Skips bad rows, and writes the id, place and reason of each to x.csv or a Parquet folder, replacing an earlier list.")
  @Nullable String list;

  boolean skip() {
    return onBadRow == null ? list != null : onBadRow == OnBadRow.SKIP;
  }
}
