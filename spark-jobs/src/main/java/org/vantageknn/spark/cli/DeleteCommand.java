package org.vantageknn.spark.cli;

import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.Input;
import org.vantageknn.spark.JobReport;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "delete",
    description = "Removes rows from a saved index. Unknown ids are counted, so a repeat succeeds.",
    footer = "  vantage delete --index topics.idx --ids erased.txt")
@SuppressWarnings("NullAway.Init")
final class DeleteCommand extends BaseCommand {
  @Mixin IndexOption index;

  @Option(
      names = "--ids",
      required = true,
      paramLabel = "F",
      order = 1,
      description =
          "A table of one column, or text with one id a line: a file, a folder or a glob.")
  String ids;

  @Option(
      names = "--format",
      paramLabel = "NAME",
      order = 400,
      description =
          "The list's format, where it cannot be told; csv:header or csv:no-header settles its first line.")
  @Nullable String format;

  @Option(
      names = "--id-column",
      paramLabel = "NAME",
      order = 401,
      description = "The column of ids in a table that has several: a name, or a number from 1.")
  @Nullable String idColumn;

  @Mixin BadRowOptions badRows;

  @Override
  JobReport execute(CommandContext context) {
    return context.vantage().delete(index.path, list(ids, format, idColumn, badRows));
  }

  static Input list(
      String path, @Nullable String format, @Nullable String idColumn, BadRowOptions badRows) {
    Input input = Input.files(path).skipBadRows(badRows.skip());
    input = format == null ? input : input.format(format);
    return idColumn == null ? input : input.idColumn(idColumn);
  }
}
