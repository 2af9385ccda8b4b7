package org.vantageknn.internal.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vantageknn.internal.formats.LocalFiles.load;
import static org.vantageknn.internal.formats.LocalFiles.refusal;
import static org.vantageknn.internal.formats.LocalFiles.row;
import static org.vantageknn.internal.formats.LocalFiles.rows;
import static org.vantageknn.internal.formats.LocalFiles.write;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tables that look like something else, at the edges of what the evidence settles. */
class EvidenceTest {
  private static final double[][] SHARES = Writers.histograms(12, 4, 1);
  private static final double[][] COUNTS =
      IntStream.range(0, 12)
          .mapToObj(
              i ->
                  Arrays.stream(SHARES[i])
                      .map(share -> Math.rint(share * (60 + 37 * i % 100)))
                      .toArray())
          .toArray(double[][]::new);

  @TempDir Path folder;

  /**
   * In the line, S stands for a row of shares, C for counts, # for its number and ? for a digit.
   */
  private Path table(String header, String line) {
    return write(
        folder,
        "a",
        header
            + "\n"
            + Writers.lines(
                SHARES,
                i ->
                    line.replace("#", "" + i)
                        .replace("?", "" + (1 + i * 5 % 3))
                        .replace("S", Writers.dense(SHARES[i], ","))
                        .replace("C", Writers.dense(COUNTS[i], ",").replace(".0", ""))));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "gene,a,b,c,d!g#|1#,C",
        "id,14:0,16:0,16:1(n-7),18:0!d#,C",
        "id,0:00,6:00,12:00,18:00!d#,C",
        "id,topic1,topic2,topic3,topic4!d#,C",
        "id,sea,year,ship,whale!d#,C",
        "id,Quercus alba,Quercus rubra,Quercus ilex,Acer!d#,C",
        "id,no_answer,no_idea,no_way,yes!d#,C",
        "id,1 star,2 stars,3 stars,unrated!d#,C",
        "id,t0,t1,t2,other!d#,C",
        "id,term,count,data,word!d#,C",
        "id,a,b,c,d,place!d#,C,\"(40.?, -74.0)\"",
        "name,a,b,c,d!Dunn (199#),C",
        "id,site1,site2,site3,site4!d#,C",
        "species,V1,V2,V3,V4!s#,C",
        "id,a_total,b_total,c_total,d_total!d#,C",
        "id,Age (0-9),Age (10-19),Age (20-64),Age (65+)!d#,C",
        "id,mesh1,mesh2,mesh3,Pan!d#,C",
        "Country,2001,2002,2003,2004!d#,C",
        "''!d #,C"
      })
  void aPlainTableRaisesNoAlarm(String header, String line) {
    assertThat(load(table(header.equals("''") ? "" : header, line)).rows()).isEqualTo(rows(COUNTS));
  }

  @Test
  void histogramsSideBySideAreAllBins() {
    assertThat(load(table("", "S,S")).rows()).allMatch(row -> row.size() == 8);
    assertThat(load(table("", "S,S,201?")).rows()).allMatch(row -> row.size() == 8);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "id,a,b,c,d,mood!d#,S,0.?5",
        "id,a,b,c,d,total!d#,S,1",
        "id,a,b,c,d,top!d#,S,\"[(?, 0.9)]\""
      })
  void aSumOfOneSettlesTheBins(String header, String line) {
    assertThat(load(table(header, line)).rows()).isEqualTo(rows(SHARES));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "id,a,b,c,d,zip!d#,C,9021?!vectorColumn(\"a..d\")",
        "code,a,b,c,d!10#,C!idColumn(\"code\")",
        "otu,a,b,c,d!o#,C!csv:transposed",
        "OTUs,a,b,c,d!#,C!'OTUs' names bins",
        ",a,b,c,d!Betula pendula,C!column 1 names bins",
        "id,warmth,frost,a,b,c,d!d#,?40,-?.5,C!vectorColumn(\"a..d\")",
        "id,a,b,c,d,elevation,bog!d#,C,?00,?!vectorColumn(\"a..d\")",
        "code,depth,a,b,c,d!10#,?0,C!idColumn(\"code\")` and `vectorColumn(\"a..d\")",
        "id,a,b,c,litres!d#,?,1?,2?,#.5!vectorColumn(\"a..c\")",
        "id,top1,top2,top3!d#,?,0,4!ranked topics",
        "id,topic1,topic2,p1,p2!d#,?,4,0.9?,0.07!ranked topics",
        "day,kind,word,n!mon,k#,w?,#!joins it with 'kind'",
        ",Site1,Site2,Site3,Site4!o#,C!named like samples",
        "Genus,F3D0,F3D1,F3D2,Mock!o#,C!named like samples",
        "Size (mm),a,b,c,d!#.5,C!'Size (mm)' names bins",
        ",wavelength,a,b,c,d!#,40#,C!'wavelength' names bins",
        "id,Depth (cm),a,b,c,d!d#,?0,C!vectorColumn(\"a..d\")",
        "id,t1,pct1,t2,pct2!d#,?,6?.5,4,1?.5!pairs of a topic",
        "id,topic,prob!d#,?,0.?!one bin an id",
        "id,t1,p1,t2,p2,text!d#,?,0.6?,4,0.1?,hello!pairs of a topic",
        "id,price,stars,words!d#,1?,?,\"[(?, 3), (7, 2)]\"!the bins may be in 'words'",
        "id,v!d#,[0.1 0.2 ... 0.?]!'...', which is not a number"
      })
  void aDoubtIsRefused(String header, String line, String message) {
    refusal(() -> load(table(header, line))).hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource({"1,3", "4,12"})
  void numberedPlotsOrReplicatesRaiseADoubt(int run, int period) {
    String lines =
        Writers.lines(COUNTS, i -> 1 + i % period / run + "," + Writers.dense(COUNTS[i], ","));
    refusal(() -> load(write(folder, "a", "tray,a,b,c,d\n" + lines)))
        .hasMessageContaining("vectorColumn(\"a..d\")");
  }

  @Test
  void numberingTheRowsMakesNoBinOfTheFirstOfSeveralStrays() {
    refusal(() -> load(table("find,era,shelf,a,b,c,d", "9?,?,x,C"), "id=none"))
        .hasMessageContaining("vectorColumn(\"a..d\")");
  }

  @Test
  void wavelengthsWithAUnitAreALongTablesBins() {
    String text = "wavelength_nm,trace,absorbance\n400,a,1\n405,a,2\n400,b,3\n405,b,4\n";
    assertThat(load(write(folder, "a", text)).byId())
        .isEqualTo(Map.of("a", row(1, 2), "b", row(3, 4)));
  }

  @Test
  void anEqualTotalOfCountsSettlesTheBins() {
    double[][] rarefied =
        Arrays.stream(COUNTS)
            .map(row -> new double[] {row[0], row[1], row[2], 900 - row[0] - row[1] - row[2]})
            .toArray(double[][]::new);
    String text = Writers.lines(rarefied, i -> Writers.dense(rarefied[i], ",") + "," + i % 3);
    assertThat(load(write(folder, "a", text)).rows()).isEqualTo(rows(rarefied));
  }

  @ParameterizedTest
  @CsvSource({"All,1", "'',1", "Mean,12"})
  void aRowThatSumsUpTheOthersIsBad(String label, int divisor) throws IOException {
    Path file = table("id,a,b,c,d", "d#,C");
    double[] last =
        IntStream.range(0, 4)
            .mapToDouble(j -> Arrays.stream(COUNTS).mapToDouble(row -> row[j]).sum() / divisor)
            .toArray();
    write(
        folder,
        "a",
        Files.readString(file).strip() + "\n" + label + "," + Writers.dense(last, ","));
    refusal(() -> load(file, "id=none"))
        .hasMessageContaining(label.isEmpty() ? "line 14" : "row of totals");
    assertThat(load(file, "skip").rows()).isEqualTo(rows(COUNTS));
  }

  private Path withTheSumInLine7(String ids, int scale) {
    double[][] counts = {
      {1, 0, 2}, {0, 1, 1}, {2, 1, 0}, {1, 2, 1}, {0, 1, 1}, {4, 5, 5}, {1, 1, 3}
    };
    String[] names = ids.split(" ", -1);
    return write(
        folder,
        "a",
        "id,x,y,z\n"
            + Writers.lines(
                counts,
                i ->
                    names[i]
                        + ","
                        + Writers.dense(
                            Arrays.stream(counts[i]).map(n -> n * scale).toArray(), ",")));
  }

  @ParameterizedTest
  @CsvSource({"d1 d2 d3 d4 d5 d6 d7,1", "ann bob cy di ed flo gus,1", "a1 a2 a3 a4 a5 b1 b2,500"})
  void anOrdinaryRowMayHappenToBeTheSumOfThoseAbove(String ids, int scale) {
    Path file = withTheSumInLine7(ids, scale);
    assertThat(load(file).rows()).hasSize(7).contains(row(4 * scale, 5 * scale, 5 * scale));
    assertThat(load(file, "format=csv:transposed").binNames()).containsExactly(ids.split(" "));
  }

  @ParameterizedTest
  @CsvSource({
    "d1 d2 d3 d4 d5 Yhteensä d7,1",
    "a b c d e All g,1",
    "a b c d e Yhteensä g,500",
    "2024-01 2024-02 2024-03 2024-04 2024-05 2024 2025-01,1000000",
    "m1 m2 m3 m4 m5 FY2024 m7,10000"
  })
  void aSumIsARowOfTotalsWhereItsLabelOrItsSizeSaysSoToo(String ids, int scale) {
    refusal(() -> load(withTheSumInLine7(ids, scale)))
        .hasMessageContaining("line 7: this is a row of totals");
  }

  @Test
  void whatDescribesTheBinsOfATransposedTableIsNoHistogram() {
    String text =
        "clade_name\tNCBI_tax_id\ta\tb\tConfidence\n"
            + "k__B|p__F\t2|1239\t1\t2\t0.9\n"
            + "k__B|p__P\t2|1224\t3\t4\t0.7\n";
    assertThat(load(write(folder, "a", text), "format=auto:transposed").byId())
        .isEqualTo(Map.of("a", row(1, 3), "b", row(2, 4)));
    String genes = "Geneid,Chr,Strand,a,b\ng1,7,.,1,2\ng2,9,.,3,4\n";
    assertThat(load(write(folder, "a", genes), "format=auto:transposed").byId())
        .isEqualTo(Map.of("a", row(1, 3), "b", row(2, 4)));
  }

  @Test
  void aCommentOfManyLinesMayStandAboveTheTable() {
    assertThat(
            load(table("/* DATA:\n" + "Parameter,x\n".repeat(40) + "*/\nid,a,b,c,d", "d#,C"))
                .rows())
        .isEqualTo(rows(COUNTS));
  }

  @Test
  void aLongTableIsKnownThoughNoIdRepeatsInItsFirstLines() {
    String lines =
        IntStream.range(0, 500)
            .mapToObj(
                i ->
                    "d%s,%s,0.%s,%s\n"
                        .formatted(i % 250, 1 + i / 250, 2 + 6 * (i / 250), 1990 + i % 25))
            .collect(Collectors.joining());
    assertThat(load(write(folder, "a", "document,topic,gamma,year\n" + lines)).rows())
        .hasSize(250)
        .containsOnly(row(.2, .8));
  }

  @Test
  void aLongTablesBinsMayBeFractions() {
    String lines =
        IntStream.range(0, 12)
            .mapToObj(i -> "s%s,%s.5,%s\n".formatted(i / 3, i % 3, 7 - i % 3))
            .collect(Collectors.joining());
    assertThat(load(write(folder, "a", "core,mesh,grams\n" + lines)).rows())
        .hasSize(4)
        .containsOnly(row(7, 6, 5));
  }

  @Test
  void aJsonArrayMayHoldItsFractionsAsStrings() {
    assertThat(load(write(folder, "a", "{\"id\": 1, \"v\": [\"0.25\", \"0.75\"]}")).rows())
        .containsExactly(row(.25, .75));
    assertThat(load(write(folder, "a", "{\"versions\": [\"1.0\", \"2.1\"], \"v\": [1, 3]}")).rows())
        .containsExactly(row(1, 3));
  }

  @Test
  void aFirstRowThatLooksLikeThousandsIsNoHeader() {
    assertThat(load(write(folder, "a", "a;278,323,185\nb;4,11,23\nc;16,76,5\nd;27,18,0\n")).rows())
        .hasSize(4)
        .startsWith(row(278, 323, 185));
  }

  @Test
  void aKrakenReportAndAListOfTokensAreRefused() {
    refusal(() -> load(write(folder, "a", "  3.10\t31\t31\tU\t0\tunclassified\n")))
        .hasMessageContaining("Kraken report");
    refusal(() -> load(table("id,tokens,topics", "d#,\"[?, 7, 9]\",\"[(0, 0.5), (?, 0.5)]\"")))
        .hasMessageContaining("several columns");
  }

  @Test
  void aLongTablesBadLineSpoilsItsWholeRow() {
    Path file =
        write(folder, "a", "doc,word,n\na,x,1\nb,x,2\nc,x,3\na,y,?\nb,y,4\nc,x,5\nTotal,x,15\n");
    refusal(() -> load(file)).hasMessageContainingAll("bin 'y' is missing", "line 5");
    assertThat(load(file, "skip").byId()).isEqualTo(Map.of("b", row(2, 4)));
    refusal(() -> load(file, "id=none")).hasMessageContaining("cannot be numbered");
  }

  @Test
  void naIsZeroOnlyWhereNoCellIsEmpty() {
    String option = "format=csv:blank-is-zero";
    assertThat(load(write(folder, "a", "id,x,y\na,NA,1\nb,2,3\n"), option).rows())
        .startsWith(row(0, 1));
    assertThat(load(write(folder, "a", "id,x,y\na,-,1\nb,2,3\n"), option).rows())
        .startsWith(row(0, 1));
    refusal(() -> load(write(folder, "a", "id,x,y\na,NA,1\nb,2,\nc,1,1\n"), option))
        .hasMessageContaining("line 2");
  }
}
