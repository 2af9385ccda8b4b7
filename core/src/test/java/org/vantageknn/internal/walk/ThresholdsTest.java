package org.vantageknn.internal.walk;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vantageknn.Groups;
import org.vantageknn.Histograms;
import org.vantageknn.Side;
import org.vantageknn.internal.bound.Box;
import org.vantageknn.internal.collect.Acceptance;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.folder.Ids;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.shard.Segment;
import org.vantageknn.internal.shard.Shard;
import org.vantageknn.internal.shard.ShardWalk;
import org.vantageknn.internal.spi.Answers;
import org.vantageknn.internal.tree.Layout;
import org.vantageknn.internal.tree.PivotKind;
import org.vantageknn.internal.tree.TreeSpec;
import org.vantageknn.internal.tree.VpTree;

/**
 * Both sides of each size at which the engine changes what it does. {@code ListSizesTest} has those
 * of the bits in a posting.
 */
class ThresholdsTest {
  @ParameterizedTest
  @CsvSource({
    // Few rows.
    "kl,          FLAT,              512,  8,    0,  SCAN",
    "kl,          FLAT,              513,  8,    0,  BOXES",
    // Narrow rows.
    "kl,          TOPICS,            900,  16,   0,  BOXES",
    "kl,          TOPICS,            900,  17,   0,  PEAKS",
    "js,          TOPICS,            900,  16,   0,  BOXES",
    "lp:0.5,      TOPICS,            900,  17,   0,  BOXES",
    "wasserstein, TOPICS,            900,  16,   0,  BOXES",
    "wasserstein, TOPICS,            900,  17,   0,  BOXES",
    // Buckets large enough for tiles of peaks and for centres, and of more than one tile.
    "kl,          TOPICS,            900,  40,   31, BOXES",
    "kl,          TOPICS,            900,  40,   32, PEAKS",
    "kl,          TOPICS,            900,  40,   64, PEAKS",
    "kl,          TOPICS,            900,  40,   65, PEAKS",
    "kl,          FLAT,              900,  40,   31, BOXES",
    "kl,          FLAT,              900,  40,   32, CENTRES",
    // Wide enough for lists, and too wide for a tile.
    "js,          UNEVEN_BACKGROUND, 900,  199,  0,  PEAKS",
    "js,          UNEVEN_BACKGROUND, 900,  200,  0,  LISTS",
    "kl,          UNEVEN_BACKGROUND, 600,  1000, 64, PEAKS",
    "kl,          UNEVEN_BACKGROUND, 600,  1001, 64, BOXES",
    // The shortest and the longest stages.
    "kl,          FLAT,              600,  32,   0,  CENTRES",
    "kl,          FLAT,              600,  33,   0,  CENTRES",
    "hellinger,   FLAT,              600,  767,  0,  CENTRES",
    "hellinger,   FLAT,              600,  769,  0,  CENTRES",
    "kl,          FLAT,              70,   65536, 0, SCAN",
    "chi-square,  FLAT,              70,   65536, 0, SCAN",
    // One node of boxes, and a subtree that is too large to sweep on the way up.
    "kl,          FLAT,              1024, 4,    0,  BOXES",
    "kl,          FLAT,              1025, 4,    0,  BOXES",
    "wasserstein, FLAT,              9000, 4,    1,  BOXES"
  })
  void theChosenLayoutEqualsBruteForce(
      String distance, Histograms kind, int count, int dim, int bucketSize, Layout expected) {
    DistanceSpec spec = Forced.spec(distance, Side.LEFT);
    Rows rows = Forced.prepare(spec, kind.draw(count, dim, 1));
    VpTree tree = Forced.tree(spec, rows, bucketSize, null);
    assertThat(tree.plan().layout()).isEqualTo(expected);
    Forced.checkExact(distance, tree, rows, Forced.prepare(spec, kind.draw(4, dim, 2)), 10);
  }

  /**
   * Batches around the few queries of a tile of peaks, the groups of 32 and 64, and a full batch.
   */
  @ParameterizedTest
  @CsvSource({"PEAKS, 20", "CENTRES, 20", "BOXES, 20", "BOXES, 4"})
  void anyNumberOfQueriesEqualsBruteForce(Layout layout, int dim) {
    DistanceSpec spec = Forced.spec("kl", Side.LEFT);
    Rows rows = Forced.prepare(spec, Histograms.TOPICS.draw(200, dim, 1));
    Rows queries = Forced.prepare(spec, Histograms.TOPICS.draw(4097, dim, 2));
    double[][] distances = Forced.distances(spec, rows, queries);
    VpTree tree = Forced.tree(spec, rows, 16, layout);
    Walk reused = Walk.of(tree, PrunerSetting.EXACT, 3);
    int narrow = BatchWalk.NARROW_BATCH;
    for (int count : new int[] {1, 2, 3, 32, 33, 64, 65, narrow, narrow + 1, 4096, 4097, 5}) {
      Answers found = Walk.newAnswers(tree, count, 3);
      reused.search(queries.slice(0, count), Forced.ANY_DISTANCE, found);
      Forced.check(count + " queries", found, Arrays.copyOf(distances, count), 3, Acceptance.ALL);
    }
  }

  /**
   * Around the sorted arrays of 24 and 32, the plain scan at an eighth of the rows, and all rows.
   */
  @ParameterizedTest
  @ValueSource(ints = {24, 25, 32, 33, 99, 100, 799, 800, 801})
  void anyKEqualsBruteForce(int k) {
    DistanceSpec spec = Forced.spec("kl", Side.LEFT);
    Rows rows = Forced.prepare(spec, Histograms.FLAT.draw(800, 4, 1));
    Rows queries = Forced.prepare(spec, Histograms.FLAT.draw(5, 4, 2));
    VpTree tree = Forced.tree(spec, rows, 8, null);
    Forced.checkExact("k = " + k, tree, rows, queries, k);
    long evaluations = Forced.search(tree, PrunerSetting.EXACT, queries, k).evaluations(0);
    assertThat(evaluations == 800).isEqualTo(k >= 800 / BatchWalk.ROWS_PER_NEIGHBOR);
  }

  /** Around the 256 rows and the sixteenth of a shard up to which a group is searched apart. */
  @ParameterizedTest
  @CsvSource({"1000, 256", "1000, 257", "4800, 300", "4800, 301", "100, 6", "100, 7"})
  void aGroupOfAnySizeEqualsBruteForce(int count, int inGroup) {
    DistanceSpec spec = Forced.spec("kl", Side.LEFT);
    Rows rows = Forced.prepare(spec, Histograms.FLAT.draw(count, 4, 1));
    Ids ids = new Ids(false, LongStream.range(0, count).toArray(), new byte[0]);
    TreeSpec treeSpec = new TreeSpec(spec, PivotKind.CORNER, 0, 0);
    Segment base = Segment.base(treeSpec, ids, rows, groups(count, inGroup), false);
    // Up to three queries measure a small group's rows, and more have a tree built for them.
    for (int asked : new int[] {3, 4}) {
      Rows queries = Forced.prepare(spec, Histograms.FLAT.draw(asked, 4, 2));
      Answers found =
          new ShardWalk(new Shard(treeSpec, List.of(base)), PrunerSetting.EXACT, 3)
              .search(queries, Forced.ANY_DISTANCE, Groups.SAME, groups(asked, asked));
      double[][] distances = Forced.distances(spec, rows, queries);
      Forced.check(asked + " queries", found, distances, 3, (query, row) -> row < inGroup);
    }
  }

  /** Around the 256 bins up to which a shard's box is listed for the router. */
  @ParameterizedTest
  @ValueSource(ints = {256, 257})
  void aShardsBoxNeverRulesOutItsOwnRows(int dim) {
    DistanceSpec spec = Forced.spec("kl", Side.LEFT);
    Rows rows = Forced.prepare(spec, Histograms.FLAT.draw(3, dim, 1));
    Ids ids = new Ids(false, new long[] {0, 1, 2}, new byte[0]);
    Box box = Segment.flat(ids, rows, null, new int[0]).extent(spec);
    assertThat(box.dim()).isEqualTo(dim == 256 ? dim : 0);
    for (int j = 0; j < box.dim(); j++) {
      assertThat(rows.row(1)[j]).isBetween(box.low(j), box.high(j));
    }
  }

  private static Ids groups(int count, int inFirst) {
    Ids groups = new Ids(true);
    IntStream.range(0, count).forEach(row -> groups.add(row < inFirst ? "first" : "second"));
    return groups;
  }

  /**
   * Around the 256 bins and the quarter of them up to which rows are held dense, and the 8,192 rows
   * that may wait in lists for a tighter bound.
   */
  @ParameterizedTest
  @CsvSource({
    "600,  256, 3,   false",
    "600,  257, 3,  true",
    "600,  400, 99, true",
    "600, 400, 100, false",
    "8000, 300, 3, true",
    "9000, 300, 3,  true"
  })
  void sparseRowsOfAnySizeEqualBruteForce(int count, int dim, int filled, boolean heldSparse) {
    DistanceSpec spec = Forced.spec("total-variation", Side.LEFT);
    Random random = new Random(1);
    float[][] raw = new float[count][dim];
    for (float[] row : raw) {
      // All rows share a bin, so that no bound rules them out.
      row[0] = 100;
      random
          .ints(1, dim)
          .distinct()
          .limit(filled - 1)
          .forEach(j -> row[j] = 1 + random.nextFloat());
    }
    assertThat(spec.holdsSparse(dim, count, (long) count * filled)).isEqualTo(heldSparse);
    Rows rows = Forced.prepare(spec, raw).as(heldSparse);
    Forced.checkExact("sparse", Forced.tree(spec, rows, 0, null), rows, rows.slice(0, 3), 10);
  }

  /** Around the quarter of the bins that a screen takes, and the half and the 256 of a lump. */
  @ParameterizedTest
  @CsvSource({"kl, 40, 10", "js, 40, 20", "lp:0.5, 40, 20", "jeffreys, 600, 256"})
  void anyNumberOfPeaksEqualsBruteForce(String distance, int dim, int most) {
    DistanceSpec spec = Forced.spec(distance, Side.LEFT);
    Random random = new Random(1);
    float[][] raw = new float[300][dim];
    for (int i = 0; i < raw.length; i++) {
      Arrays.fill(raw[i], 1e-3f);
      int peaks = List.of(most, most + 1, 0, 1).get(i % 4);
      for (int bin : random.ints(0, dim).distinct().limit(peaks).toArray()) {
        raw[i][bin] = 0.01f + random.nextFloat();
      }
    }
    Rows all = Forced.prepare(spec, raw);
    Rows rows = all.slice(8, 300);
    Forced.checkExact(
        distance, Forced.tree(spec, rows, 8, Layout.BOXES), rows, all.slice(0, 12), 3);
  }
}
