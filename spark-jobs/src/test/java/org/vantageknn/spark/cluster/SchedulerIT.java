package org.vantageknn.spark.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * Jobs as cron or a container starts them. The names are in scripts, as the JVM that runs the tests
 * may itself be unable to spell them.
 */
@EnabledOnOs(OS.LINUX)
class SchedulerIT {
  /** Under l2, with the rows on a line, so that the distances can be seen at a glance. */
  private static final String NIGHT =
      """
      umask 077
      mkdir -p 'dépôt/données' && cd 'dépôt'
      header='clé,région,été,hiver'
      printf '%s\\n' "$header" 'Zoë,Genève,1,0' 'José,Genève,2,0' 'Åsa,東京,3,0' > données/Zürich.csv
      printf '%s\\n' "$header" 'Noël,Genève,8,0' > données/plain.csv
      printf '%s\\n' "$header" 'Inès,Genève,4,0' 'Søren,東京,5,0' > año.csv
      printf '%s\\n' "$header" 'decoy,Genève,4,0' > auto.csv
      printf '%s\\n' 'clé' 'José' > effacés.csv
      printf '%s\\n' 'id-column=clé' > réglages
      run() { "$VANTAGE" "$@" --index índice --config réglages; }

      run build --data données --distance l2 --group-column région
      run append --data año.csv --group-column région --delete-ids effacés.csv
      run query --queries año.csv --group-column région --groups same -k 2 --output 東京.csv --report résumé.json
      run clean --older-than-hours 0
      cat 東京.csv
      printf '%s\\n' * | LC_ALL=C sort
      find . -perm /077
      """;

  @TempDir Path temp;

  /**
   * Runs a script in a folder of its own, with no variables but those that say where things are.
   */
  private Job start(String script, String... prefix) throws IOException {
    Path folder = Files.createTempDirectory(temp, "job");
    Files.writeString(folder.resolve("script"), script);
    return Job.start(
        List.of(
            "sh",
            "-c",
            "exec env -i \"$@\" " + String.join(" ", prefix) + " bash -e script",
            "sh",
            "VANTAGE=" + Submit.ROOT.resolve("submit-scripts/vantage"),
            "VANTAGE_JAR=" + Submit.JOB_JAR,
            "JAVA_HOME=" + System.getProperty("java.home"),
            "SPARK_HOME=" + SparkHome.SPARK_4.path(),
            "SPARK_SUBMIT_OPTS=" + Submit.QUICK_JVM),
        Map.of(),
        folder);
  }

  @Test
  void aNightWithoutAnEnvironmentGivesWhatAShellGives() throws Exception {
    try (Job bare = start(NIGHT);
        Job shell = start(NIGHT, "LANG=C.UTF-8", "HOME=$PWD", "PATH=\"$PATH\"")) {
      assertThat(bare.succeed().out())
          .isEqualTo(shell.succeed().out())
          .isEqualTo(
              """
              query_id,rank,neighbor_id,distance
              Inès,1,Inès,0.0
              Inès,2,Zoë,3.0
              Søren,1,Søren,0.0
              Søren,2,Åsa,2.0
              auto.csv
              año.csv
              données
              effacés.csv
              réglages
              résumé.json
              índice
              東京.csv
              """);
    }
  }

  @Test
  void aUserWithoutANameWritesParquetUnderTheUmask() throws Exception {
    String nameless = "unshare --user --map-user=54321 --map-group=54321";
    Job.Result trial = start("! id -un", nameless).await();
    assumeTrue(trial.status() == 0 || System.getenv("CI") != null, trial.err());
    // With --jars, spark-submit itself asks Hadoop who the user is.
    String script =
        """
        umask 027
        "$VANTAGE" generate --rows 2 --dim 2 --output new/rows --jars "$VANTAGE_JAR"
        stat -c %a new new/rows new/rows/*.parquet | uniq
        """;
    assertThat(start(script, nameless).succeed().out()).isEqualTo("750\n640\n");
  }

  @Test
  void withoutTheLauncherANameThatLostItsAccentsIsRefused() throws Exception {
    String script =
        """
        submit() {
          "${VANTAGE%/*}/lib/submit-from-jars" --class org.vantageknn.spark.internal.cli.Main \\
            "$VANTAGE_JAR" "$@" 2>&1 || echo "status $?"
        }
        submit info --data año.csv
        submit knn --data 'part-??.csv' --distance kl --output 東京.csv
        """;
    assertThat(start(script, "LC_ALL=C", "SPARK_LOCAL_IP=127.0.0.1").succeed().out())
        .containsSubsequence(
            "'a??o.csv'", "LC_ALL", "status 2", "'??????.csv'", "LC_ALL", "status 2");
  }
}
