package org.vantageknn.spark.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vantageknn.spark.Fixtures;
import org.vantageknn.spark.TestSpark;

/** The join on an index against Spark's own, which adding zero to the distance brings back. */
class NearestJoinTest {
  private static final String OURS = "VantageNearestJoin";
  private static final String KL = "vantage_distance('kl', d.topics, q.topics)";

  private static final AtomicBoolean CANCEL = new AtomicBoolean();
  private static final AtomicLong CALLS = new AtomicLong();

  private static SparkSession spark;

  /** Both tables have NULL histograms and repeated rows, and neither has a key. */
  @BeforeAll
  static void makeTables() {
    spark = TestSpark.session().newSession();
    String table =
        """
        CREATE TEMP VIEW %s AS
        SELECT n AS id, if(n %% 5 = 0, NULL, concat('row ', n)) AS label, named_struct('n', array(n)) AS nested,
          if(n %% 7 = 3, NULL, transform(sequence(1, 4), j -> pmod(hash(n, j, %d), 9973))) AS topics
        FROM (SELECT id %% %d AS n FROM range(0, %d, 1, 3))
        """;
    spark.sql(table.formatted("docs", 1, 50, 60));
    spark.sql(table.formatted("queries", 2, 9, 12));
  }

  private static String plan(Dataset<Row> query) {
    return query.queryExecution().executedPlan().toString();
  }

  private static List<String> rows(Dataset<Row> query) {
    return query.collectAsList().stream().map(Row::toString).toList();
  }

  /** The end of the ranking expression is marked with a ¶. */
  private static List<String> assertAsSparks(String sql) {
    Dataset<Row> ours = spark.sql(sql.replace("¶", ""));
    Dataset<Row> theirs = spark.sql(sql.replace("¶", " + 0"));
    assertThat(plan(ours)).contains(OURS).doesNotContain("min_by");
    assertThat(plan(theirs)).doesNotContain(OURS);
    assertThat(ours.schema()).isEqualTo(theirs.schema());
    List<String> found = rows(ours);
    assertThat(found).containsExactlyInAnyOrderElementsOf(rows(theirs));
    return found;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT * FROM queries q JOIN docs d EXACT NEAREST 3 BY DISTANCE %s¶",
        "SELECT q.label, d.nested, %1$s FROM queries q LEFT JOIN docs d APPROX NEAREST 99 BY DISTANCE %1$s¶",
        "SELECT q.id, d.id FROM queries q JOIN docs d EXACT NEAREST 4 BY DISTANCE %1$s¶"
            + " WHERE q.id > 2 AND d.id < 30 AND %1$s < 0.1",
        "SELECT count(*) FROM docs q LEFT JOIN docs d EXACT NEAREST 2 BY DISTANCE %s¶",
        "SELECT q.id, d.id FROM queries q JOIN (SELECT DISTINCT * FROM docs) d EXACT NEAREST 2 BY DISTANCE"
            + " vantage_distance('renyi:2', slice(q.topics, 1, 3), slice(d.topics, 2, 3), 0.1, 500)¶"
            + " ORDER BY q.id, d.id",
        "SELECT q.id, d.id FROM queries q JOIN docs d EXACT NEAREST 2 BY DISTANCE vantage_distance('js',"
            + " map('a', nvl(q.topics[0], 1), 'b', 900, 'new', q.id), map('b', nvl(d.topics[1], d.id), 'a', 800))¶"
      })
  void equalsSparksOwn(String sql) {
    assertThat(assertAsSparks(sql.formatted(KL))).isNotEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "queries q LEFT JOIN (SELECT * FROM docs WHERE topics IS NULL) d",
        "queries q JOIN (SELECT * FROM docs WHERE label = 'none') d",
        "(SELECT * FROM queries WHERE topics IS NULL) q LEFT JOIN docs d",
        "(SELECT * FROM queries WHERE false) q LEFT JOIN docs d"
      })
  void equalsItWithAnEmptySide(String sides) {
    String sql = "SELECT q.id, d.id FROM %s EXACT NEAREST 2 BY DISTANCE %s¶".formatted(sides, KL);
    assertThat(rows(spark.sql(sql.replace("¶", ""))))
        .containsExactlyInAnyOrderElementsOf(rows(spark.sql(sql.replace("¶", " + 0"))));
  }

  /** Among the rows of four bins are bad ones, and valid ones of one and two bins. */
  @ParameterizedTest
  @ValueSource(strings = {"LEFT JOIN ragged d", "JOIN (SELECT * FROM ragged WHERE id > 8) d"})
  void equalsItUnderTheFunctionThatGivesNull(String right) {
    spark.sql(
        """
     CREATE OR REPLACE TEMP VIEW ragged AS
     SELECT id, CASE id WHEN 0 THEN array(0, 0, 0, 0) WHEN 1 THEN array(1, NULL, 1, 1) WHEN 2 THEN array(7)
       WHEN 4 THEN array(1, 2) WHEN 5 THEN array(5, 2) WHEN 6 THEN array() WHEN 9 THEN array(1, -1, 1, 1)
       ELSE topics END AS topics
     FROM docs WHERE id BETWEEN 0 AND 20""");
    String sql = "SELECT q.id, d.id, try_%s FROM ragged q %s EXACT NEAREST 2 BY DISTANCE try_%1$s¶";
    assertThat(assertAsSparks(sql.formatted(KL, right))).contains("[11,11,0.0]");
  }

  @Test
  void aLeftRowThatIsBadOnlySometimesIsReturnedOnce() {
    spark
        .udf()
        .register("calls", (UDF1<Long, Long>) id -> CALLS.getAndIncrement(), DataTypes.LongType);
    Dataset<Row> joined =
        spark.sql(
            "SELECT q.id FROM (SELECT id, array_repeat(calls(id) % 3, 4) AS topics FROM range(0, 4, 1, 1)) q"
                + " LEFT JOIN docs d APPROX NEAREST 1 BY DISTANCE try_"
                + KL);
    assertThat(plan(joined)).contains(OURS);
    assertThat(rows(joined)).containsExactlyInAnyOrder("[0]", "[1]", "[2]", "[3]");
  }

  /** A union counts its children's partitions, and so must not start the search. */
  @ParameterizedTest
  @ValueSource(strings = {"", " UNION ALL SELECT -1, -1 FROM range(1)"})
  void aCachedJoinOutlivesACancelledSearch(String more) {
    spark
        .udf()
        .register(
            "cancel_once", (UDF1<Long, Long>) NearestJoinTest::cancelOnce, DataTypes.LongType);
    String sql =
        "SELECT q.id AS asked, d.id FROM queries q JOIN (SELECT %s AS id, topics FROM docs) d EXACT NEAREST 1 BY DISTANCE "
            + KL
            + more;
    Dataset<Row> cached = spark.sql(sql.formatted("cancel_once(id)")).cache();
    try {
      CANCEL.set(true);
      assertThatThrownBy(() -> rows(cached.select("*"))).hasMessageContaining("cancelled");
      assertThat(rows(cached.select("*")))
          .containsExactlyInAnyOrderElementsOf(
              rows(spark.sql(sql.replace(KL, KL + " + 0").formatted("id"))));
    } finally {
      cached.unpersist();
    }
  }

  /** Cancels the job that calls it, whose tasks run in this process. */
  private static long cancelOnce(long id) {
    if (CANCEL.getAndSet(false)) {
      spark.sparkContext().cancelStage(TaskContext.get().stageId(), "the user cancelled it");
    }
    return id;
  }

  /** Without broadcasts the right side's columns are shuffled, as they are when it is large. */
  @ParameterizedTest
  @ValueSource(strings = {"10MB", "-1"})
  void givesEachQueryItsRowsNearestFirstAndLeavesNothingCached(String threshold) {
    SparkSession session = spark.newSession();
    session.conf().set("spark.sql.autoBroadcastJoinThreshold", threshold);
    double[][] data = Fixtures.rows(20_000, 8, 1);
    double[][] asked = Fixtures.rows(5, 8, 2);
    for (double[][] rows : List.of(data, asked)) {
      Dataset<Row> table = Fixtures.table(rows, i -> (long) i);
      session
          .createDataFrame(table.javaRDD(), table.schema())
          .createOrReplaceTempView(rows == data ? "d" : "q");
    }
    int cached = session.sparkContext().getPersistentRDDs().size();
    List<Row> found =
        session
            .sql("SELECT q.id, d.id FROM q JOIN d EXACT NEAREST 4 BY DISTANCE " + KL)
            .collectAsList();
    assertThat(found.stream().map(row -> row.mkString(",")))
        .containsExactlyElementsOf(
            Fixtures.nearest(data, asked, 4).stream()
                .map(line -> line.replaceFirst(",\\d+,", ","))
                .toList());
    assertThat(session.sparkContext().getPersistentRDDs().size()).isLessThanOrEqualTo(cached);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SIMILARITY " + KL,
        "DISTANCE vantage_distance('kl', d.topics, d.topics)",
        "DISTANCE vantage_distance('kl', array(d.id, q.id, 1), array(1, 2, q.id))",
        "DISTANCE vantage_distance('kl', array(d.id, rand()), array(1, q.id))"
      })
  void leavesOtherJoinsToSpark(String ranking) {
    Dataset<Row> query =
        spark.sql("SELECT d.id FROM queries q JOIN docs d EXACT NEAREST 1 BY " + ranking);
    assertThat(plan(query)).doesNotContain(OURS);
  }

  @Test
  void plansWithoutReadingAndShowsWhatItWillDo() {
    spark.sql(
        """
        CREATE TEMP VIEW unread AS SELECT q.id AS asked, d.id
        FROM queries q JOIN (SELECT id, array(cast(raise_error(string(id)) AS INT)) AS topics FROM range(9)) d
        APPROX NEAREST 3 BY DISTANCE\s"""
            + KL);
    spark.conf().set("spark.vantage.recall", "0.9");
    String explained =
        spark.sql("EXPLAIN SELECT * FROM unread WHERE asked = 5").first().getString(0);
    assertThat(explained)
        .contains(OURS + " Inner, APPROX NEAREST 3 BY vantage_distance('kl', ", "recall 0.9")
        .containsPattern("(?s)" + OURS + ".*Filter");
    spark.conf().set("spark.vantage.recall", "95");
    assertThatThrownBy(() -> spark.table("unread").collectAsList())
        .hasMessage("spark.vantage.recall must be above 0 and at most 1, not 95");
    spark.conf().unset("spark.vantage.recall");
  }

  @Test
  void servesCreateTableAndAJoinOfTheResultWithItself(@TempDir Path temp) {
    String pairs =
        "SELECT q.id AS asked, d.id FROM queries q JOIN docs d EXACT NEAREST 1 BY DISTANCE " + KL;
    String create = "CREATE TABLE pairs USING parquet LOCATION '" + temp + "' AS " + pairs;
    assertThat(spark.sql("EXPLAIN " + create).first().getString(0)).contains(OURS);
    assertAsSparks(
        "WITH p AS (" + pairs + "¶) SELECT a.asked, b.asked FROM p a JOIN p b ON a.id = b.id");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "queries q JOIN (SELECT if(id = 8, array(1, -2, 1, 1), topics) AS topics FROM docs) d"
            + "|bin 1 is negative (-2.0)",
        "(SELECT if(id = 8, array(0, 0, 0, 0), topics) AS topics FROM queries) q JOIN docs d"
            + "|in y, all bins are zero",
        "(SELECT array(1, id) AS topics FROM queries) q JOIN docs d|x has 4 bins and y has 2"
      })
  void refusesABadRowAsTheFunctionDoes(String sidesAndMessage) {
    String[] parts = sidesAndMessage.split("\\|", -1);
    Dataset<Row> query =
        spark.sql("SELECT 1 FROM %s EXACT NEAREST 1 BY DISTANCE %s".formatted(parts[0], KL));
    assertThatThrownBy(query::collectAsList)
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(parts[1]);
  }
}
