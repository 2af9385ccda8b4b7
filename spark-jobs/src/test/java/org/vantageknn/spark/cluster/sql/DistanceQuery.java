package org.vantageknn.spark.cluster.sql;

import org.apache.spark.sql.SparkSession;

/** A user's program that measures distances in SQL, in a plan that Spark has to rewrite. */
public final class DistanceQuery {
  private DistanceQuery() {}

  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().getOrCreate();
    String sql =
        """
        SELECT vantage_distance('l2', x, array(0, 0)), vantage_distance('l2', x, x, pseudocount => 1)
        FROM (SELECT if(id = 0, NULL, array(3 * id, 4 * id)) AS x FROM range(3))
        """;
    System.out.println(spark.sql(sql).collectAsList());
    String filtered =
        """
    SELECT id, try_vantage_distance('kl', h, array(0, 0)) FROM (SELECT id, array(id, id) AS h FROM range(2))
    WHERE array_max(h) > 0 AND vantage_distance('kl', h, array(1, 1)) BETWEEN 0 AND 9
    """;
    System.out.println(spark.sql(filtered).collectAsList());
    spark.stop();
  }
}
