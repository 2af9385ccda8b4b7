package org.vantageknn.spark.internal.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vantageknn.spark.internal.read.Inputs.load;
import static org.vantageknn.spark.internal.read.Inputs.refusal;
import static org.vantageknn.spark.internal.read.Inputs.row;
import static org.vantageknn.spark.internal.read.Inputs.write;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.vantageknn.spark.Cli;

/** A local path means what it means to the shell, and no entry of a folder is passed over. */
@EnabledOnOs(OS.LINUX)
class LocalNamesTest {
  private static final String GENERATE = "generate --rows 2 --dim 2 --output %s";

  @TempDir Path folder;

  private void shell(String script) throws Exception {
    assertThat(new ProcessBuilder("sh", "-ec", script).directory(folder.toFile()).start().waitFor())
        .isZero();
  }

  /** Java cannot spell a name in Latin-1 under a UTF-8 locale, nor under C. */
  @Test
  void aNameThatJavaCannotSpellIsNeitherDroppedNorReplaced() throws Exception {
    write(folder, "in/a.csv", "1,2\n");
    shell(
        "echo 3,4 > \"$(printf 'in/Z\\374rich.csv')\"; mkdir out; : > \"$(printf 'out/r\\351sum\\351')\"");
    for (String input : List.of("/in", "/in/*.csv", "/*/Z*")) {
      refusal(() -> load(folder + input)).hasMessageContainingAll("rich.csv", "LC_ALL");
    }
    assertThat(load(folder + "/in/a*").rows()).containsExactly(row(1, 2));

    Cli.run(GENERATE, folder + "/out").refused("exists already");
    Cli.run(GENERATE + " --overwrite", folder + "/out").refused("holds other files");
    Cli.run("build --data %s --distance kl --index %s", folder + "/in/a.csv", folder + "/out")
        .refused("never overwritten");
    // No encoding has half of a surrogate pair.
    Cli.run(GENERATE, folder + "/\uD800.csv").refused("LC_ALL");
    Cli.run(GENERATE, folder + "/\uFFFD.csv").refused("LC_ALL");
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("in", "out");
    assertThat(folder.resolve("out").toFile().list()).hasSize(1);
  }

  @Test
  void whatCannotBeOpenedIsRefusedIfItWouldBeRead() throws Exception {
    write(folder, "links/day1/a.csv", "1,2\n");
    write(folder, "files/day1/a.csv", "1,2\n");
    write(folder, "pipes/a.csv", "1,2\n");
    shell(
        """
        ln -s ../unmounted links/day2
        ln -s editor.lock links/day1/.#a.csv
        mkdir files/day2 out
        ln -s unmounted files/day2/a.csv
        ln -s unmounted out/a.csv
        mkfifo pipes/b.csv
        """);
    for (String input :
        List.of("/links", "/links/*", "/links/*/a.csv", "/files", "/files/*/a.csv")) {
      refusal(() -> load(folder + input))
          .hasMessageContainingAll("day2", "is a link to", "unmounted");
    }
    refusal(() -> load(folder + "/pipes")).hasMessageContaining("b.csv is a pipe");
    for (String input : List.of("/links/day1", "/links/*1/*", "/pipes/a*")) {
      assertThat(load(folder + input).rows()).containsExactly(row(1, 2));
    }
    Cli.run(GENERATE, folder + "/out").refused("exists already");
  }

  @Test
  void twoDotsAfterALinkLeadAboveItsTarget() throws Exception {
    write(folder, "in.csv", "9,9\n9,9\n");
    write(folder, "releases/in.csv", "1,2\n3,1\n");
    shell("mkdir releases/7; ln -s releases/7 current; ln -s unmounted gone");
    String above = folder + "/current/../";
    String relative = Path.of("").toAbsolutePath().relativize(folder) + "/current/../";
    for (String input :
        List.of(
            above + "in.csv", above + "*.csv", "file://" + above + "in.csv", relative + "in.csv")) {
      assertThat(load(input).rows()).containsExactly(row(1, 2), row(3, 1));
    }
    refusal(() -> load(folder + "/gone/../in.csv"))
        .hasMessageContaining("gone is a link to nothing");
    refusal(() -> load(folder + "/cur*/../in.csv")).hasMessageContaining("wildcard");

    Cli.run(
            "build --data %s --distance kl --index %s --report %s",
            above + "in.csv", above + "index", above + "index/../r.json")
        .succeeded();
    Cli.run(GENERATE, above + "out.csv").succeeded();
    Cli.run(
            "knn --data %s --distance kl --overwrite --output %s",
            folder + "/releases/in.csv", above + "in.csv")
        .refused("which this job uses");
    assertThat(folder.resolve("releases").toFile().list())
        .containsExactlyInAnyOrder("7", "in.csv", "index", "r.json", "out.csv");
  }

  @Test
  void aGlobTakesColonsAndAFolderWithBracketsInItsName() throws IOException {
    write(folder, "run [1]/03:00/a.csv", "1,2\n");
    write(folder, "run [1]/03:00/b 03:00.csv", "3,4\n");
    Files.createFile(folder.resolve("run [1]/log 03:00.txt"));
    String run = folder + "/run [1]/";
    for (String glob : List.of("*/*.csv", "03:*", "{03:00/a.csv,*/b*}", "03:00/[ab]*")) {
      assertThat(load(run + glob).rows()).containsExactly(row(1, 2), row(3, 4));
    }
    assertThat(load(folder + "/run \\[1\\]/*/a.csv").rows()).containsExactly(row(1, 2));
    refusal(() -> load(folder + "/absent/*")).hasMessageContaining("matches no file");
  }
}
