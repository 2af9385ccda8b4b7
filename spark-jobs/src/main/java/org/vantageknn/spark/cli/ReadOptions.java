package org.vantageknn.spark.cli;

import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.Input;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** How input files are read. */
final class ReadOptions {
  enum OnBadRow {
    FAIL,
    SKIP
  }

  @Option(
      names = "--format",
      paramLabel = "NAME",
      order = 400,
      description =
          "The input's format, where it cannot be told; NAME:OPTION settles a header, an encoding, a sheet, transposed or blank-is-zero.")
  @Nullable String format;

  @Option(
      names = "--id-column",
      paramLabel = "NAME",
      order = 401,
      description = "The column of ids: a name, a number from 1, or none for row positions.")
  @Nullable String idColumn;

  @Option(
      names = "--vector-column",
      paramLabel = "NAME",
      order = 402,
      description =
          "The column of vectors or maps, or the columns of bins: a,b,c or topic_* or first..last.")
  @Nullable String vectorColumn;

  @Option(
      names = "--group-column",
      paramLabel = "NAME",
      order = 402,
      description = "The column of groups, which are integers or text. It is never a bin.")
  @Nullable String groupColumn;

  @Option(
      names = "--bin-column",
      paramLabel = "NAME",
      order = 402,
      description = "The column of bins in a long table, which has a line an id, bin and value.")
  @Nullable String binColumn;

  @Option(
      names = "--value-column",
      paramLabel = "NAME",
      order = 402,
      description = "The column of values in a long table.")
  @Nullable String valueColumn;

  @Option(
      names = "--dim",
      paramLabel = "N",
      order = 403,
      description = "The number of bins, for sparse formats.")
  @Nullable Integer dim;

  @Mixin BadRowOptions badRows = new BadRowOptions();

  Input input(String path) {
    Input input = Input.files(path).skipBadRows(badRows.skip());
    input = format == null ? input : input.format(format);
    input = idColumn == null ? input : input.idColumn(idColumn);
    input = vectorColumn == null ? input : input.vectorColumn(vectorColumn);
    input = groupColumn == null ? input : input.groupColumn(groupColumn);
    input = binColumn == null ? input : input.binColumn(binColumn);
    input = valueColumn == null ? input : input.valueColumn(valueColumn);
    return dim == null ? input : input.dim(dim);
  }
}
