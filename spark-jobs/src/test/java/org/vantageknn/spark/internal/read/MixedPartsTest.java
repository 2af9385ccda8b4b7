package org.vantageknn.spark.internal.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vantageknn.spark.internal.read.Inputs.load;
import static org.vantageknn.spark.internal.read.Inputs.refusal;
import static org.vantageknn.spark.internal.read.Inputs.row;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vantageknn.spark.TestSpark;

/** Folders of Parquet or ORC files whose schemas drifted from one day to the next. */
class MixedPartsTest {
  @TempDir Path folder;

  private void write(String format, String... selections) {
    for (int day = 0; day < selections.length; day++) {
      TestSpark.session()
          .sql("SELECT " + selections[day])
          .write()
          .format(format)
          .save(folder + "/day" + day);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"parquet", "orc"})
  void numbersWidenAndAnUnusedColumnMayBeAnything(String format) {
    write(
        format,
        "1 id, 3L x, 1Y y, 'a' note",
        "2.0d ID, 2L Y, 0.5d x, struct(1) note, 'new' remark",
        "3L id, 0.25f x, 1.5BD y");
    assertThat(load(folder).byId())
        .isEqualTo(Map.of(1L, row(3, 1), 2L, row(0.5, 2), 3L, row(0.25, 1.5)));
    assertThat(load(folder, "id=none", "vector=x,y").byId())
        .isEqualTo(Map.of(0L, row(3, 1), 1L, row(0.5, 2), 2L, row(0.25, 1.5)));
  }

  @Test
  void soDoTheNumbersInArraysAndMaps() {
    write(
        "parquet",
        "'a' id, array(3L, 1L) v, map('x', 3L) m, 1L extra",
        "'b' id, array(0.5f, 2f) v, map('y', 0.5d) m, 1d extra");
    assertThat(load(folder, "vector=v").rows()).containsExactly(row(3, 1), row(0.5, 2));
    assertThat(load(folder, "vector=m").rows()).containsExactly(row(3, 0), row(0, 0.5));
  }

  @Test
  void aLongTablesBinKeepsItsNameAsADouble() {
    write("parquet", "'a' id, 12345678L bin, 3 value", "'b' id, 20000000d bin, 1 value");
    assertThat(load(folder, "format=long").layout().vocabulary().names())
        .containsExactlyInAnyOrder("12345678", "20000000");
  }

  @Test
  void aLongTablesBinIsNotRounded() {
    write("parquet", "'a' id, 9007199254740993L bin, 3 value", "'b' id, 2d bin, 1 value");
    refusal(() -> load(folder, "format=long")).hasMessageContaining("too large to be exact");
  }

  @Test
  void noBinIsLeftOutAndNoIdIsRounded() {
    write("parquet", "9007199254740993L id, 1L x, 2L y, '3' z", "2d id, 1L x, 2L y, 3L z");
    refusal(() -> load(folder, "id=id"))
        .hasMessageContainingAll("column 'z' is string in", "day0", "but bigint in", "day1");
    refusal(() -> load(folder, "vector=x,y")).hasMessageContainingAll("day0", "the id 9.007");
  }
}
