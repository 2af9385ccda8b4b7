package org.vantageknn.spark.cli;

import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.Input;
import org.vantageknn.spark.JobReport;
import org.vantageknn.spark.Vantage;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "append",
    description = "Adds rows to a saved index. The same input again changes nothing.",
    footer = "  vantage append --index topics.idx --data today.parquet")
@SuppressWarnings("NullAway.Init")
final class AppendCommand extends BaseCommand {
  @Mixin IndexOption index;
  @Mixin ReadOptions reading;

  @Option(
      names = "--data",
      required = true,
      paramLabel = "F",
      order = 1,
      description = "The new rows: a file, a folder or a glob.")
  String data;

  @Option(
      names = "--replace",
      order = 2,
      description = "A row whose id is in the index replaces it.")
  boolean replace;

  @Option(
      names = "--delete-ids",
      paramLabel = "F",
      order = 3,
      description = "Ids to delete in the same commit, even if they are among the new rows.")
  @Nullable String deleteIds;

  @Option(
      names = "--delete-format",
      paramLabel = "NAME",
      order = 410,
      description = "The format of that list, where it cannot be told.")
  @Nullable String deleteFormat;

  @Option(
      names = "--delete-id-column",
      paramLabel = "NAME",
      order = 411,
      description = "Its column of ids, if it has several columns.")
  @Nullable String deleteIdColumn;

  @Override
  JobReport execute(CommandContext context) {
    Vantage vantage = context.vantage();
    Input rows = reading.input(data);
    if (deleteIds == null) {
      return replace ? vantage.replace(index.path, rows) : vantage.append(index.path, rows);
    }
    Input ids = DeleteCommand.list(deleteIds, deleteFormat, deleteIdColumn, reading.badRows);
    return replace ? vantage.replace(index.path, rows, ids) : vantage.append(index.path, rows, ids);
  }
}
