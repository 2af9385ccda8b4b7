package org.vantageknn.benchmarks.spark;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The paper's ten distances on each of some data sets. */
final class Grid {
  static final List<String> DISTANCES =
      List.of(
          "lp:0.125",
          "lp:0.25",
          "lp:0.5",
          "l2sq",
          "cosine",
          "renyi:0.25",
          "renyi:0.75",
          "renyi:2",
          "kl",
          "itakura-saito");

  private Grid() {}

  /** One combination. */
  record Cell(String data, String queries, String distance) {
    String set() {
      return String.valueOf(Path.of(data).getFileName()).replaceFirst("\\.[^.]*$", "");
    }

    /** Prints a row of a Markdown table. */
    void print(List<String> figures) {
      System.out.println(
          "| " + set() + " | `" + distance + "` | " + String.join(" | ", figures) + " |");
    }
  }

  /** From pairs of a data file and a query file. */
  static List<Cell> of(List<String> files) {
    if (files.isEmpty() || files.size() % 2 != 0) {
      throw new IllegalArgumentException("give pairs of files: DATA QUERIES [DATA QUERIES ...]");
    }
    List<Cell> cells = new ArrayList<>();
    for (int i = 0; i < files.size(); i += 2) {
      for (String distance : DISTANCES) {
        cells.add(new Cell(files.get(i), files.get(i + 1), distance));
      }
    }
    return cells;
  }

  static void printHeader(List<String> columns) {
    System.out.println("| set | distance | " + String.join(" | ", columns) + " |");
    System.out.println("|---|---|" + "---:|".repeat(columns.size()));
  }
}
