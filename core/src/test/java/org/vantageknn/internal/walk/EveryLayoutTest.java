package org.vantageknn.internal.walk;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.vantageknn.Groups;
import org.vantageknn.Histograms;
import org.vantageknn.Reference;
import org.vantageknn.Side;
import org.vantageknn.internal.collect.Acceptance;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.Form;
import org.vantageknn.internal.folder.Ids;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.rows.RowsBuilder;
import org.vantageknn.internal.shard.Segment;
import org.vantageknn.internal.shard.Shard;
import org.vantageknn.internal.shard.ShardWalk;
import org.vantageknn.internal.spi.Answers;
import org.vantageknn.internal.tree.Layout;
import org.vantageknn.internal.tree.VpTree;

/**
 * Forces every layout under every distance and side, and checks it against brute force in a shard
 * that has groups and pending deletes, with and without a radius.
 */
class EveryLayoutTest {
  private static final int ROWS = 500;
  private static final int QUERIES = 9;
  private static final int GROUPS = 3;

  static Stream<Arguments> distancesAndSides() {
    return Reference.DISTANCES.stream()
        .flatMap(name -> Arrays.stream(Side.values()).map(side -> Arguments.of(name, side)));
  }

  @ParameterizedTest
  @MethodSource("distancesAndSides")
  void everyLayoutEqualsBruteForce(String distance, Side side) {
    Random random = new Random(Long.getLong("test.seed", 0) + distance.hashCode() + side.ordinal());
    DistanceSpec spec = Forced.spec(distance, side);
    Set<Layout> seen = EnumSet.noneOf(Layout.class);
    for (Histograms kind : Histograms.values()) {
      int dim = List.of(5, 16, 17, 40, 70).get(random.nextInt(5));
      Rows rows = Forced.prepare(spec, kind.draw(ROWS, dim, random.nextLong()));
      float[][] raw = kind.draw(QUERIES, dim, random.nextLong());
      raw[0] = Histograms.SPREAD.draw(1, dim, random.nextLong())[0];
      raw[1] = Histograms.COUNTS.draw(1, dim, random.nextLong())[0];
      Rows queries =
          new RowsBuilder(dim, false).addAll(Forced.prepare(spec, raw)).add(rows, 7).build();
      seen.addAll(checkLayouts(spec, rows, queries, random, kind + " of " + dim + " bins"));
      if (kind == Histograms.COUNTS || kind == Histograms.TOPICS) {
        seen.addAll(checkLayouts(spec, rows.as(true), queries.as(true), random, "sparse " + kind));
      }
    }
    assertThat(seen).contains(Layout.SCAN, Layout.BOXES, Layout.CENTRES);
    assertThat(seen.contains(Layout.LISTS)).isEqualTo(!distance.equals("wasserstein"));
    assertThat(seen.contains(Layout.PEAKS))
        .isEqualTo(
            spec.form() instanceof Form.Product || distance.matches("js.*|chi-square|jeffreys"));
  }

  private static Set<Layout> checkLayouts(
      DistanceSpec spec, Rows rows, Rows queries, Random random, String data) {
    double[][] distances = Forced.distances(spec, rows, queries);
    Set<Layout> seen = EnumSet.noneOf(Layout.class);
    for (Layout layout : Layout.values()) {
      // Buckets of 3 make a tree of three levels, and those of 150 have three tiles.
      int bucketSize = List.of(0, 3, 20, 150).get(random.nextInt(4));
      VpTree tree = Forced.tree(spec, rows, bucketSize, layout);
      if (tree.plan().layout() == layout) {
        seen.add(layout);
        String what = "%s in %s, buckets of %d".formatted(data, layout, bucketSize);
        int k = List.of(1, 4, 10, 40).get(random.nextInt(4));
        Answers found = Forced.search(tree, PrunerSetting.EXACT, queries, k);
        Forced.check(what, found, distances, k, Acceptance.ALL);
        checkShard(what, tree, queries, distances, k, random);
      }
    }
    return seen;
  }

  private static void checkShard(
      String what, VpTree tree, Rows queries, double[][] distances, int k, Random random) {
    int[] removed = IntStream.range(0, ROWS).filter(row -> random.nextInt(5) == 0).toArray();
    int[] kept =
        IntStream.range(0, ROWS).filter(row -> Arrays.binarySearch(removed, row) < 0).toArray();
    Ids ids = new Ids(false, LongStream.range(0, ROWS).toArray(), new byte[0]);
    Segment bare = Segment.flat(ids, tree.distinctRows(0, 0), groups(ROWS), new int[0]);
    Shard shard =
        new Shard(
            tree.spec(),
            List.of(
                new Segment(bare.keys(), bare.groups(), tree, null),
                Segment.flat(new Ids(false), Rows.NONE, null, removed)));
    double[][] left = new double[queries.count()][];
    Arrays.setAll(left, q -> Arrays.stream(kept).mapToDouble(row -> distances[q][row]).toArray());
    // Each radius is some row's very distance, which must count.
    double[] radii = new double[queries.count()];
    Arrays.setAll(radii, q -> Arrays.stream(left[q]).sorted().toArray()[random.nextInt(2 * k)]);
    for (Groups allowed : List.of(Groups.ALL, Groups.OTHER)) {
      Answers found =
          new ShardWalk(shard, PrunerSetting.EXACT, k)
              .search(queries, q -> radii[q], allowed, groups(queries.count()));
      Forced.check(
          what + ", groups " + allowed,
          found,
          left,
          k,
          (q, row) ->
              left[q][row] <= radii[q]
                  && (allowed == Groups.ALL || kept[row] % GROUPS != q % GROUPS));
    }
  }

  private static Ids groups(int count) {
    Ids groups = new Ids(true);
    IntStream.range(0, count).forEach(row -> groups.add("g" + row % GROUPS));
    return groups;
  }
}
