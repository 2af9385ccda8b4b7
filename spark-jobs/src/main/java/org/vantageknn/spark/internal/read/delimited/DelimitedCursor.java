package org.vantageknn.spark.internal.read.delimited;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.internal.read.column.Names;
import org.vantageknn.spark.internal.read.column.Roles;
import org.vantageknn.spark.internal.read.file.Split;
import org.vantageknn.spark.internal.read.line.LineSplit;
import org.vantageknn.spark.internal.read.line.Lines;
import org.vantageknn.spark.internal.read.line.Numerals;
import org.vantageknn.spark.internal.read.row.Damage;
import org.vantageknn.spark.internal.read.row.Phrases;
import org.vantageknn.spark.internal.read.row.RawRow;
import org.vantageknn.spark.internal.read.row.RecordSpansLines;
import org.vantageknn.spark.internal.read.row.RowCursor;

/** Reads the rows of one split of a delimited file. */
final class DelimitedCursor extends LineSplit implements RowCursor {
  private final DelimitedSource.Plan plan;
  private final CellSplitter splitter;
  private final Totals totals = new Totals();

  /** For each column of the plan its place in this file. */
  private int[] places;

  private boolean started;
  private long firstLine;
  private long place;

  DelimitedCursor(Split split, Configuration conf, DelimitedSource.Plan plan) {
    super(split, conf, plan.charset());
    this.plan = plan;
    this.splitter = new CellSplitter(plan.dialect().delimiter());
    this.places = IntStream.range(0, plan.width()).toArray();
  }

  @Override
  public boolean next(RawRow row) throws IOException {
    if (!started) {
      started = true;
      findRows();
    }
    Lines lines = lines();
    while (split.start() == 0 && lines.count() < firstLine - 1) {
      if (lines.next() == null) {
        return false;
      }
    }
    for (Entry entry = read(lines); entry != null; entry = read(lines)) {
      if (!Outline.isComment(entry, plan.dialect().delimiter())) {
        fill(entry, row);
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
              + plan.sampled().name());
    }
    return notes;
  }

  /** Each file has its own title, and its own order of columns. */
  private void findRows() throws IOException {
    if (split.file().equals(plan.sampled())) {
      firstLine = plan.firstLine();
      return;
    }
    if (plan.header().isEmpty()) {
      return;
    }
    Lines lines = Lines.of(reopen(), charset);
    for (int seen = 0; seen <= Outline.MAX_TITLE; seen++) {
      Entry entry = read(lines);
      if (entry == null && seen == 0) {
        return;
      }
      if (entry == null) {
        break;
      }
      List<String> names =
          Outline.aligned(Outline.names(entry, plan.dialect().delimiter()), plan.width());
      int[] found = Names.places(plan.header(), names);
      if (new Entry(0, names).width() <= plan.width()
          && Arrays.stream(found).allMatch(at -> at >= 0 && at < plan.width())) {
        places = found;
        firstLine = lines.count() + 1;
        return;
      }
    }
    place = 1;
    throw new Damage(
        "the file lacks the header of "
            + plan.sampled().name()
            + ": "
            + Phrases.list(plan.header()));
  }

  private @Nullable Entry read(Lines lines) throws IOException {
    while (true) {
      place = 0;
      String line = lines.next();
      if (line == null) {
        return null;
      }
      place = lines.count();
      boolean complete = splitter.start(line);
      while (!complete) {
        if (!lines.isWhole()) {
          throw new RecordSpansLines();
        }
        String ending = lines.ending();
        String more = lines.next();
        if (more == null) {
          throw new Damage("a quote opens here and is never closed");
        }
        complete = splitter.resume(ending, more);
      }
      if (splitter.hasStrayQuote()) {
        throw new Damage("a quote opens here and is not closed at the end of a cell");
      }
      Entry entry = new Entry(place, splitter.cells());
      if (entry.width() > 0) {
        return entry;
      }
    }
  }

  private void fill(Entry entry, RawRow row) {
    Roles roles = plan.roles();
    int cells =
        entry.width() > plan.width() ? entry.width() : Math.min(plan.width(), entry.cells().size());
    if (entry.cells().equals(plan.header())) {
      row.reject("the line repeats the header");
    }
    if (cells != plan.width()) {
      row.reject("the row has " + cells + " values, not " + plan.width());
    }
    if (roles.id() >= 0) {
      row.id(entry.cell(places[roles.id()]));
    }
    for (int column : roles.bins()) {
      if (roles.vector()) {
        VectorCell.read(entry.cell(places[column]), row);
      } else {
        Numerals.add(entry.cell(places[column]), plan.dialect().decimalComma(), row);
      }
    }
    totals.check(entry.cell(roles.id() < 0 ? 0 : places[roles.id()]), row);
  }
}
