package org.vantageknn.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vantageknn.Histograms;
import org.vantageknn.Side;
import org.vantageknn.internal.collect.Acceptance;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.spi.Answers;
import org.vantageknn.internal.tree.Layout;
import org.vantageknn.internal.tree.VpTree;
import org.vantageknn.internal.walk.Forced;
import org.vantageknn.internal.walk.Walk;

/** A search may change from plain to SIMD code at any moment. */
class KernelSwitchTest {
  @ParameterizedTest
  @CsvSource({
    "kl, BOXES",
    "kl, PEAKS",
    "kl, CENTRES",
    "kl, LISTS",
    "js, BOXES",
    "jeffreys, BOXES",
    "lp:0.5, BOXES",
    "lp:0.7, CENTRES",
    "bray-curtis, BOXES"
  })
  void neitherAnswersNorWorkDependOnWhenTheKernelsChange(String distance, Layout layout) {
    DistanceSpec spec = Forced.spec(distance, Side.LEFT);
    Rows queries = Forced.prepare(spec, Histograms.TOPICS.draw(40, 37, 2));
    VpTree tree =
        Forced.tree(spec, Forced.prepare(spec, Histograms.TOPICS.draw(3000, 37, 1)), 0, layout);
    PrunerSetting setting = PrunerSetting.boxes(2);
    Answers steady = Forced.search(tree, setting, queries, 5);
    Answers changing = Walk.newAnswers(tree, queries.count(), 5);
    Random random = new Random(1);
    Acceptance switchesAtEachRow =
        (query, position) -> {
          for (Kernel kernel : Kernel.values()) {
            kernel.switchTo(random.nextBoolean() ? KernelChoice.PLAIN : KernelChoice.INITIAL);
          }
          return true;
        };
    try {
      Walk.of(tree, setting, 5).search(queries, Forced.ANY_DISTANCE, switchesAtEachRow, changing);
    } finally {
      Arrays.stream(Kernel.values()).forEach(kernel -> kernel.switchTo(KernelChoice.INITIAL));
    }
    assertThat(changing).usingRecursiveComparison().isEqualTo(steady);
  }
}
