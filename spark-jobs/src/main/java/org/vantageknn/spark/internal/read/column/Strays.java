package org.vantageknn.spark.internal.read.column;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Looks among columns of numbers for one that is no bin: an id, a label, a length or a total. */
final class Strays {
  /** Fewer rows than this say nothing about a column by rising or by not repeating. */
  private static final int SOME_ROWS = 3;

  private static final int MANY_ROWS = 10;
  private static final double SUM_TOLERANCE = 0.02;

  private final List<Column> columns;
  private final double[] sums;

  /** The stem that most names share, as in topic_0 and topic_1. */
  private final @Nullable String series;

  Strays(List<Column> columns, boolean named) {
    this.columns = columns;
    this.sums = new double[columns.get(0).sample().length];
    for (Column column : columns) {
      Arrays.setAll(sums, row -> sums[row] + column.sample()[row]);
    }
    Map<String, Integer> stems = new TreeMap<>();
    for (Column column : columns) {
      String stem = named ? Names.stem(column.name()) : null;
      if (stem != null) {
        stems.merge(stem, 1, Integer::sum);
      }
    }
    this.series =
        stems.entrySet().stream()
            .filter(stem -> 2 * stem.getValue() > columns.size() && stem.getValue() > 1)
            .map(Map.Entry::getKey)
            .findFirst()
            .orElse(null);
  }

  boolean firstCouldBeId() {
    Column first = columns.get(0);
    return columns.size() > 1
        && !inSeries(0)
        && first.isWhole()
        && first.isDistinct()
        && first.numbers().length > 0;
  }

  /** Whether the first column could be an id and could not be a bin. */
  boolean firstIsId() {
    return firstCouldBeId()
        && columns.size() > 2
        && (restSumsToOne(0) || (series != null && rises(0)));
  }

  /** A column that is probably not a bin, or -1. */
  int find(boolean suspectFirst) {
    if (columns.size() < 2) {
      return -1;
    }
    for (int j = 0; j < columns.size(); j++) {
      // A bin that is always 0, or a last one called "other", belongs to rows that sum to 1.
      if (!inSeries(j)
          && columns.size() > 2
          && (restSumsToOne(j) || (series != null && !restSumsToOne(-1)))) {
        return j;
      }
    }
    int last = columns.size() - 1;
    if (last > 1 && isTotal(last)) {
      return last;
    }
    boolean restWhole = columns.stream().skip(1).allMatch(Column::isWhole);
    int rows = columns.get(0).numbers().length;
    boolean idLike =
        firstCouldBeId()
            && rows >= SOME_ROWS
            && (!restWhole || counts(0) || (rows >= MANY_ROWS && (rises(0) || dwarfsRest())));
    return suspectFirst && idLike ? 0 : -1;
  }

  private boolean inSeries(int j) {
    return series != null && series.equals(Names.stem(columns.get(j).name()));
  }

  /**
   * Whether rows sum to 1 without column j and not with it; for -1, whether they do as they are.
   */
  private boolean restSumsToOne(int j) {
    int rows = 0;
    int fitting = 0;
    boolean matters = j < 0;
    boolean fractions = false;
    for (int row = 0; row < sums.length; row++) {
      if (Double.isFinite(sums[row])) {
        double value = j < 0 ? 0 : columns.get(j).sample()[row];
        boolean fits = Math.abs(sums[row] - value - 1) <= SUM_TOLERANCE;
        rows++;
        fitting += fits ? 1 : 0;
        matters |=
            fits
                && Math.abs(value) > 2 * SUM_TOLERANCE
                && Math.abs(sums[row] - 1) > 2 * SUM_TOLERANCE;
      }
    }
    if (!matters || fitting <= 0.9 * rows) {
      return false;
    }
    for (int other = 0; other < columns.size(); other++) {
      fractions |= other != j && !columns.get(other).isWhole();
    }
    return j < 0
        || (fractions && (columns.get(j).isWhole() || rows >= MANY_ROWS) && !restSumsToOne(-1));
  }

  private boolean isTotal(int j) {
    double[] values = columns.get(j).sample();
    return !inSeries(j)
        && values.length >= MANY_ROWS
        && Arrays.stream(values).distinct().count() > SOME_ROWS
        && IntStream.range(0, values.length)
            .allMatch(row -> Math.abs(sums[row] - 2 * values[row]) <= 1e-3 * Math.abs(values[row]));
  }

  private boolean rises(int j) {
    double[] values = columns.get(j).numbers();
    return values.length >= SOME_ROWS
        && IntStream.range(1, values.length).allMatch(i -> values[i] > values[i - 1]);
  }

  private boolean counts(int j) {
    double[] values = columns.get(j).numbers();
    return IntStream.range(1, values.length).allMatch(i -> values[i] == values[i - 1] + 1);
  }

  private boolean dwarfsRest() {
    double[] first = columns.get(0).sample();
    return IntStream.range(0, first.length)
            .filter(row -> first[row] > 10 * (sums[row] - first[row]))
            .count()
        > first.length / 2;
  }
}
