package org.vantageknn.internal.walk;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.vantageknn.Histograms;
import org.vantageknn.Side;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.folder.Ids;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.shard.Segment;
import org.vantageknn.internal.spi.Answers;
import org.vantageknn.internal.tree.Layout;
import org.vantageknn.internal.tree.PivotKind;
import org.vantageknn.internal.tree.TreeSpec;
import org.vantageknn.internal.tree.VpTree;

/** Approximate search in each layout, and what its answers must not depend on. */
class ApproximateSearchTest {
  private static final int K = 5;
  private static final DistanceSpec KL = Forced.spec("kl", Side.LEFT);
  private static final Rows ROWS = Forced.prepare(KL, Histograms.TOPICS.draw(20_000, 60, 1));
  private static final Rows QUERIES = Forced.prepare(KL, Histograms.TOPICS.draw(150, 60, 2));

  private static byte[] bytes(VpTree tree) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Ids ids = new Ids(false, LongStream.range(0, tree.size()).toArray(), new byte[0]);
    new Segment(new Segment.Keys(ids, new int[0]), null, tree, null).write(out);
    return out.toByteArray();
  }

  @ParameterizedTest
  @EnumSource(names = {"BOXES", "PEAKS", "CENTRES", "LISTS"})
  void aStretchTradesRecallForWorkAloneInABatchAndAfterLoading(Layout layout) throws IOException {
    VpTree tree = Forced.tree(KL, ROWS, 0, layout);
    PrunerSetting setting = PrunerSetting.boxes(6);
    Answers exact = Forced.search(tree, PrunerSetting.EXACT, QUERIES, K);
    Answers found = Forced.search(tree, setting, QUERIES, K);
    byte[] file = bytes(tree);
    VpTree loaded = Segment.read(tree.spec(), new ByteArrayInputStream(file), file.length).tree();

    assertThat(loaded.plan().layout()).isEqualTo(layout);
    int hits = 0;
    for (int q = 0; q < QUERIES.count(); q++) {
      List<String> own = Forced.listed(found, q);
      hits += (int) own.stream().filter(Forced.listed(exact, q)::contains).count();
      Answers alone = Forced.search(loaded, setting, QUERIES.slice(q, q + 1), K);
      assertThat(Forced.listed(alone, 0)).hasSize(K).isEqualTo(own);
      assertThat(alone.evaluations(0)).isEqualTo(found.evaluations(q));
    }
    assertThat(hits).isBetween(K * QUERIES.count() / 5, K * QUERIES.count() - 1);
    assertThat(Arrays.stream(found.evaluations()).sum())
        .isLessThan(Arrays.stream(exact.evaluations()).sum());
  }

  @ParameterizedTest
  @EnumSource
  void theLargestStretchFindsKRowsWhereFewMayBeAccepted(Layout layout) {
    VpTree tree = Forced.tree(KL, ROWS, 0, layout);
    Answers found = Walk.newAnswers(tree, QUERIES.count(), K);
    Walk.of(tree, PrunerSetting.boxes(4097), K)
        .search(QUERIES, Forced.ANY_DISTANCE, (query, position) -> position % 4000 == 0, found);
    assertThat(found.counts()).containsOnly(K);
    assertThat(found.positions()).containsOnly(0, 4000, 8000, 12_000, 16_000);
  }

  @ParameterizedTest
  @CsvSource({"TOPICS, 60, CORNER", "FLAT, 60, CORNER", "FLAT, 6, CORNER", "FLAT, 6, DATA"})
  void anyNumberOfThreadsBuildsTheSameTree(Histograms kind, int dim, PivotKind pivots)
      throws IOException {
    Rows rows = Forced.prepare(KL, kind.draw(40_000, dim, 3));
    TreeSpec spec = new TreeSpec(KL, pivots, 0, 5);
    assertThat(bytes(VpTree.build(spec, rows, new Threads(3), null)))
        .isEqualTo(bytes(VpTree.build(spec, rows)));
  }
}
