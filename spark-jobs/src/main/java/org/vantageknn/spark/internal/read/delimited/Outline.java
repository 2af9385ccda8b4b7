package org.vantageknn.spark.internal.read.delimited;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;
import org.vantageknn.spark.internal.read.column.Column;
import org.vantageknn.spark.internal.read.column.Names;
import org.vantageknn.spark.internal.read.column.Usual;
import org.vantageknn.spark.internal.read.line.Numerals;
import org.vantageknn.spark.internal.read.row.Phrases;

/**
 * The parts of a delimited file: a title, a header, and the rows.
 *
 * @param header the names as written; empty if there are none
 * @param width the cells of a row
 * @param body the first rows
 */
record Outline(List<String> header, int width, List<Entry> body, List<String> notes) {
  /** How many records may precede the header. */
  static final int MAX_TITLE = 30;

  /** From so many columns on, counts that run 0, 1, 2, ... are no coincidence. */
  private static final int LONG_RUN = 8;

  static Outline of(
      String file, List<Entry> entries, char delimiter, @Nullable Boolean statedHeader) {
    List<Entry> filled =
        entries.stream()
            .filter(
                entry ->
                    !isComment(entry, delimiter)
                        && entry.cells().stream().anyMatch(Dialect::isValue))
            .toList();
    if (filled.isEmpty()) {
      throw new VantageException(
          file
              + " has no rows of numbers"
              + (entries.isEmpty()
                  ? ""
                  : "; it begins with " + Phrases.list(entries.get(0).cells())));
    }
    // The first of these may be a header of numbers, or a title with a year in it.
    List<Entry> typical =
        filled.subList(
            filled.size() > 2
                    || (filled.size() == 2
                        && filled.get(0).cells().stream().anyMatch(Outline::isWord))
                ? 1
                : 0,
            filled.size());
    int width = Usual.of(typical.stream().map(Entry::width).toList());
    List<Integer> values =
        IntStream.range(0, width)
            .filter(
                column ->
                    kind(typical, column) != Column.Kind.TEXT
                        && kind(typical, column) != Column.Kind.OTHER)
            .boxed()
            .toList();
    List<String> notes = new ArrayList<>();
    int at = 0;
    List<String> header = List.of();
    for (; at < entries.size() - 1 && at < MAX_TITLE; at++) {
      Entry entry = entries.get(at);
      List<String> names = names(entry, delimiter);
      List<Entry> below = entries.subList(at + 1, entries.size());
      boolean wide =
          new Entry(0, names).width() >= width - 1
              && (names.size() > 1 || width == 1)
              && (!isComment(entry, delimiter) || names.size() == width);
      boolean lastComment =
          !isComment(entry, delimiter)
              || (delimiter != Splitter.SPACES && isData(below.get(0), values));
      if (wide
          && lastComment
          && (statedHeader != null
              ? statedHeader
              : isHeader(
                  file,
                  new Entry(entry.line(), aligned(names, width)),
                  below,
                  values,
                  delimiter,
                  notes))) {
        header = names;
        break;
      }
      if (!isComment(entry, delimiter) && !isTitle(entry, values)) {
        break;
      }
    }
    entries.subList(0, at).stream()
        .filter(entry -> !isComment(entry, delimiter) && !entry.cell(0).startsWith("sep="))
        .findFirst()
        .ifPresent(
            title ->
                notes.add(
                    "line "
                        + title.line()
                        + " is taken as a title: "
                        + Phrases.quote(String.join(" ", title.cells()).strip())));
    List<Entry> body = entries.subList(header.isEmpty() ? at : at + 1, entries.size());
    return new Outline(header, Math.max(width, new Entry(0, header).width()), body, notes);
  }

  /** The names of all columns. */
  List<String> names() {
    return header.isEmpty()
        ? IntStream.rangeClosed(1, width).mapToObj(Integer::toString).toList()
        : aligned(header, width).subList(0, width);
  }

  /** R's write.table has no name over its row names. */
  static List<String> aligned(List<String> header, int width) {
    List<String> names = new ArrayList<>(header);
    if (names.size() == width - 1) {
      names.add(0, "");
    }
    return names;
  }

  /** The cells as names. numpy.savetxt puts "# " before a header. */
  static List<String> names(Entry entry, char delimiter) {
    List<String> names = new ArrayList<>(entry.cells().stream().map(Numerals::trim).toList());
    if (entry.cell(0).startsWith("# ") && delimiter != Splitter.SPACES) {
      names.set(0, entry.cell(0).substring(2).strip());
    }
    return names;
  }

  /** An id may begin with # too, so where it could be one, a comment has no numbers beside it. */
  static boolean isComment(Entry entry, char delimiter) {
    if (!entry.startsWithHash()) {
      return false;
    }
    if (delimiter == Splitter.SPACES) {
      return entry.cell(0).equals("#")
          || entry.cells().stream().skip(1).anyMatch(Outline::isWord)
          || entry.width() == 1;
    }
    return entry.cells().stream().noneMatch(Dialect::isValue);
  }

  /** What most cells of a column hold. */
  static Column.Kind kind(List<Entry> body, int column) {
    int numbers = 0;
    int vectors = 0;
    int words = 0;
    for (Entry entry : body) {
      String cell = entry.cell(column);
      if (Numerals.isNumber(cell)) {
        numbers++;
      } else if (VectorCell.matches(cell)) {
        vectors++;
      } else if (!Numerals.isGap(cell)) {
        words++;
      }
    }
    if (words > numbers + vectors) {
      return Column.Kind.TEXT;
    }
    if (vectors > numbers) {
      return Column.Kind.VECTOR;
    }
    return numbers > 0 || body.stream().anyMatch(entry -> !entry.cell(column).isEmpty())
        ? Column.Kind.NUMBER
        : Column.Kind.OTHER;
  }

  private static boolean isWord(String cell) {
    return !Dialect.isValue(cell) && !Numerals.isGap(cell);
  }

  private static boolean isData(Entry entry, List<Integer> values) {
    return values.stream().map(entry::cell).anyMatch(Dialect::isValue);
  }

  /** A title has words and at most a stray whole number, so that no bad row passes for one. */
  private static boolean isTitle(Entry entry, List<Integer> values) {
    List<String> numbers = entry.cells().stream().filter(Dialect::isValue).toList();
    boolean gaps =
        entry.cells().stream()
            .anyMatch(cell -> !cell.isEmpty() && !cell.equals("-") && Numerals.isGap(cell));
    long words = entry.cells().stream().filter(Outline::isWord).count();
    return !gaps
        && words > 0
        && words >= numbers.size()
        && numbers.stream().allMatch(cell -> Numerals.index(cell) >= 0)
        && (numbers.isEmpty()
            || values.stream().map(entry::cell).anyMatch(cell -> !Dialect.isValue(cell)));
  }

  private static boolean isHeader(
      String file,
      Entry entry,
      List<Entry> below,
      List<Integer> values,
      char delimiter,
      List<String> notes) {
    List<String> cells = values.stream().map(entry::cell).toList();
    List<String> numbers = cells.stream().filter(Dialect::isValue).toList();
    if (numbers.isEmpty()) {
      boolean full =
          cells.stream().skip(1).noneMatch(String::isEmpty)
              || cells.stream().filter(Outline::isWord).count() > Math.max(1, cells.size() / 2);
      // A title of the right number of words may stand above the header.
      boolean aboveHeader = delimiter == Splitter.SPACES && !isData(below.get(0), values);
      return full && cells.stream().anyMatch(Outline::isWord) && !aboveHeader;
    }
    String first = entry.cell(0);
    long[] sorted = numbers.stream().mapToLong(Numerals::index).sorted().toArray();
    boolean run =
        sorted.length > 1
            && (sorted[0] == 0 || sorted[0] == 1)
            && IntStream.range(0, sorted.length).allMatch(i -> sorted[i] == sorted[0] + i);
    boolean distinct = numbers.stream().distinct().count() == numbers.size();
    boolean labelled =
        entry.cells().stream().anyMatch(cell -> Names.fold(cell).equals("id"))
            || (isWord(first)
                && (Names.isIdLike(first) || Names.isRowIndex(first))
                && (run || values.contains(0)));
    if (distinct
        && (labelled || (run && (first.isEmpty() || (isWord(first) && values.contains(0)))))) {
      return true;
    }
    boolean fractions =
        below.stream()
            .limit(MAX_TITLE)
            .allMatch(
                row ->
                    values.stream()
                        .map(row::cell)
                        .anyMatch(cell -> Numerals.isNumber(cell) && Numerals.index(cell) < 0));
    boolean wholeNumbers =
        distinct && sorted.length > 1 && sorted[0] >= 0 && sorted[sorted.length - 1] > 1;
    boolean inOrder =
        IntStream.range(0, sorted.length)
            .allMatch(i -> Numerals.index(numbers.get(i)) == sorted[i]);
    if (delimiter == Splitter.SPACES
        && !(run && inOrder && fractions && sorted[0] == 0 && sorted.length > 2)) {
      return false;
    }
    if (run
        && inOrder
        && sorted[0] == 0
        && (fractions ? below.size() > 1 || sorted.length > 2 : sorted.length >= LONG_RUN)) {
      notes.add(
          "line "
              + entry.line()
              + " numbers the columns, and is taken as the header; --format csv:no-header makes it a row");
      return true;
    }
    boolean doubtful =
        fractions
            ? wholeNumbers && (run || (inOrder && below.size() >= LONG_RUN))
            : run
                && inOrder
                && (sorted.length >= LONG_RUN || (sorted[0] == 0 && sorted.length > 2));
    if (doubtful
        && fractions
        && run
        && below.stream().limit(MAX_TITLE).allMatch(row -> sum(row, values) < 1.02)) {
      notes.add(
          "line "
              + entry.line()
              + " numbers the columns, and is taken as the header; --format csv:no-header makes it a row");
      return true;
    }
    if (doubtful) {
      throw new VantageException(
          file
              + ", line "
              + entry.line()
              + ": "
              + Phrases.list(entry.cells())
              + " may be a header or a row; give --format csv:header or --format csv:no-header");
    }
    return false;
  }

  private static double sum(Entry entry, List<Integer> values) {
    return values.stream()
        .map(entry::cell)
        .mapToDouble(cell -> Numerals.parse(cell, cell.indexOf(',') >= 0))
        .sum();
  }
}
