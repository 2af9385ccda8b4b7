package org.vantageknn.spark.internal.read.text;

import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.vantageknn.spark.internal.read.column.Usual;
import org.vantageknn.spark.internal.read.file.FileSet;
import org.vantageknn.spark.internal.read.line.Head;
import org.vantageknn.spark.internal.read.line.LineCursor;
import org.vantageknn.spark.internal.read.line.Numerals;
import org.vantageknn.spark.internal.read.row.Bins;
import org.vantageknn.spark.internal.read.row.Format;
import org.vantageknn.spark.internal.read.row.Hints;
import org.vantageknn.spark.internal.read.row.Source;

/** NMSLIB's dense text: maybe label:N, which is no id, then numbers between spaces or commas. */
final class Nmslib {
  static final String LABEL = "label:";
  private static final Pattern LABELLED = Pattern.compile("\\s*label:-?\\d+[\\s,]");

  private Nmslib() {}

  /** Without any label the file is plain rows of numbers, and is read as such. */
  static boolean detect(Head head) {
    return head.content().stream().anyMatch(line -> LABELLED.matcher(line).lookingAt());
  }

  static Source open(FileSet files, Head head, Hints hints) {
    int dim = Usual.of(head.content().stream().map(line -> values(line).size()).toList());
    return new Source(
        files.name(),
        Format.NMSLIB,
        Bins.dense(Math.max(1, dim), List.of()),
        null,
        Set.of(),
        List.of(),
        LineCursor.reading(
            files,
            hints.format().charset(),
            (line, row) -> values(line).forEach(cell -> Numerals.add(cell, false, row))));
  }

  private static List<String> values(String line) {
    List<String> words = Numerals.words(line.replace(',', ' '));
    return !words.isEmpty() && words.get(0).startsWith(LABEL)
        ? words.subList(1, words.size())
        : words;
  }
}
