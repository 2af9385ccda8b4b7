package org.vantageknn.internal.formats.csv;

import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.formats.cell.Histogram;
import org.vantageknn.internal.formats.cell.Printed;
import org.vantageknn.internal.formats.column.ColumnNames;
import org.vantageknn.internal.formats.column.ColumnRoles;
import org.vantageknn.internal.formats.file.Lines;
import org.vantageknn.internal.formats.file.Split;
import org.vantageknn.internal.formats.parser.LineReader;
import org.vantageknn.internal.formats.row.DamagedFileException;
import org.vantageknn.internal.formats.row.Messages;
import org.vantageknn.internal.formats.row.RawRow;
import org.vantageknn.internal.formats.row.Schema;
import org.vantageknn.internal.formats.row.Tokens;
import org.vantageknn.internal.formats.workbook.Sheet;

/** Reads the rows of one split of a delimited file. */
final class CsvReader extends LineReader {
  static final String UNCALCULATED =
      "a formula was never calculated; recalculate the workbook in a spreadsheet program and save"
          + " it, or have the script write values";

  private final Plan plan;
  private final CellSplitter splitter;
  private final Totals totals;

  /** For each column of the plan its place in this file. */
  private int[] places;

  private boolean started;
  private long firstLine;
  private long place;

  /**
   * What a task needs to read any of the files.
   *
   * @param header empty if the files have none
   * @param numericGroups whether the groups are numbers, among which NA or NaN is no group
   * @param sampled the name of the file that the form was detected from
   * @param firstLine the line of the sampled file where its rows begin
   */
  record Plan(
      @Nullable String charset,
      Dialect dialect,
      PairTail tail,
      List<String> header,
      int width,
      ColumnRoles roles,
      Schema.Bins bins,
      boolean numericGroups,
      String sampled,
      long firstLine)
      implements Serializable {}

  CsvReader(Split split, Plan plan) {
    super(split, plan.charset());
    this.plan = plan;
    this.totals = new Totals(plan.roles().id() >= 0);
    this.splitter = new CellSplitter(plan.dialect().delimiter());
    this.places = IntStream.range(0, plan.width()).toArray();
  }

  @Override
  public boolean next(RawRow row) throws IOException {
    if (!started) {
      started = true;
      if (file().equals(plan.sampled())) {
        firstLine = plan.firstLine();
      } else if (!plan.header().isEmpty()) {
        try (Lines top = new Lines(new Split(split.file()), charset)) {
          findHeader(top);
        }
      }
    }
    Lines lines = lines();
    while (split.start() == 0 && lines.count() < firstLine - 1) {
      if (lines.next() == null) {
        return false;
      }
    }
    for (CsvRecord record = read(lines); record != null; record = read(lines)) {
      if (!CsvStructure.isComment(record, plan.dialect().delimiter())) {
        fill(record, row);
        return true;
      }
    }
    return false;
  }

  @Override
  public long place() {
    return place > 0 ? place : consumed();
  }

  @Override
  public List<String> notes() {
    List<String> notes = new ArrayList<>(super.notes());
    if (IntStream.range(0, places.length).anyMatch(column -> places[column] != column)) {
      notes.add(
          "the files differ in the order of their columns; the bins are in that of "
              + plan.sampled());
    }
    return notes;
  }

  /** Each file has its own title, and its own order of columns. */
  private void findHeader(Lines lines) throws IOException {
    for (int seen = 0; seen <= CsvStructure.MAX_TITLE; seen++) {
      CsvRecord record = read(lines);
      if (record == null && seen == 0) {
        return;
      }
      if (record == null) {
        break;
      }
      List<String> names =
          CsvStructure.aligned(
              CsvStructure.names(record, plan.dialect().delimiter()), plan.width());
      int[] found = ColumnNames.places(plan.header(), names);
      if (new CsvRecord(0, names).width() <= plan.width()
          && Arrays.stream(found).allMatch(at -> at >= 0 && at < plan.width())) {
        places = found;
        firstLine = lines.count() + 1;
        return;
      }
    }
    place = 1;
    throw new DamagedFileException(
        "the file lacks the header of " + plan.sampled() + ": " + Messages.list(plan.header()));
  }

  private @Nullable CsvRecord read(Lines lines) throws IOException {
    while (true) {
      place = 0;
      String line = lines.next();
      if (line == null) {
        return null;
      }
      place = lines.count();
      CsvRecord record = new CsvRecord(place, splitter.record(line, lines));
      if (record.width() > 0) {
        return plan.tail().fold(record);
      }
    }
  }

  private void fill(CsvRecord record, RawRow row) {
    ColumnRoles roles = plan.roles();
    int cells =
        record.width() > plan.width()
            ? record.width()
            : Math.min(plan.width(), record.cells().size());
    if (record.cells().equals(plan.header())) {
      row.reject("the line repeats the header");
    }
    if (cells != plan.width()) {
      row.reject("the row has " + cells + " values, not " + plan.width());
    }
    if (roles.id() >= 0) {
      row.id(cell(record, roles.id(), row));
    }
    if (roles.group() >= 0) {
      String group = cell(record, roles.group(), row);
      row.group(plan.numericGroups() && Tokens.isMissing(group) ? "" : group);
    }
    Dialect dialect = plan.dialect();
    for (int column : roles.bins()) {
      String cell = cell(record, column, row);
      if (roles.vector()) {
        readVector(cell, row);
      } else if (roles.binOfLine() >= 0) {
        row.startSparse();
        Tokens.put(
            cell(record, roles.binOfLine(), row),
            dialect.number(cell),
            dialect.decimalComma(),
            row);
      } else {
        Tokens.add(dialect.number(cell), dialect.decimalComma(), row);
      }
    }
    totals.check(record.cell(roles.id() < 0 ? 0 : places[roles.id()]), row, roles.binOfLine() >= 0);
  }

  private String cell(CsvRecord record, int column, RawRow row) {
    String cell = record.cell(places[column]);
    if (cell.equals(Sheet.UNCALCULATED)) {
      row.reject(UNCALCULATED);
    }
    return cell;
  }

  private void readVector(String cell, RawRow row) {
    Histogram histogram = cell.isEmpty() ? null : Histogram.of(Printed.parse(cell));
    if (histogram != null) {
      histogram.fill(row, plan.bins());
    } else {
      row.reject(
          cell.isEmpty()
              ? "the vector is missing"
              : Messages.quote(cell) + " is not a list of numbers or of pairs");
    }
  }
}
