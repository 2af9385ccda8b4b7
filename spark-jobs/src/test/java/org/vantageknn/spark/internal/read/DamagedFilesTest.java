package org.vantageknn.spark.internal.read;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.vantageknn.spark.internal.read.Inputs.KL;
import static org.vantageknn.spark.internal.read.Inputs.load;
import static org.vantageknn.spark.internal.read.Inputs.row;
import static org.vantageknn.spark.internal.read.Inputs.write;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.lifecycle.AfterContainer;
import net.jqwik.api.lifecycle.BeforeContainer;
import org.apache.commons.io.FileUtils;
import org.vantageknn.VantageException;
import org.vantageknn.spark.internal.read.Inputs.Loaded;

/** Whatever happened to a file, reading it ends in rows or in a refusal that names it. */
class DamagedFilesTest {
  private static final List<Map.Entry<String, byte[]>> FILES =
      List.copyOf(Writers.all(Writers.histograms(12, 4, 3)).entrySet());
  private static final List<String> SPLINTERS =
      List.of(
          "\"",
          "\n",
          "\r",
          ",",
          ";",
          "\t",
          " ",
          ":",
          "#",
          "%",
          "-",
          "e",
          "[",
          "]",
          "{",
          "}",
          "\0",
          "\377",
          "NaN",
          "99999",
          "99999999999999999999",
          "1e999");
  private static Path folder;

  @BeforeContainer
  static void createFolder() throws IOException {
    folder = Files.createTempDirectory("damaged");
  }

  @AfterContainer
  static void deleteFolder() throws IOException {
    FileUtils.deleteDirectory(folder.toFile());
  }

  @Property(tries = 24)
  void everyParserSurvives(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 6) int blows, @ForAll boolean skip) {
    Random random = new Random(seed);
    for (Map.Entry<String, byte[]> file : FILES) {
      Path path = write(folder, file.getKey(), damage(file.getValue(), blows, random));
      try {
        Loaded loaded = skip ? load(KL, path, "skip") : load(KL, path);
        assertThat(loaded.ids()).hasSize((int) loaded.summary().rows()).doesNotHaveDuplicates();
        assertThat(loaded.rows())
            .isNotEmpty()
            .allSatisfy(
                row ->
                    assertThat(row.stream().mapToDouble(value -> value).sum())
                        .isCloseTo(1, within(1e-4)));
      } catch (VantageException e) {
        assertThat(e.getMessage()).contains(path.toString()).doesNotContain("Exception", "\n");
      }
    }
  }

  static byte[] damage(byte[] bytes, int blows, Random random) {
    StringBuilder file = new StringBuilder(new String(bytes, ISO_8859_1));
    for (int blow = 0; blow < blows && file.length() > 0; blow++) {
      // Headers decide the most, so they are hit as often as all the rest.
      int at = random.nextInt(random.nextBoolean() ? Math.min(90, file.length()) : file.length());
      switch (random.nextInt(5)) {
        case 0 -> file.setLength(at);
        case 1 -> file.setCharAt(at, (char) random.nextInt(256));
        case 2 -> file.delete(at, at + 1 + random.nextInt(20));
        default -> file.insert(at, SPLINTERS.get(random.nextInt(SPLINTERS.size())));
      }
    }
    return file.toString().getBytes(ISO_8859_1);
  }
}
