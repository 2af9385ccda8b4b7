package org.vantageknn.spark.internal.read.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.internal.read.column.Usual;
import org.vantageknn.spark.internal.read.file.FileSet;
import org.vantageknn.spark.internal.read.line.Head;
import org.vantageknn.spark.internal.read.line.LineCursor;
import org.vantageknn.spark.internal.read.line.Numerals;
import org.vantageknn.spark.internal.read.row.Bins;
import org.vantageknn.spark.internal.read.row.ColumnFlag;
import org.vantageknn.spark.internal.read.row.Format;
import org.vantageknn.spark.internal.read.row.Hints;
import org.vantageknn.spark.internal.read.row.RawRow;
import org.vantageknn.spark.internal.read.row.Source;

/**
 * MALLET's doc-topics: a document's number, its name, and then either every topic's share or pairs
 * of topic and share. Both kinds may have the same header and the same width.
 */
final class Mallet {
  private static final String ID_COLUMN = "name";

  private Mallet() {}

  /** The kind of doc-topics that the rows are, or null if they are not doc-topics. */
  static @Nullable Format detect(Head head) {
    List<List<String>> rows = rows(head);
    boolean headed =
        head.lines().stream()
            .anyMatch(line -> line.matches("#doc\\s+(name|source)\\s+topic\\s+proportion.*"));
    if (rows.isEmpty()) {
      return null;
    }
    // Without the header, a number and a name look like the start of any table.
    boolean numbered = mostly(rows, row -> row.size() >= 2 && Numerals.index(row.get(0)) >= 0);
    boolean named =
        mostly(
            rows,
            row ->
                row.size() >= 2
                    && (!Numerals.isNumber(row.get(1)) || Numerals.index(row.get(1)) >= 0));
    boolean rising =
        IntStream.range(1, rows.size())
                .filter(
                    i ->
                        Numerals.index(rows.get(i).get(0)) > Numerals.index(rows.get(i - 1).get(0)))
                .count()
            >= 0.9 * (rows.size() - 1) - 1;
    if (!headed
        && !(numbered
            && named
            && rising
            && Numerals.index(rows.get(0).get(0)) >= 0
            && head.content().get(0).contains("\t"))) {
      return null;
    }
    if (arePairs(rows)) {
      return Format.MALLET_PAIRS;
    }
    boolean countsUp =
        IntStream.range(0, rows.size()).allMatch(i -> Numerals.index(rows.get(i).get(0)) == i);
    boolean textNames = mostly(rows, row -> row.size() >= 2 && !Numerals.isNumber(row.get(1)));
    boolean distinct =
        rows.stream()
                .map(row -> row.subList(Math.min(1, row.size()), Math.min(2, row.size())))
                .distinct()
                .count()
            == rows.size();
    boolean shares = mostly(rows, row -> Math.abs(sum(row, 2, 1) - 1) < 0.01);
    return headed || (shares && (textNames || (countsUp && distinct && rows.size() > 2)))
        ? Format.MALLET_DENSE
        : null;
  }

  static Source open(FileSet files, Head head, Format stated, Hints hints) {
    List<List<String>> rows = rows(head);

    boolean pairs = stated == Format.MALLET_PAIRS || (stated == Format.MALLET && arePairs(rows));
    // Instances that were imported without names all have the same one.
    boolean nameless =
        rows.stream()
            .allMatch(row -> row.size() > 1 && row.get(1).matches("null-source|no-name|null"));
    boolean byNumber = "doc".equalsIgnoreCase(hints.idColumn()) || "1".equals(hints.idColumn());
    boolean byName = ID_COLUMN.equalsIgnoreCase(hints.idColumn()) || "2".equals(hints.idColumn());
    int id = byNumber || nameless ? 0 : 1;
    Bins bins =
        pairs
            ? Bins.sparse(0, 0)
            : Bins.dense(
                Math.max(1, Usual.of(rows.stream().map(List::size).toList()) - 2), List.of());
    return new Source(
        files.name(),
        pairs ? Format.MALLET_PAIRS : Format.MALLET_DENSE,
        bins,
        hints.noId() ? null : id == 0 ? "doc" : ID_COLUMN,
        byNumber || byName ? Set.of(ColumnFlag.ID) : Set.of(),
        List.of(),
        LineCursor.reading(
            files, hints.format().charset(), (line, row) -> parse(fields(line), id, pairs, row)));
  }

  private static void parse(List<String> fields, int id, boolean pairs, RawRow row) {
    if (fields.size() < 2 || Numerals.index(fields.get(0)) < 0) {
      row.reject("the line does not begin with a document's number and name");
      return;
    }
    row.id(fields.get(id));
    if (!pairs) {
      fields.subList(2, fields.size()).forEach(cell -> Numerals.add(cell, false, row));
      return;
    }
    row.startSparse();
    for (int at = 2; at < fields.size(); at += 2) {
      Numerals.set(fields.get(at), at + 1 < fields.size() ? fields.get(at + 1) : "", row);
    }
  }

  /** MALLET prints a share with a decimal point even when it is 0 or 1, and a topic without. */
  private static boolean arePairs(List<List<String>> rows) {
    List<List<String>> filled = rows.stream().filter(row -> row.size() > 2).toList();
    return mostly(
        filled,
        row ->
            row.size() % 2 == 0
                && sum(row, 3, 2) < 1.01
                && IntStream.range(2, row.size())
                    .allMatch(at -> (Numerals.index(row.get(at)) >= 0) == (at % 2 == 0))
                && IntStream.range(1, row.size() / 2)
                        .mapToObj(pair -> row.get(2 * pair))
                        .distinct()
                        .count()
                    == row.size() / 2 - 1);
  }

  private static double sum(List<String> row, int from, int step) {
    return IntStream.iterate(from, at -> at < row.size(), at -> at + step)
        .mapToDouble(at -> Numerals.parse(row.get(at), false))
        .sum();
  }

  private static boolean mostly(List<List<String>> rows, Predicate<List<String>> test) {
    return 2 * rows.stream().filter(test).count() > rows.size();
  }

  private static List<List<String>> rows(Head head) {
    return head.content().stream().map(Mallet::fields).filter(fields -> !fields.isEmpty()).toList();
  }

  /** Versions before 2.0.7 separate by spaces; later ones by tabs, and names may have spaces. */
  private static List<String> fields(String line) {
    String[] parts = line.split("\t", 3);
    if (parts.length < 3) {
      return parts.length == 2 && !parts[0].strip().contains(" ")
          ? List.of(Numerals.trim(parts[0]), Numerals.trim(parts[1]))
          : Numerals.words(line);
    }
    List<String> fields =
        new ArrayList<>(List.of(Numerals.trim(parts[0]), Numerals.trim(parts[1])));
    fields.addAll(Numerals.words(parts[2]));
    return fields;
  }
}
