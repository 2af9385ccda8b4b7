package org.vantageknn.benchmarks.spark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.vantageknn.Pruner;
import org.vantageknn.spark.Input;
import org.vantageknn.spark.KnnQuery;
import org.vantageknn.spark.KnnResult;
import org.vantageknn.spark.SparkIndex;
import org.vantageknn.spark.Vantage;

/**
 * The hybrid pruner's recall and cost at two targets, through the public API. The arguments are a
 * folder, which gets each answer as CSV for an independent check, and pairs of data and query
 * files.
 */
public final class RecallTable {
  private static final int K = 10;

  private RecallTable() {}

  public static void main(String[] args) throws IOException {
    Path folder = Files.createDirectories(Path.of(args[0]));
    SparkSession spark = SparkSession.builder().getOrCreate();
    Grid.printHeader(
        List.of("recall at 0.9", "rows evaluated", "recall at 0.99", "rows evaluated"));
    for (Grid.Cell cell : Grid.of(List.of(args).subList(1, args.length))) {
      try (SparkIndex index =
          Vantage.on(spark)
              .index(Input.files(cell.data()), cell.distance())
              .pruner(Pruner.HYBRID)
              .build()) {
        KnnQuery query = index.query(Input.files(cell.queries())).k(K);
        String name = cell.set() + "_" + cell.distance() + "_";
        List<Row> truth = save(query.recall(1).run(), folder.resolve(name + "1.csv"));
        List<String> figures = new ArrayList<>();
        for (double target : new double[] {0.9, 0.99}) {
          KnnResult result = query.recall(target).run();
          List<Row> found = save(result, folder.resolve(name + target + ".csv"));
          double share = 100 * result.report().evaluationsPerQuery() / index.rows();
          String how = result.report().pruner().equals("exact") ? " (exact)" : "";
          figures.add(String.format(Locale.ROOT, "%.3f%s", recall(found, truth), how));
          figures.add(String.format(Locale.ROOT, "%.2f%%", share));
        }
        cell.print(figures);
      }
    }
    spark.stop();
  }

  private static List<Row> save(KnnResult result, Path file) throws IOException {
    List<Row> rows = result.neighborsRdd().collect();
    Stream<String> lines = rows.stream().map(row -> row.mkString(","));
    Files.write(
        file, Stream.concat(Stream.of("query_id,rank,neighbor_id,distance"), lines).toList());
    return rows;
  }

  /** Both lists have k rows a query, in the same order. */
  private static double recall(List<Row> found, List<Row> truth) {
    return IntStream.range(0, truth.size())
        .map(i -> found.get(i).getDouble(3) <= truth.get(i - i % K + K - 1).getDouble(3) ? 1 : 0)
        .average()
        .orElseThrow();
  }
}
