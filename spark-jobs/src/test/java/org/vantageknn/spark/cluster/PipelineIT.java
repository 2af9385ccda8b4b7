package org.vantageknn.spark.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vantageknn.spark.cluster.pipeline.TopicPipeline;

/** From raw text to neighbours in one Spark ML pipeline, which another process then loads. */
class PipelineIT {
  @ParameterizedTest
  @EnumSource
  void givesTheSameAfterBeingLoadedElsewhere(SparkHome spark, @TempDir Path temp) throws Exception {
    Random random = new Random(1);
    List<String> texts = new ArrayList<>();
    for (int i = 0; i < 60; i++) {
      String subject = i % 2 == 0 ? "cat" : "car";
      texts.add(
          subject
              + i
              + ","
              + random
                  .ints(20 + i, 0, 9)
                  .mapToObj(word -> subject + word)
                  .collect(Collectors.joining(" ")));
    }
    Files.write(temp.resolve("texts.csv"), texts);
    Submit.on(spark, temp).program(TopicPipeline.class, "fit").succeed();
    Submit.on(spark, temp).program(TopicPipeline.class, "load").succeed();
    assertThat(Files.readAllLines(temp.resolve("load.txt")))
        .isEqualTo(Files.readAllLines(temp.resolve("fit.txt")))
        .hasSize(180)
        .allMatch(line -> line.matches("(cat|car)\\d+ \\1\\d+ .*"));
  }
}
