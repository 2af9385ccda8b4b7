package org.vantageknn.internal.route;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vantageknn.Distance;
import org.vantageknn.Side;
import org.vantageknn.internal.bound.Box;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.RowRules;
import org.vantageknn.internal.folder.Ids;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.rows.RowsBuilder;
import org.vantageknn.internal.rows.SparseRow;
import org.vantageknn.internal.shard.Segment;
import org.vantageknn.internal.tree.PivotKind;
import org.vantageknn.internal.tree.TreeSpec;

class SparseRoutingTest {
  private static final int DIM = RowRules.MAX_SPARSE_BINS;

  @ParameterizedTest
  @EnumSource
  void shardsAreLevelAndEveryOtherOneWithRowsIsSearched(PivotKind pivots) {
    DistanceSpec distanceSpec = new DistanceSpec(Distance.named("kl"), Side.LEFT, 1e-9, 0.01);
    TreeSpec spec = new TreeSpec(distanceSpec, pivots, 0, 0);
    Random random = new Random(1);
    RowsBuilder builder = new RowsBuilder(DIM, true);
    for (int i = 0; i < 3500; i++) {
      SparseRow row = new SparseRow();
      random.ints(0, 50).distinct().limit(5).forEach(j -> row.add(j << 18, 1 + random.nextFloat()));
      distanceSpec.rules().prepare(row, builder);
    }
    Rows rows = builder.build();
    Router router = Router.learn(spec, rows, null, 7);
    int[] sizes = new int[7];
    IntStream.range(0, rows.count()).forEach(i -> sizes[router.home(rows, i, random.nextLong())]++);
    assertThat(IntStream.of(sizes)).allMatch(size -> size > 400 && size < 600);

    Box box =
        Segment.base(
                spec,
                new Ids(false, LongStream.range(0, rows.count()).toArray(), new byte[0]),
                rows,
                null,
                false)
            .extent(distanceSpec);
    assertThat(box.edges()).isEmpty();
    List<Box> extents = List.of(box, box, new Box(1), box, box, box, box);
    ShardFinder finder = new ShardFinder(router, extents, PrunerSetting.EXACT);
    assertThat(IntStream.range(0, finder.find(rows, 0, 4, 0.1)).map(finder::shard))
        .containsExactlyInAnyOrder(0, 1, 3, 5, 6);
  }
}
