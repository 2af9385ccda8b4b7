package org.vantageknn.spark.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vantageknn.KnnIndex;
import org.vantageknn.VantageException;
import org.vantageknn.spark.Fixtures;
import org.vantageknn.spark.TestSpark;

class VantageModelTest {
  private static final double[][] DATA = Fixtures.rows(300, 4, 1);
  private static final double[][] QUERIES = Fixtures.rows(5, 4, 2);

  private static List<String> lines(Dataset<Row> answered, String id) {
    return answered
        .selectExpr(id + " AS query", "posexplode(neighbors.neighbor_id)")
        .javaRDD()
        .map(row -> row.get(0) + "," + (row.getInt(1) + 1) + "," + row.get(2))
        .collect();
  }

  @Test
  void fitsTransformsSavesAndLoads(@TempDir Path temp) throws IOException {
    Dataset<Row> data = Fixtures.table(DATA, i -> (long) i);
    Dataset<Row> queries = Fixtures.table(QUERIES, i -> (long) i);
    new VantageEstimator().setFeaturesCol("topics").setK(3).setShards(2).save(temp + "/stage");
    VantageEstimator estimator = VantageEstimator.load(temp + "/stage");
    try (VantageModel fitted = estimator.fit(data)) {
      assertThat(fitted.index().shards()).isEqualTo(2);
      assertThat(fitted.transform(queries).schema())
          .isEqualTo(estimator.transformSchema(queries.schema()));
      Files.createSymbolicLink(
          Files.createDirectory(temp.resolve("links")).resolve("current"), temp.resolve("stage"));
      fitted.save(temp + "/links/current/../model");
    }
    assertThat(temp.resolve("model").toFile().list()).contains("metadata", "index");
    try (VantageModel loaded = VantageModel.load(temp + "/links/current/../model")) {
      assertThat(lines(loaded.transform(queries), "id"))
          .containsExactlyInAnyOrderElementsOf(Fixtures.nearest(DATA, QUERIES, 3));
      Dataset<Row> withoutIds = queries.union(queries).withColumnRenamed("id", "label");
      List<String> once = Fixtures.nearest(DATA, QUERIES, 1);
      assertThat(
              lines(loaded.copy(new ParamMap().put(loaded.k(), 1)).transform(withoutIds), "label"))
          .containsExactlyInAnyOrderElementsOf(
              Stream.concat(once.stream(), once.stream()).toList());
      assertThatThrownBy(() -> loaded.write().overwrite().save(temp + "/model"))
          .hasMessageContaining("save it elsewhere");
    }
  }

  @Test
  void aFailedOverwriteKeepsTheOldModel(@TempDir Path temp) throws IOException {
    String path = temp + "/model";
    VantageEstimator estimator = new VantageEstimator().setFeaturesCol("topics");
    VantageModel first = estimator.fit(Fixtures.table(QUERIES, i -> (long) i));
    first.save(path);
    first.close();
    assertThatThrownBy(() -> first.write().overwrite().save(path)).hasMessageContaining("closed");
    assertThat(KnnIndex.load(Path.of(path, "index")).size()).isEqualTo(QUERIES.length);

    try (VantageModel second = estimator.setK(4).fit(Fixtures.table(DATA, i -> (long) i))) {
      assertThatThrownBy(() -> second.save(path)).hasMessageContaining("already exists");
      second.write().overwrite().save(path);
    }
    try (VantageModel loaded = VantageModel.load(path)) {
      assertThat(loaded.index().rows()).isEqualTo(DATA.length);
      assertThat(loaded.getOrDefault(loaded.k())).isEqualTo(4);
    }
    assertThat(temp.toFile().list()).containsExactly("model");
  }

  @Test
  void theFrozenModelOfFormatOneLoads() {
    TestSpark.session();
    try (VantageModel model = VantageModel.load("src/test/resources/format-1/model")) {
      assertThat(lines(model.transform(Fixtures.table(QUERIES, i -> (long) i)), "id"))
          .containsExactlyInAnyOrderElementsOf(
              Fixtures.nearest(Arrays.copyOf(DATA, 40), QUERIES, 3));
    }
  }

  /** It holds the first 60 rows, and gives at most 4 within 0.1 by KL from the query to the row. */
  @Test
  void theModelOfRelease2bb895eGivesTheAnswersThatItGaveThen() throws IOException {
    Path frozen = Path.of("src/test/resources/format-2/model-2bb895e");
    double[][] queries = Fixtures.rows(8, 4, 2);
    Dataset<Row> table = Fixtures.table(queries, i -> (long) i);
    List<String> then = Files.readAllLines(frozen.resolve("answers.csv"));
    try (VantageModel model = VantageModel.load(frozen + "/model")) {
      List<Row> now = model.transform(table).selectExpr("id", "inline(near)").collectAsList();
      assertThat(now).hasSameSizeAs(then);
      for (int i = 0; i < now.size(); i++) {
        String[] answer = then.get(i).split(",", -1);
        double[] row = DATA[Integer.parseInt(answer[1].replace("row ", ""))];
        assertThat(now.get(i).get(0) + "," + now.get(i).get(1))
            .isEqualTo(answer[0] + "," + answer[1]);
        assertThat(now.get(i).getDouble(2))
            .isCloseTo(Double.parseDouble(answer[2]), within(1e-12))
            .isCloseTo(Fixtures.kl(queries[Integer.parseInt(answer[0])], row), within(1e-12));
      }
    }
  }

  @Test
  void aMissingColumnIsNamed() {
    assertThatThrownBy(() -> new VantageEstimator().fit(Fixtures.table(QUERIES, i -> (long) i)))
        .isInstanceOf(VantageException.class)
        .hasMessage("featuresCol is 'topicDistribution', and the columns are [id, topics]");
  }
}
