package org.vantageknn.spark.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vantageknn.spark.TestSpark;

/** The table "mixed" has rows 0 to 3, of which row 2 is all zeros. "good" lists the other ids. */
class BadRowsInSqlTest {
  private static final String DISTANCE = "vantage_distance('kl', h, array(1, 1))";

  private static SparkSession spark;

  @BeforeAll
  static void makeTables(@TempDir Path temp) {
    spark = TestSpark.session().newSession();
    spark
        .sql("SELECT id, if(id = 2, array(0, 0), array(id, 1)) AS h FROM range(0, 4, 1, 1)")
        .write()
        .parquet(temp + "/mixed");
    spark.read().parquet(temp + "/mixed").createOrReplaceTempView("mixed");
    spark.sql("CREATE TEMP VIEW good AS SELECT id FROM VALUES (0L), (1L), (3L) AS t(id)");
  }

  private static List<String> rows(String sql) {
    return spark.sql(sql).collectAsList().stream().map(row -> row.mkString(",")).toList();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "mixed m JOIN good USING (id) WHERE %s < 9",
        "mixed m JOIN good USING (id) WHERE %s BETWEEN 0 AND 9",
        "mixed m JOIN good g ON m.id = g.id JOIN range(9) r ON r.id = g.id WHERE %s < 9",
        "mixed m JOIN range(9) r ON m.id = r.id JOIN good g ON r.id = g.id WHERE %s < 9",
        "mixed m SEMI JOIN good USING (id) WHERE %s < 9",
        "(SELECT * FROM mixed WHERE id IN (SELECT id FROM good)) m WHERE %s < 9",
        "(SELECT id, %s AS d FROM mixed JOIN good USING (id)) m WHERE d < 9",
        "(SELECT * FROM mixed WHERE array_max(h) > 0) m WHERE %s BETWEEN 0 AND 9",
        "(SELECT * FROM mixed WHERE exists(h, bin -> bin > 0)) m WHERE %s BETWEEN 0 AND 9",
        "(SELECT id, %s AS d FROM mixed WHERE array_max(h) > 0) m WHERE d < 1 OR d > 0.5",
        "(SELECT id, h FROM mixed GROUP BY id, h HAVING sum(h[1]) > 0) m WHERE %s < 9",
        "(SELECT * FROM (SELECT *, sum(h[1]) OVER (PARTITION BY h) s FROM mixed) WHERE s > 0) m"
            + " WHERE %s < 9",
        "mixed m WHERE array_max(h) > 0 AND %s BETWEEN 0 AND 9",
        "mixed m WHERE try_%s < 9"
      })
  void aRowThatWasFilteredOutIsNotMeasured(String from) {
    assertThat(rows("SELECT m.id FROM " + from.formatted(DISTANCE)))
        .containsExactlyInAnyOrder("0", "1", "3");
  }

  @Test
  void theRefusalPointsToTheFunctionThatGivesNull() {
    assertThatThrownBy(() -> rows("SELECT id FROM mixed WHERE id > 0 AND " + DISTANCE + " < 9"))
        .hasMessageContainingAll("all bins are zero", "try_vantage_distance gives NULL");
    // KL of (0, 1) from the uniform is ln 2, and of (3/4, 1/4) it is 0.1308.
    assertThat(rows("SELECT round(try_" + DISTANCE + ", 4) FROM mixed ORDER BY id"))
        .containsExactly("0.6931", "0.0", "null", "0.1308");
    assertThat(rows("SELECT try_vantage_distance('l2', array(id), array(1, 2)) FROM range(1)"))
        .containsExactly("null");
    assertThatThrownBy(() -> rows("SELECT try_vantage_distance('kl', array('a'), array(1))"))
        .hasMessageContaining("try_vantage_distance: array('a') is ARRAY<STRING>");
  }
}
