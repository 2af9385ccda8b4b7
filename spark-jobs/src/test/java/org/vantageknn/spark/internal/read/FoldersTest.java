package org.vantageknn.spark.internal.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vantageknn.spark.internal.read.Inputs.load;
import static org.vantageknn.spark.internal.read.Inputs.refusal;
import static org.vantageknn.spark.internal.read.Inputs.row;
import static org.vantageknn.spark.internal.read.Inputs.write;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vantageknn.spark.TestSpark;

/** Folders that are still being written, and folders whose log says which files count. */
class FoldersTest {
  @TempDir Path folder;

  private void age(String name, int minutes) throws IOException {
    Files.setLastModifiedTime(
        folder.resolve(name), FileTime.fromMillis(System.currentTimeMillis() - 60_000L * minutes));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "b.csv._COPYING_",
        "b.csv.crdownload",
        "b.csv.part",
        "b.csv.filepart",
        "b.csv.tmp",
        "b.csv_.gstmp",
        "b.csv.6aF3bC1d",
        ".b.csv.x7GhQa",
        "a.csv.aria2"
      })
  void aFileThatIsStillArrivingIsRefusedUnlessItIsNamedOrNotWanted(String name) {
    write(folder, "a.csv", "1,2\n");
    write(folder, "x.tsv", "5\t6\n");
    Path partial = write(folder, name, "3,4\n");
    assertThat(load(partial).rows()).containsExactly(row(3, 4));
    assertThat(load(folder + "/*.tsv").rows()).containsExactly(row(5, 6));
    for (String input : List.of("", "/*", "/*.csv")) {
      refusal(() -> load(folder + input)).hasMessageContainingAll(name, "still being written");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a.part b.part",
        "a.csv b.csv.20260105",
        "a.csv b.part.csv .b.csv.backup",
        "data/a.csv metadata/b.csv",
        "a.csv delta_1_2/b.csv",
        "a.csv base_20260105/b.csv"
      })
  void namesThatOnlyLookSoAreRead(String names) {
    Stream.of(names.split(" ")).forEach(name -> write(folder, name, "1,2\n"));
    assertThat(load(folder).rows()).hasSize(2);
  }

  @Test
  void aJobsOutputIsReadOnlyOnceItIsCommitted() throws IOException {
    write(folder, "day=1/part-0.csv", "1,2\n");
    write(folder, "_temporary/0/part-1.csv", "3,4\n");
    List<String> inputs = List.of("", "/day=1", "/*/*.csv");
    for (String input : inputs) {
      refusal(() -> load(folder + input)).hasMessageContainingAll("_temporary", "being written");
    }

    // A task that lost the race to its twin may leave its files behind.
    write(folder, "_SUCCESS", "");
    age("day=1/part-0.csv", 3);
    age("_temporary/0/part-1.csv", 3);
    age("_SUCCESS", 2);
    for (String input : inputs) {
      assertThat(load(folder + input).rows()).containsExactly(row(1, 2));
    }

    write(folder, "day=1/part-2.csv", "5,6\n");
    refusal(() -> load(folder)).hasMessageContaining("_temporary");
  }

  @Test
  void ofADatabricksFolderOnlyTheCommittedFilesAreRead() {
    String commit = "{\"added\":[\"%s\"],\"removed\":[%s]}";
    List<String> inputs = List.of("", "/day=1", "/*/*.csv");
    write(folder, "day=1/_started_1", "");
    write(folder, "day=1/part-0-tid-1-a.csv", "1,2\n");
    write(folder, "day=1/part-0-tid-1-failed-task.csv", "1,2\n");
    write(folder, "day=1/_committed_1", commit.formatted("part-0-tid-1-a.csv", ""));
    assertThat(load(folder).rows()).containsExactly(row(1, 2));

    write(folder, "day=1/_started_2", "");
    write(folder, "day=1/part-0-tid-2-b.csv", "3,4\n");
    for (String input : inputs) {
      refusal(() -> load(folder + input)).hasMessageContainingAll("_started_2", "tid-2");
    }
    write(folder, "day=1/_committed_2", "{\"added\":[");
    refusal(() -> load(folder)).hasMessageContainingAll("_committed_2", "tid-2");

    write(
        folder,
        "day=1/_committed_2",
        commit.formatted("part-0-tid-2-b.csv", "\"part-0-tid-1-a.csv\""));
    // A VACUUM gives up on a write by listing its marker as removed.
    write(folder, "day=1/_started_3", "");
    write(folder, "day=1/_committed_vacuum4", "{\"added\":[],\"removed\":[\"_started_3\"]}");
    for (String input : inputs) {
      assertThat(load(folder + input).rows()).containsExactly(row(3, 4));
    }
  }

  @Test
  void aWildcardDoesNotEnterAHiddenFolder() {
    write(folder, "a/x.csv", "1,2\n");
    write(folder, ".ipynb_checkpoints/x.csv", "3,4\n");
    assertThat(load(folder + "/*/x.csv").rows()).containsExactly(row(1, 2));
    assertThat(load(folder + "/.ipynb*/x.csv").rows()).containsExactly(row(3, 4));
  }

  @ParameterizedTest
  @CsvSource({
    "Delta,_delta_log/0.json,day=1",
    "Hudi,.hoodie/hoodie.properties,day=1",
    "Hudi,2026/01/.hoodie_partition_metadata,2026/01",
    "Iceberg,metadata/v1.metadata.json,data/day=1",
    "Hive,delete_delta_0000002_0000002_0000/bucket_00000,delta_0000001_0000001_0000",
    "Hive,base_0000001/.keep,base_0000002_v0000017",
    "Hive,day=1/_orc_acid_version,day=1",
    "Paimon,bucket-0/data-8a1b6c2e-0c1d-4e5f-9a7b-3c4d5e6f7a8b-0.orc,bucket-0"
  })
  void aTableWhoseFilesMayHoldDeletedRowsIsRefused(String kind, String log, String part) {
    Path files = folder.resolve(part);
    TestSpark.session().range(1).selectExpr("array(1, 2) v").write().parquet(files.toString());
    write(folder, log, "{}");
    for (Object input : List.of(folder, files, files + "/*.parquet", folder + "/*")) {
      refusal(() -> load(input)).hasMessageContainingAll(kind, "Dataset");
    }
  }

  @Test
  void ofAStreamingSinkOnlyTheCommittedFilesAreRead() throws Exception {
    SparkSession spark = TestSpark.session().newSession();
    spark.conf().set("spark.sql.streaming.fileSink.log.compactInterval", 2);
    for (int i = 0; i < 3; i++) {
      write(folder, "in/" + i + ".csv", i + ",1," + i + "\n");
    }
    Path sink = folder.resolve("the sink");
    spark
        .readStream()
        .schema("x int, y int, day int")
        .option("maxFilesPerTrigger", 1)
        .csv(folder + "/in")
        .writeStream()
        .format("json")
        .partitionBy("day")
        .option("checkpointLocation", folder + "/checkpoint")
        .trigger(Trigger.AvailableNow())
        .start(sink.toString())
        .awaitTermination();
    write(sink, "day=1/part-00000-of-a-failed-task.json", "{\"x\":1,\"y\":1}\n");
    Path moved = Files.move(sink, folder.resolve("moved"));

    for (String input : List.of("", "/*", "/*/*.json")) {
      assertThat(load(moved + input).rows()).containsExactly(row(0, 1), row(1, 1), row(2, 1));
    }
    assertThat(load(moved + "/day=1").rows()).containsExactly(row(1, 1));

    FileUtils.deleteDirectory(moved.resolve("day=0").toFile());
    refusal(() -> load(moved)).hasMessageContainingAll("_spark_metadata", "is missing");
    assertThat(load(moved + "/*").rows()).hasSize(2);
    Files.delete(moved.resolve("_spark_metadata/1.compact"));
    refusal(() -> load(moved + "/*")).hasMessageContaining("lacks batch");
  }
}
