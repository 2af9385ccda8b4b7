package org.vantageknn.spark.sql.internal.nearest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.QueryExecution;
import org.junit.jupiter.api.Test;
import org.vantageknn.spark.TestSpark;

class NumberedRowsTest {
  /** Each computation of the query gives its 50 rows in another order. */
  private static void read(String sql, Consumer<NumberedRows> check) {
    SparkSession spark = (SparkSession) TestSpark.session();
    QueryExecution query = spark.sql(sql).queryExecution();
    var columns = query.analyzed().output();
    JavaRDD<InternalRow> inAnyOrder =
        query
            .toRdd()
            .toJavaRDD()
            .map(InternalRow::copy)
            .mapPartitions(
                part -> {
                  List<InternalRow> all = new ArrayList<>();
                  part.forEachRemaining(all::add);
                  Collections.shuffle(all, new Random(TaskContext.get().taskAttemptId()));
                  return all.iterator();
                });
    try (NumberedRows rows =
        new NumberedRows(spark, JoinSide.of(inAnyOrder, columns, columns.head(), columns))) {
      rows.read();
      assertThat(numbered(rows)).hasSize(50);
      check.accept(rows);
    }
  }

  private static List<String> numbered(NumberedRows rows) {
    return rows.wantedRows(2)
        .map(row -> row.getLong(0) + Arrays.toString(row.getBinary(1)))
        .collect();
  }

  private static void loseTheCache() {
    JavaSparkContext.fromSparkContext(TestSpark.session().sparkContext())
        .getPersistentRDDs()
        .values()
        .stream()
        .filter(rdd -> "right side of NEAREST BY".equals(rdd.name()))
        .forEach(rdd -> rdd.unpersist(true));
  }

  @Test
  void theSameRowsInAnotherOrderKeepTheirPositions() {
    read(
        "SELECT array(id % 7), id % 20 FROM range(0, 50, 1, 2)",
        rows -> {
          List<String> before = numbered(rows);
          loseTheCache();
          assertThat(numbered(rows)).isEqualTo(before);
        });
  }

  @Test
  void refusesRowsThatComeOutOtherwiseAfterTheCacheIsLost() {
    read(
        "SELECT array(id), reflect('java.util.UUID', 'randomUUID') FROM range(0, 50, 1, 2)",
        rows -> {
          loseTheCache();
          assertThatThrownBy(() -> rows.histograms().count())
              .hasMessageContaining("changed while it was in use");
        });
  }
}
