package org.vantageknn.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vantageknn.Groups;

class ExcludeSelfTest {
  @TempDir Path temp;
  private final Vantage vantage = Vantage.on(TestSpark.session());

  private static Input rows(String values) {
    return Input.of(
        TestSpark.session()
            .sql("SELECT id, array(x, 0) AS v FROM VALUES " + values + " AS t(id, x)"));
  }

  private List<String> nearest(String data, String queries) {
    return Fixtures.lines(
        vantage.index(rows(data), "l2").join(rows(queries)).k(1).excludeSelf(true).run());
  }

  /** The queries are indexed rows, the same with other groups or bins, and new ones. */
  @Test
  void aQueryGetsItsKNearestOtherRows() throws IOException {
    List<Labelled> data = Labelled.draw(0, 300, 4, 1, i -> i % 3);
    List<Labelled> queries = new ArrayList<>(Labelled.draw(0, 20, 4, 1, i -> i % 2));
    queries.addAll(Labelled.draw(290, 20, 4, 2, i -> i % 2));
    try (SparkIndex index =
        vantage.index(Labelled.input(temp, data).groupColumn("shop"), "kl").shards(3).build()) {
      for (Groups groups : Groups.values()) {
        assertThat(
                Fixtures.lines(
                    index
                        .query(Labelled.input(temp, queries))
                        .groups(groups)
                        .k(4)
                        .excludeSelf(true)
                        .run()))
            .isEqualTo(Labelled.nearest(data, queries, groups, 4, true));
      }
    }
  }

  @Test
  void anIdIsTheSameAsTextAndAsANumberOrADate() {
    assertThat(nearest("('7', 1), ('007', 1), ('x', 5)", "(7, 1)")).containsExactly("7,1,007");
    assertThat(nearest("(7, 1), (8, 5)", "('7', 1), ('007', 1)"))
        .containsExactly("007,1,7", "7,1,8");
    String dates = "(DATE'2026-01-01', 1), (DATE'2026-01-02', 5)";
    assertThat(nearest(dates, "('2026-01-01', 1)")).containsExactly("2026-01-01,1,2026-01-02");
    assertThatThrownBy(() -> nearest(dates, "(7, 1)"))
        .hasMessageContaining("give them the same type");
  }

  @Test
  void positionsAreRefused() throws IOException {
    Path bare = Files.writeString(temp.resolve("bare.txt"), "1 0\n2 0\n");
    Path named = Files.writeString(temp.resolve("named.csv"), "id,x,y\n0,1,0\n1,3,0\n");
    String index = temp + "/index";
    String query = "query --index %s --queries %s --exclude-self --output -";
    vantage.index(Input.files(named.toString()), "l2").save(index, false);
    assertThat(Cli.run(query, index, named).neighbors()).containsExactly("0,1,1", "1,1,0");
    Cli.run(query, index, bare)
        .refused("--exclude-self compares ids", "bare.txt are known by their positions");
    vantage.append(index, Input.files(bare.toString()));
    Cli.run(query, index, named).refused("indexed rows are known by their positions");
    assertThatThrownBy(() -> nearest("(7, 1)", "(7, 1), (7, 2)"))
        .hasMessageContaining("repeats one");
  }

  @Test
  void anOlderIndexSaysThatItCannotTell() throws IOException {
    List<Labelled> rows = FrozenFormatTwoTest.ROWS;
    try (SparkIndex index = vantage.load(FrozenFormatTwoTest.FROZEN + "dense")) {
      KnnResult result = index.query(Labelled.input(temp, rows)).excludeSelf(true).run();
      assertThat(Fixtures.lines(result))
          .isEqualTo(Labelled.nearest(rows, rows, Groups.ALL, 10, false));
      assertThat(result.report().toString())
          .contains("too old to record whether its ids are positions");
    }
  }
}
