package org.vantageknn.spark.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.vantageknn.spark.cluster.LoopbackS3.BUCKET;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vantageknn.spark.Cli;
import org.vantageknn.spark.Fixtures;
import org.vantageknn.spark.TestSpark;
import org.vantageknn.spark.ml.VantageEstimator;
import org.vantageknn.spark.ml.VantageModel;

/**
 * Jobs on S3A. The keys are given only by {@code spark.conf().set}, so each read and write, on the
 * driver or in a task, also shows that the session's settings reach it.
 */
class S3IT {
  private static final double[][] DATA = Fixtures.rows(200, 4, 1);
  private static final double[][] QUERIES = Fixtures.rows(10, 4, 2);

  @TempDir static java.nio.file.Path temp;
  private static LoopbackS3 s3;
  private static FileSystem fs;

  @BeforeAll
  static void start() throws Exception {
    s3 = new LoopbackS3(temp);
    Configuration conf = new Configuration();
    LoopbackS3.KEYS.forEach(conf::set);
    fs = FileSystem.newInstance(URI.create(BUCKET), conf);
  }

  @AfterAll
  static void stop() throws IOException {
    try (LoopbackS3 server = s3) {
      fs.close();
    }
  }

  @BeforeEach
  void giveKeys() {
    LoopbackS3.KEYS.forEach(TestSpark.session().conf()::set);
  }

  @AfterEach
  void reset() {
    LoopbackS3.KEYS.keySet().forEach(TestSpark.session().conf()::unset);
    s3.deny(request -> false);
  }

  private static String upload(String name, double[][] rows) throws IOException {
    Path local = new Path(Fixtures.write(temp.resolve(name), rows).toUri());
    fs.copyFromLocalFile(local, new Path(BUCKET + "/" + name));
    return BUCKET + "/" + name;
  }

  private static String text(String path) throws IOException {
    try (InputStream in = fs.open(new Path(path))) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  /** The entity tag, a digest, of each object under a prefix. */
  private static Map<String, String> objects(String prefix) throws IOException {
    Map<String, String> objects = new TreeMap<>();
    for (var files = fs.listFiles(new Path(prefix), true); files.hasNext(); ) {
      var file = files.next();
      objects.put(file.getPath().toString(), ((org.apache.hadoop.fs.EtagSource) file).getEtag());
    }
    return objects;
  }

  private static Cli generate(int rows, String output) {
    return Cli.run("generate --rows %s --dim 3 --overwrite --output %s", rows, output);
  }

  @Test
  void buildsAppendsCleansAndQueries() throws IOException {
    String index = BUCKET + "/2026-01-05T03:00:00.idx";
    String first = upload("first.txt", Arrays.copyOf(DATA, 150));
    String rest = upload("rest.txt", Arrays.copyOfRange(DATA, 150, 200));
    String queries = BUCKET + "/queries";
    Fixtures.table(QUERIES, i -> (long) i).coalesce(1).write().parquet(queries);

    Cli.run("build --data %s --distance kl --shards 2 --index %s", first, index).succeeded();
    Cli.run("append --data %s --index %s", rest, index).succeeded();
    assertThat(objects(index)).containsKey(index + "/manifest-0000000001.json");
    Cli.run("clean --older-than-hours 0 --index %s", index).succeeded();
    assertThat(objects(index).keySet()).noneMatch(name -> name.contains("manifest-0000000001"));

    String query = "query --index %s --queries %s -k 3 --output %s --report %s";
    String out = BUCKET + "/answers/";
    Cli.run(query, index, queries, out + "03:00.csv", out + "r.json").succeeded();
    Cli.run(query, index, queries, out + "table", out + "r.json").succeeded();
    List<String> truth = Fixtures.nearest(DATA, QUERIES, 3);
    assertThat(new Cli(0, text(out + "03:00.csv"), "").neighbors()).isEqualTo(truth);
    assertThat(TestSpark.session().read().parquet(out + "table").drop("distance").collectAsList())
        .map(row -> row.mkString(","))
        .containsExactlyInAnyOrderElementsOf(truth);
    assertThat(text(out + "r.json")).contains("\"rows\" : 200");
    assertThat(fs.listStatus(new Path(out)))
        .extracting(entry -> entry.getPath().getName())
        .containsExactlyInAnyOrder("03:00.csv", "table", "r.json");
  }

  @Test
  void aFailedOverwriteLeavesTheEarlierModel() throws IOException {
    String path = BUCKET + "/models/m";
    VantageEstimator estimator = new VantageEstimator().setFeaturesCol("topics").setShards(2);
    try (VantageModel first = estimator.fit(Fixtures.table(QUERIES, i -> (long) i));
        VantageModel second = estimator.setK(4).fit(Fixtures.table(DATA, i -> (long) i))) {
      first.save(path);
      Map<String, String> earlier = objects(BUCKET + "/models");

      // A store that takes no more writes there, and one that fails at the last file of all.
      AtomicInteger seen = new AtomicInteger();
      for (Predicate<String> failing :
          List.<Predicate<String>>of(
              request -> request.startsWith("PUT /bucket/models/m/"),
              request ->
                  request.startsWith("PUT /bucket/models/m/metadata/part-")
                      && seen.getAndIncrement() == 0)) {
        s3.deny(failing);
        assertThatThrownBy(() -> second.write().overwrite().save(path))
            .isInstanceOf(IOException.class);
        assertThat(objects(BUCKET + "/models")).isEqualTo(earlier);
      }

      s3.deny(request -> false);
      second.write().overwrite().save(path);
      assertThat(objects(BUCKET + "/models")).hasSameSizeAs(earlier);
    }
    try (VantageModel loaded = VantageModel.load(path)) {
      assertThat(loaded.getOrDefault(loaded.k())).isEqualTo(4);
      assertThat(Fixtures.lines(loaded.index().query(Fixtures.input(QUERIES)).k(3).run()))
          .isEqualTo(Fixtures.nearest(DATA, QUERIES, 3));
    }
  }

  @Test
  void theMarkerComesLastAndAFailedOverwriteLeavesTheEarlierFolder() throws IOException {
    String out = BUCKET + "/folder/out";
    List<String> puts = new CopyOnWriteArrayList<>();
    s3.deny(request -> request.matches("PUT /bucket/folder/out/.+") && !puts.add(request));
    generate(20, out).succeeded();
    assertThat(puts).hasSizeGreaterThan(1).last().isEqualTo("PUT /bucket/folder/out/_SUCCESS");
    Map<String, String> earlier = objects(BUCKET + "/folder");

    // At the first new part, and at the last step of all.
    for (String name : List.of("part-", "_SUCCESS")) {
      AtomicInteger seen = new AtomicInteger();
      s3.deny(
          request ->
              request.startsWith("PUT /bucket/folder/out/" + name) && seen.getAndIncrement() == 0);
      generate(30, out).refused(out, "permission denied");
      assertThat(objects(BUCKET + "/folder")).isEqualTo(earlier);
    }

    // Now even the marker cannot be put back.
    s3.deny(request -> request.matches("PUT /bucket/folder/out/(part-.*|_SUCCESS)"));
    Cli failed = generate(30, out);
    assertThat(failed.status()).isEqualTo(1);
    assertThat(failed.err()).contains("Nothing was deleted", BUCKET + "/folder/_vantage-");
    earlier.remove(out + "/_SUCCESS");
    assertThat(objects(out)).isEqualTo(earlier);

    s3.deny(request -> false);
    generate(30, out).succeeded();
    assertThat(TestSpark.session().read().parquet(out).count()).isEqualTo(30);
  }

  @Test
  void aFailedOverwriteLeavesTheEarlierFile() throws IOException {
    String out = BUCKET + "/file/out.csv";
    generate(20, out).succeeded();
    Map<String, String> earlier = objects(BUCKET + "/file");
    s3.deny("PUT /bucket/file/out.csv"::equals);
    generate(30, out).refused(out, "permission denied");
    assertThat(objects(BUCKET + "/file")).isEqualTo(earlier);
  }

  @Test
  void whatCannotBeWrittenIsRefusedBeforeTheDataIsRead() throws IOException {
    String knn = "knn --data %s --distance kl --output %s";
    Object absent = temp.resolve("absent");
    Cli.run(knn, absent, "s3a://no-bucket/o.csv").refused("cannot write s3a://no-bucket/o.csv");
    String index = BUCKET + "/locked";
    Cli.run("build --data %s --distance kl --index %s", upload("few.txt", QUERIES), index)
        .succeeded();
    s3.deny(request -> request.startsWith("PUT"));
    Cli.run(knn, absent, BUCKET + "/o.csv").refused("cannot write " + BUCKET + "/o.csv");
    Cli.run("build --data %s --distance kl --overwrite --index %s", absent, index)
        .refused(index, "permission denied");
  }
}
