package org.vantageknn.spark.cluster.sql;

import java.util.List;
import org.apache.spark.sql.SparkSession;

/** A user's program with a NEAREST BY join whose sides both come out of a shuffle. */
public final class ShuffledJoin {
  private ShuffledJoin() {}

  /** The suffix is added to the distance. */
  public static List<String> rows(SparkSession spark, String suffix) {
    String side =
        """
        (SELECT /*+ REPARTITION(6, id) */ id, transform(sequence(1, 4), j -> 1 + pmod(hash(id, j), 9973)) AS topics
         FROM range(%d, %d, 1, 8))""";
    String sql =
        "SELECT q.id, d.id FROM %s q JOIN %s d EXACT NEAREST 2 BY DISTANCE vantage_distance('kl', d.topics, q.topics)%s";
    return spark
        .sql(sql.formatted(side.formatted(-100, 0), side.formatted(0, 1000), suffix))
        .collectAsList()
        .stream()
        .map(row -> row.mkString(","))
        .toList();
  }

  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().getOrCreate();
    rows(spark, "").forEach(System.out::println);
    spark.stop();
  }
}
