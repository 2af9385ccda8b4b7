package org.vantageknn.internal.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vantageknn.internal.formats.LocalFiles.load;
import static org.vantageknn.internal.formats.LocalFiles.refusal;
import static org.vantageknn.internal.formats.LocalFiles.row;
import static org.vantageknn.internal.formats.LocalFiles.write;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Workbooks that scripts wrote, by make.py, and cells that only Excel itself writes. */
class WorkbookTest {
  private static final Path FILES = Path.of("src/test/resources/workbooks");
  private static final String HEADER =
      "<row>" + text("<t>id</t>") + text("<t>x</t>") + text("<t>y</t>") + "</row>";

  @TempDir Path folder;

  private static String text(String runs) {
    return "<c t='inlineStr'><is>" + runs + "</is></c>";
  }

  private Path book(String rows, String strings) throws IOException {
    return write(folder, "a.xlsx", Writers.xlsx(HEADER + rows, strings));
  }

  @ParameterizedTest
  @ValueSource(strings = {"xlsxwriter", "openpyxl"})
  void aFormulaThatWasNeverCalculatedIsNoValueAndNoGap(String writer) {
    Path file = FILES.resolve(writer + "-formulas.xlsx");
    refusal(() -> load(file, "skip"))
        .hasMessageContaining("line 2, column 4: a formula was never calculated");
    refusal(() -> load(file, "vector=x..z", "format=xlsx:blank-is-zero"))
        .hasMessageContaining("a formula was never calculated");
    refusal(() -> load(file, "vector=x,y", "id=z"))
        .hasMessageContaining("a formula was never calculated");
    assertThat(load(file, "vector=x,y").rows()).hasSize(5).startsWith(row(0.2, 0.25));

    Path totals = FILES.resolve(writer + "-totals.xlsx");
    refusal(() -> load(totals)).hasMessageContaining("line 7: a formula was never calculated");
    assertThat(load(totals, "skip").rows()).hasSize(5).startsWith(row(0.2, 0.25));
  }

  @Test
  void aCalculatedFormulaMayGiveZero() throws IOException {
    String id = "<c t='str'><f>A1</f><v>a_x005F_x0041_</v></c>";
    Path file = book("<row>" + id + "<c><f>1-1</f><v>0</v></c><c><v>2</v></c></row>", "");
    assertThat(load(file).byId()).isEqualTo(Map.of("a_x0041_", row(0, 2)));
  }

  @Test
  void idsAreThoseThatTheScriptWrote() {
    for (String name : new String[] {"xlsxwriter-tiles.xlsx", "xlsxwriter-tiles-inline.xlsx"}) {
      assertThat(load(FILES.resolve(name)).ids())
          .containsExactly("tile_x1024_y1", "tile_x0009_y2", "a\007b");
    }
    assertThat(load(FILES.resolve("openpyxl-tiles.xlsx")).ids())
        .containsExactly("tile_x1024_y1", "tile_x0009_y2");
  }

  @Test
  void phoneticGuidesAreNoPartOfAnId() throws IOException {
    String runs = "<r><t>%s</t></r><r><t>京</t></r><rPh sb='0' eb='2'><t>キョウ</t></rPh>";
    String bins = "<c><v>1</v></c><c><v>2</v></c></row>";
    Path file =
        book(
            "<row>" + text(runs.formatted("東")) + bins + "<row><c t='s'><v>0</v></c>" + bins,
            "<si>" + runs.formatted("北") + "</si>");
    assertThat(load(file).ids()).containsExactly("東京", "北京");
  }

  @ParameterizedTest
  @ValueSource(strings = {"xlsxwriter-days", "xlsxwriter-days-1904", "openpyxl-days"})
  void datesAreAsInIso8601(String name) {
    assertThat(load(FILES.resolve(name + ".xlsx")).ids())
        .containsExactly("2026-01-05", "2026-01-05T03:30");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<c t='s'><v>7</v></c>",
        "<c><v>one</v></c>",
        "<c r='B2'/><c r='A2'/>",
        "<c><v>&undeclared;</v></c>",
        "<c><v>1</c>"
      })
  void cellsThatMakeNoSenseAreDamage(String cells) {
    refusal(() -> load(book("<row>" + cells + "</row>", ""), "skip"))
        .hasMessageContainingAll("a.xlsx", "damaged");
  }
}
