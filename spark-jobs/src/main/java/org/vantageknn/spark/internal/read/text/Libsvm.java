package org.vantageknn.spark.internal.read.text;

import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.vantageknn.spark.internal.read.file.FileSet;
import org.vantageknn.spark.internal.read.line.Head;
import org.vantageknn.spark.internal.read.line.LineCursor;
import org.vantageknn.spark.internal.read.line.Numerals;
import org.vantageknn.spark.internal.read.row.Bins;
import org.vantageknn.spark.internal.read.row.Format;
import org.vantageknn.spark.internal.read.row.Hints;
import org.vantageknn.spark.internal.read.row.Phrases;
import org.vantageknn.spark.internal.read.row.RawRow;
import org.vantageknn.spark.internal.read.row.Source;

/** libsvm and SVMlight: a label, which is no id, then index:value pairs, then maybe a comment. */
final class Libsvm {
  private static final Pattern PAIR = Pattern.compile("\\d+:[^:,;]+");

  private Libsvm() {}

  static boolean detect(Head head) {
    List<List<String>> rows = head.content().stream().map(Libsvm::words).toList();
    List<List<String>> filled =
        rows.stream()
            .filter(row -> row.size() > 1 || row.stream().anyMatch(PAIR.asMatchPredicate()))
            .toList();
    return 2
            * filled.stream()
                .filter(row -> pairs(row).stream().allMatch(PAIR.asMatchPredicate()))
                .count()
        > filled.size();
  }

  static Source open(FileSet files, Hints hints) {
    Integer first = hints.format().firstIndex();
    return new Source(
        files.name(),
        Format.LIBSVM,
        Bins.sparse(0, first == null ? Bins.UNKNOWN : first),
        null,
        Set.of(),
        List.of(),
        LineCursor.reading(files, hints.format().charset(), Libsvm::parse));
  }

  private static void parse(String line, RawRow row) {
    List<String> words = words(line);
    if (!words.isEmpty()
        && words.get(0).indexOf(':') < 0
        && !Stream.of(words.get(0).split(",", -1)).allMatch(Numerals::isNumber)) {
      row.reject("the label " + Phrases.quote(words.get(0)) + " is not a number");
    }
    row.startSparse();
    for (String pair : pairs(words)) {
      int colon = pair.indexOf(':');
      if (colon < 0) {
        row.reject(Phrases.quote(pair) + " is not of the form index:value");
      } else {
        Numerals.set(pair.substring(0, colon), pair.substring(colon + 1), row);
      }
    }
  }

  /** The words after the label and the query number, either of which may be absent. */
  private static List<String> pairs(List<String> words) {
    int from =
        !words.isEmpty() && (words.get(0).indexOf(':') < 0 || words.get(0).startsWith(Nmslib.LABEL))
            ? 1
            : 0;
    return words.subList(
        from < words.size() && words.get(from).startsWith("qid:") ? from + 1 : from, words.size());
  }

  private static List<String> words(String line) {
    return Numerals.words(line.indexOf('#') < 0 ? line : line.substring(0, line.indexOf('#')));
  }
}
