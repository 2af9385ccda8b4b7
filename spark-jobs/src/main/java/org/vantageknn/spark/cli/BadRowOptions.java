package org.vantageknn.spark.cli;

import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.cli.ReadOptions.OnBadRow;
import picocli.CommandLine.Option;

/** What a bad row does. {@link BaseCommand} writes the list of them. */
final class BadRowOptions {
  static final String LIST = "--bad-rows";
  static final String KEEP_FORMULAS = "--no-escape-formulas";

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

  @Option(
      names = KEEP_FORMULAS,
      order = 500,
      description = "In CSV, writes ids such as =A1 with no apostrophe before them.")
  boolean keepFormulas;

  boolean skip() {
    return onBadRow == null ? list != null : onBadRow == OnBadRow.SKIP;
  }
}
