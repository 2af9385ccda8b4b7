package org.vantageknn.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.holdenkarau.spark.testing.JavaRDDComparisons;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vantageknn.Pruner;
import org.vantageknn.VantageException;

/** Exact joins through the Java API. */
class JoinTest {
  private static final double[][] DATA = Fixtures.rows(2000, 5, 1);
  private static final double[][] QUERIES = Fixtures.rows(60, 5, 2);

  private final SparkSession spark = TestSpark.session();
  private final Vantage vantage = Vantage.on(spark);

  private IndexBuilder index(double[][] rows) {
    return vantage.index(Fixtures.input(rows), "kl");
  }

  @Test
  void equalsBruteForceAndIsTheSameOnAnyNumberOfShards() {
    KnnResult one = index(DATA).shards(1).join(Fixtures.input(QUERIES)).run();
    assertThat(Fixtures.lines(one)).isEqualTo(Fixtures.nearest(DATA, QUERIES, 10));
    Row first = one.neighbors().first();
    assertThat(first.schema().fieldNames())
        .containsExactly("query_id", "rank", "neighbor_id", "distance");
    assertThat(first.getDouble(3))
        .isCloseTo(Fixtures.kl(DATA[(int) first.getLong(2)], QUERIES[0]), within(1e-14));
    for (int shards : new int[] {2, 7}) {
      KnnResult many = index(DATA).shards(shards).join(Fixtures.input(QUERIES)).run();
      JavaRDDComparisons.assertRDDEqualsWithOrder(
          one.neighborsRdd().map(Row::mkString), many.neighborsRdd().map(Row::mkString));
      assertThat(many.report().shardsPerQuery()).isStrictlyBetween(1.0, 0.9 * shards);
    }
  }

  @Test
  void aSelfJoinLeavesOutTheRowItselfButNotItsCopies() {
    double[][] rows = Arrays.copyOf(DATA, 700);
    Arrays.fill(rows, 100, 400, rows[7]);
    assertThat(Fixtures.lines(index(rows).shards(5).selfJoin().k(4).run()))
        .isEqualTo(Fixtures.nearest(rows, null, 4));
  }

  @Test
  void aSelfJoinOfCopiesIsNotQuadratic() {
    Dataset<Row> copies =
        spark.range(100_000).selectExpr("id", "array(0.2d, 0.3d, 0.5d) AS topics");
    KnnResult result = vantage.index(Input.of(copies), "kl").shards(3).selfJoin().k(2).run();
    assertThat(result.neighborsRdd().count()).isEqualTo(200_000);
    assertThat(result.neighborsRdd().map(row -> row.getLong(2)).distinct().collect())
        .containsExactlyInAnyOrder(0L, 1L, 2L);
    assertThat(result.report().evaluationsPerQuery()).isLessThan(20);
    assertThat(result.report().toJson()).containsPattern("\"largest_shard_rows\" : 3\\d{4},");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void tinyDataGivesAllThatItHas(int count) {
    double[][] rows = Arrays.copyOf(DATA, count);
    assertThat(Fixtures.lines(index(rows).shards(7).join(Fixtures.input(QUERIES)).run()))
        .isEqualTo(Fixtures.nearest(rows, QUERIES, 10));
    assertThat(Fixtures.lines(index(rows).selfJoin().run()))
        .isEqualTo(Fixtures.nearest(rows, null, 10));
  }

  @Test
  void theHardestPruningStillGivesKAnswers() {
    KnnResult result =
        index(DATA)
            .shards(7)
            .pruner(Pruner.LINEAR)
            .alphas(1e9, 1e9)
            .join(Fixtures.input(QUERIES))
            .k(1000)
            .run();
    assertThat(result.neighborsRdd().count()).isEqualTo(1000L * QUERIES.length);
    assertThat(result.report().recallTarget()).isEmpty();
  }

  @Test
  void allQueriesMayFallInOneShard() {
    double[][] same = new double[3000][];
    Arrays.fill(same, QUERIES[0]);
    assertThat(Fixtures.lines(index(DATA).shards(4).join(Fixtures.input(same)).k(2).run()))
        .isEqualTo(Fixtures.nearest(DATA, same, 2));
  }

  @Test
  void neighboursGoBesideTheQueriesOwnColumns() {
    double[][] data = {{1, 0}, {0, 1}, {1, 0}, {5, 5}};
    List<String> names = List.of("zulu", "\u00e9", "007", "far");
    double[][] queries = {{1, 0}, {Double.NaN, 0}, {90, 90}};
    Dataset<Row> asked =
        Fixtures.table(queries, i -> (long) i)
            .selectExpr("CAST(id AS INT) AS id", "topics", "'x' AS note");
    Dataset<Row> answered =
        vantage
            .index(Input.of(Fixtures.table(data, names::get)), "l2sq")
            .join(Input.of(asked).idColumn("id").skipBadRows(true))
            .maxDistance(2)
            .run()
            .queriesWithNeighbors("near");
    assertThat(answered.columns()).containsExactly("id", "topics", "note", "near");
    assertThat(
            answered
                .selectExpr("concat(id, ' ', coalesce(CAST(near AS STRING), 'skipped'))")
                .javaRDD()
                .map(Row::mkString)
                .collect())
        .containsExactlyInAnyOrder(
            "0 [{007, 0.0}, {zulu, 0.0}, {\u00e9, 2.0}]", "1 skipped", "2 []");
  }

  @Test
  void anEmptyDocumentIsRefusedByIdOrSkipped() {
    double[][] queries = Fixtures.rows(101, 5, 3);
    queries[40] = new double[5];
    Input batch = Input.of(Fixtures.table(queries, i -> "doc" + i));
    assertThatThrownBy(() -> index(DATA).join(batch).run())
        .isInstanceOf(VantageException.class)
        .hasMessageContaining("doc40");
    KnnResult skipped = index(DATA).join(batch.skipBadRows(true)).k(1).run();
    assertThat(skipped.neighborsRdd().count()).isEqualTo(100);
    assertThat(skipped.report().skippedRows()).isOne();
  }

  @Test
  void theSessionIsLeftAsItWasFound() {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    Set<Integer> cached = Set.copyOf(context.getPersistentRDDs().keySet());
    String settings = spark.conf().getAll().toString();
    List<String> groups = new ArrayList<>();
    Vantage watched =
        vantage.onStage(stage -> groups.add(context.getLocalProperty("spark.jobGroup.id")));
    KnnResult result;
    try (SparkIndex index = watched.index(Fixtures.input(DATA), "kl").shards(3).build()) {
      result = index.query(Fixtures.input(QUERIES)).run();
      assertThat(context.getPersistentRDDs()).hasSize(cached.size() + 1);
      assertThatThrownBy(() -> index.query(Fixtures.input(new double[][] {{1, 2}})).run())
          .isInstanceOf(VantageException.class);
    }
    index(DATA).shards(2).selfJoin().run();
    assertThat(Fixtures.lines(result)).isEqualTo(Fixtures.nearest(DATA, QUERIES, 10));
    assertThat(context.getPersistentRDDs().keySet()).isSubsetOf(cached);
    assertThat(spark.conf().getAll()).hasToString(settings);
    assertThat(groups).contains("vantage-build", "vantage-search");
    assertThat(context.getLocalProperty("spark.jobGroup.id")).isNull();
  }
}
