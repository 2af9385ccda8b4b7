package org.vantageknn.internal.walk;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.vantageknn.Distance;
import org.vantageknn.Side;
import org.vantageknn.internal.collect.Acceptance;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.RowDistance;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.spi.Answers;
import org.vantageknn.internal.tree.Layout;
import org.vantageknn.internal.tree.PivotKind;
import org.vantageknn.internal.tree.TreeSpec;
import org.vantageknn.internal.tree.VpTree;

/** Trees in a layout of the test's choice, and brute force to check them by. */
public final class Forced {
  public static final IntToDoubleFunction ANY_DISTANCE = query -> Double.POSITIVE_INFINITY;

  private Forced() {}

  public static DistanceSpec spec(String distance, Side side) {
    return new DistanceSpec(Distance.named(distance), side, 1e-9);
  }

  public static Rows prepare(DistanceSpec spec, float[][] raw) {
    return spec.rules().prepareAll(raw, raw[0].length, "row");
  }

  /** With no layout, the one that the engine chooses. */
  public static VpTree tree(DistanceSpec spec, Rows rows, int bucketSize, Layout layout) {
    TreeSpec treeSpec = new TreeSpec(spec, PivotKind.CORNER, bucketSize, 0);
    return VpTree.build(treeSpec, rows, Threads.CALLER, layout);
  }

  public static Answers search(VpTree tree, PrunerSetting setting, Rows queries, int k) {
    Answers answers = Walk.newAnswers(tree, queries.count(), k);
    Walk.of(tree, setting, k).search(queries, ANY_DISTANCE, answers);
    return answers;
  }

  /** For each query, the distance of every row. {@code DistanceContractTest} checks such values. */
  public static double[][] distances(DistanceSpec spec, Rows rows, Rows queries) {
    RowDistance sparse = new RowDistance(spec);
    double[][] all = new double[queries.count()][rows.count()];
    for (int q = 0; q < all.length; q++) {
      float[] query = queries.row(q);
      for (int i = 0; i < rows.count(); i++) {
        all[q][i] =
            rows.isSparse()
                ? sparse.between(rows, i, queries, q)
                : spec.between(rows.row(i), query);
      }
    }
    return all;
  }

  /** The answers must be the nearest rows that qualify, with ties to the smaller position. */
  public static void check(
      String what, Answers found, double[][] distances, int k, Acceptance qualifies) {
    for (int q = 0; q < distances.length; q++) {
      int query = q;
      List<String> expected =
          IntStream.range(0, distances[q].length)
              .filter(row -> qualifies.accepts(query, row))
              .boxed()
              .sorted(Comparator.comparingDouble(row -> distances[query][row]))
              .limit(k)
              .map(row -> row + " at " + distances[query][row])
              .toList();
      assertThat(listed(found, q)).as("%s, query %d", what, q).isEqualTo(expected);
    }
  }

  public static void checkExact(String what, VpTree tree, Rows rows, Rows queries, int k) {
    Answers found = search(tree, PrunerSetting.EXACT, queries, k);
    check(what, found, distances(tree.distanceSpec(), rows, queries), k, Acceptance.ALL);
  }

  public static List<String> listed(Answers found, int query) {
    return IntStream.range(0, found.count(query))
        .mapToObj(rank -> found.position(query, rank) + " at " + found.distance(query, rank))
        .toList();
  }
}
