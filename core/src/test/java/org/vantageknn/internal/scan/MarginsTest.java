package org.vantageknn.internal.scan;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vantageknn.Histograms;
import org.vantageknn.Reference;
import org.vantageknn.Side;
import org.vantageknn.internal.bound.BoxBounds;
import org.vantageknn.internal.collect.Candidates;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.kernel.Tile;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.tree.Layout;
import org.vantageknn.internal.tree.VpTree;
import org.vantageknn.internal.walk.Forced;

/**
 * Puts each row exactly on the radius, alone in its box and its tile, where no other row can hide a
 * margin that is too small.
 */
class MarginsTest {
  private static final int[] SLOT = {0};

  static List<String> distances() {
    return Reference.DISTANCES;
  }

  @ParameterizedTest
  @MethodSource("distances")
  void aRowOnTheRadiusPassesItsBoxAndItsTile(String name) {
    check(name, Histograms.values(), 3, 19, 67);
  }

  /** Small enough for a width that the JVM must emulate. */
  @Tag("every-width")
  @ParameterizedTest
  @ValueSource(strings = {"kl", "js", "jeffreys", "total-variation", "lp:0.25", "lp:0.7"})
  void theMarginsHoldAtThisVectorWidth(String name) {
    check(name, new Histograms[] {Histograms.TOPICS}, 19);
  }

  private static void check(String name, Histograms[] kinds, int... dims) {
    Random random = new Random(Long.getLong("test.seed", 0) + name.hashCode());
    for (Histograms kind : kinds) {
      for (int dim : dims) {
        DistanceSpec spec = Forced.spec(name, Side.values()[random.nextInt(2)]);
        Rows rows = Forced.prepare(spec, kind.draw(12, dim, random.nextLong()));
        check(Forced.tree(spec, rows, 1, Layout.BOXES));
        check(Forced.tree(spec, rows, 1, Layout.PEAKS));
      }
    }
  }

  private static void check(VpTree tree) {
    DistanceSpec spec = tree.distanceSpec();
    Rows rows = tree.distinctRows(0, tree.splits().buckets());
    Scanner scanner = tree.tiles().scanner(1);
    BoxBounds boxes = tree.boxTree().boxes().bounds(1);
    Query query = tree.newQuery(spec);
    float[] bounds = new float[Tile.ROWS];
    for (int q = 0; q < rows.count(); q++) {
      query.set(rows, q);
      scanner.setQuery(0, query);
      boxes.setQuery(0, query);
      boxes.bound(tree.boxTree().root(), 0, bounds);
      for (int i = 0; i < rows.count(); i++) {
        double distance = spec.between(rows.row(i), rows.row(q));
        OnTheRadius row = new OnTheRadius(spec, distance, new ArrayList<>());
        assertThat(bounds[i]).isLessThanOrEqualTo(boxes.limit(0, row.maxKey(0)));
        scanner.scan(i, SLOT, 1, row);
        assertThat(row.passed()).containsExactly(i);
      }
    }
  }

  private record OnTheRadius(DistanceSpec spec, double distance, List<Integer> passed)
      implements Candidates {
    @Override
    public double maxKey(int query) {
      return spec.maxKey(distance);
    }

    @Override
    public void offer(int query, int row, double lower, double upper) {
      assertThat(lower).isLessThanOrEqualTo(maxKey(query));
      assertThat(upper * (1 + 1e-10)).isGreaterThanOrEqualTo(spec.binwise().toKey(distance));
      passed.add(row);
    }

    @Override
    public void rescore(int query, int row) {
      passed.add(row);
    }
  }
}
