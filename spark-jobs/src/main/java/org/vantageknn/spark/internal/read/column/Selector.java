package org.vantageknn.spark.internal.read.column;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.vantageknn.spark.internal.read.row.ColumnFlag;
import org.vantageknn.spark.internal.read.row.Phrases;

/** Finds the columns that {@code --id-column} and {@code --vector-column} name. */
final class Selector {
  private static final String RANGE = "..";

  private final String input;
  private final List<String> names;

  Selector(String input, List<String> names) {
    this.input = input;
    this.names = names;
  }

  /** A column by its name, or else by its number from 1. */
  int one(ColumnFlag flag, String name) {
    int place = find(name);
    if (place < 0) {
      throw missing(flag, name);
    }
    return place;
  }

  /** The columns of a comma-separated list of names, prefixes with a star, and ranges a..b. */
  List<Integer> many(String list) {
    if (find(list) >= 0) {
      return List.of(find(list));
    }
    Set<Integer> chosen = new LinkedHashSet<>();
    for (String part : list.split(",", -1)) {
      String item = part.strip();
      int dots = item.indexOf(RANGE);
      List<Integer> found;
      if (find(item) < 0 && item.endsWith("*")) {
        String prefix = Names.fold(item.substring(0, item.length() - 1));
        found =
            IntStream.range(0, names.size())
                .filter(i -> Names.fold(names.get(i)).startsWith(prefix))
                .boxed()
                .toList();
      } else if (find(item) < 0 && dots > 0) {
        found =
            IntStream.rangeClosed(
                    one(ColumnFlag.VECTOR, item.substring(0, dots)),
                    one(ColumnFlag.VECTOR, item.substring(dots + RANGE.length())))
                .boxed()
                .toList();
      } else {
        found = List.of(one(ColumnFlag.VECTOR, item));
      }
      if (found.isEmpty()) {
        throw missing(ColumnFlag.VECTOR, item);
      }
      chosen.addAll(found);
    }
    return List.copyOf(chosen);
  }

  private int find(String name) {
    int place = Names.places(List.of(name), names)[0];
    if (place < 0 && name.matches("[1-9]\\d{0,5}") && Integer.parseInt(name) <= names.size()) {
      return Integer.parseInt(name) - 1;
    }
    return place;
  }

  private MissingColumn missing(ColumnFlag flag, String name) {
    return new MissingColumn(
        flag,
        input
            + " has no column "
            + Phrases.quote(name)
            + " for "
            + flag
            + "; its columns are "
            + Phrases.list(names));
  }
}
