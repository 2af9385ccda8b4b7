package org.vantageknn.spark.internal.read.delimited;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;
import org.vantageknn.spark.internal.read.column.Column;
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
              || (delimiter != CellSplitter.SPACES && isData(below.get(0), values));
      if (wide
          && lastComment
          && (statedHeader != null
              ? statedHeader
              : new HeaderCandidate(
                      file, new Entry(entry.line(), aligned(names, width)), below, values)
                  .isHeader(delimiter == CellSplitter.SPACES, notes))) {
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
    if (entry.cell(0).startsWith("# ") && delimiter != CellSplitter.SPACES) {
      names.set(0, entry.cell(0).substring(2).strip());
    }
    return names;
  }

  /** An id may begin with # too, so where it could be one, a comment has no numbers beside it. */
  static boolean isComment(Entry entry, char delimiter) {
    if (!entry.startsWithHash()) {
      return false;
    }
    if (delimiter == CellSplitter.SPACES) {
      return entry.cell(0).equals("#")
          || entry.cells().stream().skip(1).anyMatch(Outline::isWord)
          || entry.width() == 1;
    }
    return entry.cells().stream().allMatch(cell -> cell.isEmpty() || isWord(cell));
  }

  /** What most cells of a column hold. */
  static Column.Kind kind(List<Entry> body, int column) {
    int numbers = 0;
    int vectors = 0;
    int words = 0;
    for (Entry entry : body) {
      String cell = entry.cell(column);
      if (Numerals.isNumber(cell) || Numerals.isGrouped(cell)) {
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

  static boolean isWord(String cell) {
    return !Dialect.isValue(cell) && !Numerals.isGap(cell);
  }

  static boolean isData(Entry entry, List<Integer> values) {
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
}
