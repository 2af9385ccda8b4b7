package org.vantageknn.spark.internal.read.delimited;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.internal.read.column.Column;
import org.vantageknn.spark.internal.read.column.Roles;
import org.vantageknn.spark.internal.read.column.Usual;
import org.vantageknn.spark.internal.read.file.FileSet;
import org.vantageknn.spark.internal.read.file.InputFile;
import org.vantageknn.spark.internal.read.line.Head;
import org.vantageknn.spark.internal.read.line.Numerals;
import org.vantageknn.spark.internal.read.row.Bins;
import org.vantageknn.spark.internal.read.row.Format;
import org.vantageknn.spark.internal.read.row.FormatChoice;
import org.vantageknn.spark.internal.read.row.Hints;
import org.vantageknn.spark.internal.read.row.Limits;
import org.vantageknn.spark.internal.read.row.Source;

/** Opens CSV, TSV and rows of numbers between spaces. */
public final class DelimitedSource {
  private DelimitedSource() {}

  /**
   * What a task needs to read any of the files.
   *
   * @param header empty if the files have none
   * @param sampled the file that the form was detected from
   * @param firstLine the line of the sampled file where its rows begin
   */
  record Plan(
      Dialect dialect,
      @Nullable String charset,
      List<String> header,
      int width,
      Roles roles,
      InputFile sampled,
      long firstLine)
      implements Serializable {}

  public static Source open(FileSet files, Head head, @Nullable Format stated, Hints hints) {
    if (head.lines().stream().allMatch(String::isBlank)) {
      throw Limits.noRows(files.name());
    }
    FormatChoice choice = hints.format();
    char delimiter = stated == Format.TSV ? '\t' : Dialect.delimiter(head);
    Outline outline =
        Outline.of(head.file(), Entry.of(head, delimiter), delimiter, choice.header());
    List<Entry> body =
        outline.body().stream().filter(entry -> !Outline.isComment(entry, delimiter)).toList();
    if (body.isEmpty()) {
      throw Limits.noRows(files.name());
    }
    List<String> names = outline.names();
    List<Column> columns =
        IntStream.range(0, names.size())
            .mapToObj(column -> column(names.get(column), body, column))
            .toList();
    Roles roles = Roles.assign(files.name(), columns, !outline.header().isEmpty(), hints);
    Dialect dialect = Dialect.of(head.file(), delimiter, body, roles.bins(), choice.decimalComma());
    int dim =
        roles.vector()
            ? Usual.of(
                body.stream()
                    .map(entry -> entry.cell(roles.bins().get(0)))
                    .filter(VectorCell::matches)
                    .map(VectorCell::length)
                    .toList())
            : roles.bins().size();
    List<String> notes = new ArrayList<>(outline.notes());
    notes.addAll(roles.notes());
    Plan plan =
        new Plan(
            dialect,
            choice.charset(),
            outline.header().isEmpty() ? List.of() : List.copyOf(names),
            outline.width(),
            roles,
            files.sample(),
            body.get(0).line());
    Format format =
        delimiter == '\t'
            ? Format.TSV
            : delimiter == CellSplitter.SPACES ? Format.TEXT : Format.CSV;
    return new Source(
        files.name(),
        stated == Format.LDA_C
                || (format == Format.TEXT && files.sample().extension().equals("gamma"))
            ? Format.LDA_C
            : format,
        Bins.dense(dim, roles.binNames()),
        roles.idName(),
        hints.flags(),
        notes,
        wholeFiles ->
            files.map(wholeFiles, (split, conf) -> new DelimitedCursor(split, conf, plan)));
  }

  private static Column column(String name, List<Entry> body, int column) {
    Column.Kind kind = Outline.kind(body, column);
    double[] sample =
        body.stream()
            .map(entry -> entry.cell(column))
            .mapToDouble(cell -> Numerals.parse(cell, cell.indexOf(',') >= 0))
            .toArray();
    // A number with a leading zero, as 007, is a code and no count.
    boolean codes =
        kind == Column.Kind.NUMBER
            && column == 0
            && body.stream().map(entry -> entry.cell(0)).anyMatch(cell -> cell.matches("0\\d+"));
    return new Column(name, codes ? Column.Kind.TEXT : kind, sample);
  }
}
