package org.vantageknn.spark;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vantageknn.KnnIndex;
import org.vantageknn.internal.formats.Writers;

/** Nights with no rows, bad rows and deletions. Each begins with the rows a to d, under L2. */
class OrdinaryNightsTest {
  private static final String HEADER = "id,x,y\n";

  @TempDir Path temp;
  private final SparkSession spark = TestSpark.session();
  private final Vantage vantage = Vantage.on(spark);
  private String index;

  @BeforeEach
  void build() throws IOException {
    index = temp + "/index";
    vantage
        .index(input("first.csv", HEADER + "a,1,0\nb,2,0\nc,4,0\nd,8,0\n"), "l2")
        .shards(2)
        .save(index, false);
  }

  private String file(String name, String text) throws IOException {
    return Files.writeString(temp.resolve(name), text).toString();
  }

  private Input input(String name, String text) throws IOException {
    return Input.files(file(name, text));
  }

  /** Each row's id and its distance from the origin, which is its x. */
  private List<String> contents() throws IOException {
    KnnIndex rows = KnnIndex.load(Path.of(index));
    var all = rows.searcher(100).search(new float[2]);
    return IntStream.range(0, all.size())
        .mapToObj(i -> rows.id(all.position(i)) + "=" + Math.round(all.distance(i)))
        .toList();
  }

  private long commits() {
    return Stream.of(new File(index).list()).filter(name -> name.endsWith(".json")).count();
  }

  private List<String> emptyFiles() throws IOException {
    List<String> paths = new ArrayList<>();
    for (String text :
        List.of(
            "",
            "\n",
            HEADER,
            "\uFEFFid;x;y\r\n",
            "sep=,\nid,x,y,\n",
            "id,0,1\n",
            ",0,1\n",
            "# none\n",
            "sku,topics\n",
            "[]")) {
      paths.add(file("empty" + paths.size() + (text.equals("[]") ? ".json" : ".csv"), text));
    }
    paths.add(Files.createDirectory(temp.resolve("folder")).toString());
    paths.add(file("empty.mtx", "%%MatrixMarket matrix coordinate real general\n0 2 0\n"));
    String npy = "{'descr': '<f4', 'fortran_order': False, 'shape': (0, 2), }\n";
    paths.add(
        Files.writeString(
                temp.resolve("empty.npy"),
                "\u0093NUMPY\1\0" + (char) npy.length() + "\0" + npy,
                ISO_8859_1)
            .toString());
    String header =
        Stream.of("id", "x", "y")
            .map("<c t=\"inlineStr\"><is><t>%s</t></is></c>"::formatted)
            .collect(Collectors.joining("", "<row>", "</row>"));
    paths.add(Files.write(temp.resolve("empty.xlsx"), Writers.xlsx(header, "")).toString());
    for (Dataset<Row> table : emptyTables()) {
      paths.add(temp + "/parquet" + paths.size());
      table.write().parquet(paths.get(paths.size() - 1));
    }
    return paths;
  }

  private List<Dataset<Row>> emptyTables() {
    return Stream.of("array(1, 2) AS v", "1 AS x, 2 AS y", "map('x', 1) AS m")
        .map(bins -> spark.sql("SELECT 'a' AS id, " + bins + " WHERE false"))
        .toList();
  }

  @Test
  void noRowsChangeNothingAndHaveNoNeighbours() throws IOException {
    List<Input> inputs =
        Stream.concat(
                emptyFiles().stream().map(Input::files), emptyTables().stream().map(Input::of))
            .toList();
    try (SparkIndex opened = vantage.load(index)) {
      for (Input empty : inputs) {
        assertThat(vantage.replace(index, empty).toString())
            .contains("has no rows, so nothing was changed");
        assertThat(opened.query(empty).excludeSelf(true).run().neighborsRdd().collect()).isEmpty();
      }
    }
    assertThat(commits()).isOne();
  }

  @Test
  void everyCommandOfAQuietNightSucceeds() throws IOException {
    String empty = file("empty.csv", HEADER);
    String data = temp + "/first.csv";
    assertThat(Cli.run("append --index %s --data %s", index, empty).succeeded().err())
        .contains("the line 'id,x,y' was taken for a header");
    Cli.run(
            "knn --data %s --queries %s --distance l2 --output -",
            data, file("error.csv", "File not found.\n"))
        .refused("error.csv");
    Cli.run("delete --index %s --ids %s", index, empty).succeeded();
    assertThat(commits()).isOne();
    assertThat(
            Cli.run("knn --data %s --queries %s --distance l2 --output -", data, empty)
                .succeeded()
                .out())
        .isEqualTo("query_id,rank,neighbor_id,distance\n");
    Cli.run("query --index %s --queries %s --output %s", index, empty, temp + "/out").succeeded();
    assertThat(spark.read().parquet(temp + "/out").schema().toDDL()).startsWith("query_id STRING");

    Cli.run("knn --data %s --distance l2 --output -", empty).refused("no rows");
    Cli.run("evaluate --data %s --queries %s --distance l2 --output %s", data, empty, temp + "/e")
        .refused("no rows");
    Cli.run("append --index %s --data %s", index, temp + "/absent.csv").refused("does not exist");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Internal Server Error",
        "File not found.",
        "Service Unavailable, try again later",
        "doc7,NA,",
        "e,1,oops",
        "e,,",
        "e,NaN,NaN",
        "e,1,2,3",
        "#7,1,2,3",
        "{\"id\":\"e\",\"v\":["
      })
  void aLoneBadLineIsNoQuietNight(String line) throws IOException {
    Cli.run("append --index %s --data %s", index, file("night.csv", line + "\n"))
        .refused("night.csv");
  }

  @Test
  void rowsBeyondASampleOfCommentsAreNoQuietNight() throws IOException {
    String night = file("night.txt", "# a comment\n".repeat(300) + "3 0\n5 0\n");
    Cli.run("append --index %s --data %s", index, night).refused("night.txt");
  }

  @Test
  void addsReplacesAndDeletesInOneCommit() throws IOException {
    Input night = input("night.csv", HEADER + "a,3,0\nb,5,0\ne,6,0\nf,7,0\n");
    Input ids = input("ids.txt", "b\nc\nf\nnobody\n");
    JobReport report = vantage.replace(index, night, ids);
    assertThat(
            List.of(
                report.appendedRows(),
                report.replacedRows(),
                report.deletedRows(),
                report.unknownIds()))
        .containsExactly(1L, 1L, 2L, 1L);
    assertThat(contents()).containsExactly("a=3", "e=6", "d=8");
    assertThat(commits()).isEqualTo(2);

    vantage.replace(index, night, ids);
    assertThat(contents()).containsExactly("a=3", "e=6", "d=8");
    // As after any deletion, the same input alone brings its deleted rows back.
    vantage.append(index, night);
    assertThat(contents()).containsExactly("a=3", "b=5", "e=6", "f=7", "d=8");
  }

  @Test
  void deletesEvenIfThereIsNothingToAdd() throws IOException {
    String append = "append --index %s --data %s --delete-ids %s";
    Cli.run(append, index, temp + "/first.csv", file("1.txt", "a\n")).succeeded();
    Cli.run(append, index, file("empty.csv", ""), file("2.txt", "b\n")).succeeded();
    Object[] onlyListed = {index, file("night.csv", HEADER + "c,9,0\n"), file("3.txt", "c\n")};
    Cli.run(append, onlyListed).succeeded();
    Cli.run(append, onlyListed).succeeded();
    assertThat(contents()).containsExactly("d=8");
    assertThat(commits()).isEqualTo(4);
  }

  @Test
  void aRefusedAppendDeletesNothingAndAdviceNamesTheListsOptions() throws IOException {
    String append = "append --index %s --data %s --delete-ids %s";
    Cli.run(append, index, file("taken.csv", HEADER + "a,9,0\n"), file("ids.txt", "b\n"))
        .refused("in the index already");
    String night = file("night.csv", "sku,x,y\ne,9,0\n");
    String table = file("ids.jsonl", "{\"sku\":\"b\",\"by\":\"c\",\"why\":\"d\"}\n");
    Cli.run(append + " --delete-id-column none", index, night, table).refused("--delete-id-column");
    assertThat(commits()).isOne();

    Cli.run(append + " --id-column sku", index, night, file("ids.csv", "id,sku\na,b\n"))
        .succeeded();
    Cli.run(append + " --id-column sku --delete-id-column by", index, night, table).succeeded();
    Cli.run(append + " --id-column sku", index, night, file("plain.txt", "d\n")).succeeded();
    assertThat(contents()).containsExactly("a=1", "e=9");
  }

  @Test
  void aListIsNotReadByOptionsThatMayBeOnlyForTheRows() throws IOException {
    String append = "append --index %s --data %s --delete-ids %s --id-column 2";
    String night = file("night.csv", "x,sku,y\n9,e,0\n");
    String table = file("ids.csv", "id,sku\na,b\n");
    String plain = file("plain.txt", "d\n");
    Cli.run(append, index, night, table).refused("several columns", "--delete-id-column");
    Cli.run(append + " --format csv:header", index, night, plain).refused("--delete-format auto");
    assertThat(commits()).isOne();
    Cli.run(append + " --delete-id-column 2", index, night, table).succeeded();
    Cli.run(append + " --format csv:header --delete-format auto", index, night, plain).succeeded();
    Cli.run(append, index, night, file("none.txt", "")).succeeded();
    assertThat(contents()).containsExactly("a=1", "c=4", "e=9");
  }

  @Test
  void theListOfBadRowsReplacesOnlyAnEarlierList() throws IOException {
    Path in = Files.createDirectory(temp.resolve("in"));
    file("in/night.csv", HEADER + "e,3,0\n@alice,,0\n");
    String append = "append --index %s --data %s --vector-column x,y --bad-rows %s";
    Cli.run(append, index, in, in + "/bad.csv").refused("which this job uses");
    Cli.run(append, index, in + "/*.csv", in + "/night.csv").refused("which this job uses");
    Cli.run(append, index, in, index + "/bad").refused("which this job uses");
    String other = file("other.csv", HEADER);
    Cli.run(append, index, in, other).refused("not a list of bad rows");
    assertThat(Path.of(other)).hasContent(HEADER);
    spark.range(1).write().parquet(temp + "/table");
    Cli.run(append, index, in, temp + "/table").refused("not a list of bad rows");

    String earlier = file("bad.csv", "id,place,reason\nold,here,none\n");
    Cli.run(append + " --no-escape-formulas", index, in, earlier).succeeded();
    assertThat(Files.readString(Path.of(earlier))).startsWith("id,place,reason\n@alice,");
  }

  @Test
  void queriesThatAreAllSkippedKeepTheUsualIdType() throws IOException {
    String list = file("other.csv", "to be overwritten\n");
    Cli.run(
            "query --index %s --queries %s --vector-column x,y --output %s --bad-rows %s --overwrite",
            index, file("night.csv", HEADER + "e,,1\nf,2,\n"), temp + "/out", list)
        .succeeded();
    assertThat(spark.read().parquet(temp + "/out").schema().toDDL()).startsWith("query_id STRING");
    assertThat(Files.readAllLines(Path.of(list))).hasSize(3);
  }

  @Test
  void rowsWithoutIdsAreNumberedAsIfTheDeletionCameLater() throws IOException {
    vantage.index(input("1.txt", "1 0\n2 0\n"), "l2").save(index, true);
    vantage.append(index, input("2.txt", "3 0\n"), input("ids.txt", "0\n2\n"));
    vantage.append(index, input("3.txt", "4 0\n"));
    assertThat(contents()).containsExactly("1=2", "3=4");
  }

  @Test
  void aSkippedReplacementIsNamed() throws IOException {
    String night = file("night.csv", HEADER + "a,3,0\nb,,0\nc,,0\nd,,0\nd,9,0\n=e,,0\nf,5,0\n");
    Cli run =
        Cli.run(
            "append --replace --index %s --data %s --delete-ids %s --bad-rows %s"
                + " --vector-column x,y",
            index, night, file("ids.txt", "c\n"), temp + "/bad.csv");
    assertThat(run.succeeded().err()).contains("whose new rows were skipped: 'b'\n");
    assertThat(contents()).containsExactly("b=2", "a=3", "f=5", "d=9");
    assertThat(Files.readAllLines(temp.resolve("bad.csv")))
        .map(line -> line.replace(night, "F").replaceFirst(",[^,]*missing.*", ",missing"))
        .containsExactly(
            "id,place,reason",
            "b,\"F, line 3\",missing",
            "c,\"F, line 4\",missing",
            "d,\"F, line 5\",missing",
            "'=e,\"F, line 7\",missing");

    Input onlyBad = Input.of(spark.sql("SELECT 'a' AS id, array(1, NULL) AS v")).skipBadRows(true);
    assertThat(vantage.replace(index, onlyBad).toString())
        .contains("were skipped: 'a'", "no rows but bad ones");
  }

  @Test
  void everySkippedRowIsListedEvenAfterItsFileIsGone() throws IOException {
    int rows = 40_000;
    String data =
        file(
            "many.txt",
            IntStream.range(0, rows)
                .mapToObj(i -> i < 9 || i % 1000 == 0 ? i + " 1\n" : "0 0\n")
                .collect(Collectors.joining()));
    Input queries = Input.of(spark.sql("SELECT 7 AS id, array(1, -1) AS v")).skipBadRows(true);
    JobReport report =
        vantage.index(Input.files(data).skipBadRows(true), "kl").join(queries).run().report();
    Files.delete(Path.of(data));

    List<String> expected =
        Stream.concat(
                IntStream.range(9, rows)
                    .filter(i -> i % 1000 != 0)
                    .mapToObj(i -> i + "|" + data + ", line " + (i + 1) + "|all bins are zero"),
                Stream.of("7|the dataset, row 0|bin 1 is negative (-1.0)"))
            .toList();
    assertThat(report.badRows().collectAsList().stream().map(row -> row.mkString("|")).toList())
        .isEqualTo(expected);
  }

  @Test
  void theListOfBadRowsIsAnOutputLikeAnyOther() throws IOException {
    String ids = file("ids.csv", "id,why\na,asked\n,lost\n");
    String delete = "delete --index %s --ids %s --bad-rows %s";
    Cli.run(delete, index, ids, ids).refused("would replace");
    Cli.run(delete + " --on-bad-row fail", index, ids, temp + "/bad").refused("line 3");
    assertThat(temp.resolve("bad")).doesNotExist();
    Cli.run(delete, index, ids, temp + "/bad").succeeded();
    assertThat(spark.read().parquet(temp + "/bad").drop("reason").collectAsList())
        .map(row -> row.mkString("|"))
        .containsExactly("null|" + ids + ", line 3");
    Cli.run(delete, index, file("good.txt", "b\n"), temp + "/bad").succeeded();
    assertThat(spark.read().parquet(temp + "/bad").count()).isZero();
  }

  @Test
  void fullListsWithinADistanceAreCounted() {
    // Within 3, a has b and c, b has a and c, c has b and a, and d has none.
    String query = "query --index %s --max-distance 3 -k %s --output -";
    assertThat(Cli.run(query, index, 1).succeeded().err())
        .contains("3 of the 4 queries have a full list of 1", "--max-distance; raise -k");
    assertThat(Cli.run(query, index, 3).succeeded().err()).doesNotContain("full list");
    assertThat(Cli.run("query --index %s -k 1 --output -", index).succeeded().err())
        .doesNotContain("full list");
  }
}
