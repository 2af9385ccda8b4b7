package org.vantageknn.spark.internal.read;

import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vantageknn.internal.folder.Vocabulary;
import org.vantageknn.internal.formats.column.ColumnNames;
import org.vantageknn.internal.formats.row.ReadOptions;

/**
 * The only line of a file. It may be a header with no rows below it, but also a bad row or an error
 * message, which must not pass for an empty input.
 *
 * @param delimited false if only spaces separate the cells, as they do the words of a sentence
 */
record LoneLine(List<String> cells, boolean delimited) {
  /** A character of JSON, HTML or a pair of a bin and a value; or the mark of a missing value. */
  private static final Pattern NOT_A_NAME =
      Pattern.compile("[\\[{<:=\\x00-\\x08]|^(NA|N/A|NaN|nan|NULL|null)$");

  static LoneLine of(String line) {
    boolean delimited = line.matches(".*[,;\t|].*");
    return new LoneLine(
        Pattern.compile(delimited ? "[,;\t|]" : " +")
            .splitAsStream(line)
            .map(cell -> cell.replace("\"", "").strip())
            .toList(),
        delimited);
  }

  /** A header has distinct words, or the name of an id and then words or consecutive numbers. */
  boolean looksLikeHeader() {
    if (cells.stream().anyMatch(NOT_A_NAME.asPredicate())
        || Set.copyOf(cells).size() < cells.size()) {
      return false;
    }
    List<String> bins = afterFirst();
    if (bins.stream().allMatch(cell -> cell.matches("\\d{1,9}"))) {
      return beginsWithId()
          && IntStream.range(1, bins.size())
              .allMatch(j -> Integer.parseInt(bins.get(j)) == Integer.parseInt(bins.get(0)) + j);
    }
    return (beginsWithId() || (delimited && isWord(cells.get(0))))
        && bins.stream().allMatch(LoneLine::isWord);
  }

  /** Whether the names of the cells, or their number, show a header for rows with these bins. */
  boolean fits(Layout expected, ReadOptions options) {
    Set<String> names =
        Stream.concat(expected.binNames().stream(), options.columns().values().stream())
            .map(ColumnNames::fold)
            .collect(Collectors.toSet());
    Vocabulary vocabulary = expected.vocabulary();
    Predicate<String> known =
        cell ->
            names.contains(ColumnNames.fold(cell))
                || (beginsWithId() && vocabulary != null && vocabulary.binOf(cell) >= 0)
                || ((beginsWithId() || !cell.contains(" ")) && ColumnNames.holdsHistograms(cell));
    // One word of a sentence may be a known name by chance.
    boolean named =
        delimited
            ? cells.stream().anyMatch(known)
            : cells.size() > 1 && afterFirst().stream().allMatch(known);
    int extra = cells.size() - expected.dim();
    return named
        || (extra >= 0 && extra <= (options.groupColumn() == null ? 1 : 2) && isNoProse(expected));
  }

  /** A message may have as many parts as there are bins, if the bins are few. */
  private boolean isNoProse(Layout expected) {
    if (!delimited) {
      return afterFirst().stream().allMatch(cell -> cell.matches(".*\\d"));
    }
    return beginsWithId()
        || (expected.binNames().isEmpty() && cells.stream().noneMatch(cell -> cell.contains(" ")));
  }

  private List<String> afterFirst() {
    return cells.subList(1, cells.size());
  }

  private boolean beginsWithId() {
    return cells.get(0).isEmpty() || ColumnNames.isIdLike(cells.get(0));
  }

  private static boolean isWord(String cell) {
    return cell.matches("[\\p{L}_].*");
  }
}
