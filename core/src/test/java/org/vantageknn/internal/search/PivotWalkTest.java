package org.vantageknn.internal.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.vantageknn.Distance;
import org.vantageknn.Histograms;
import org.vantageknn.Pruner;
import org.vantageknn.Reference;
import org.vantageknn.Side;
import org.vantageknn.internal.distance.Rows;
import org.vantageknn.internal.distance.Space;
import org.vantageknn.internal.prune.LinearPruning;
import org.vantageknn.internal.prune.PivotPruning;
import org.vantageknn.internal.prune.TriGenPruning;
import org.vantageknn.internal.tree.PivotKind;
import org.vantageknn.internal.tree.Splits;
import org.vantageknn.internal.tree.TreeSpec;
import org.vantageknn.internal.tree.VpTree;
import org.vantageknn.internal.trigen.Modifier;

/** Checks the walk against the paper's algorithm, written out plainly over the same tree. */
class PivotWalkTest {
  private static final int K = 10;
  private static final Space SPACE = new Space(Distance.named("kl"), Side.LEFT, 1e-9);

  static List<PivotPruning> prunings() {
    Modifier root = new Modifier(Modifier.Kind.POWER, 0, 0, 0.4);
    return List.of(
        LinearPruning.METRIC,
        new LinearPruning(Pruner.LINEAR, 0.1, 0.5),
        new LinearPruning(Pruner.HYBRID, 1.5, 0.7),
        new TriGenPruning(Pruner.TRIGEN0, root, 2, 0.9),
        new TriGenPruning(Pruner.TRIGEN1, root, 2, 0.9));
  }

  @ParameterizedTest
  @MethodSource("prunings")
  void visitsWhatThePaperVisits(PivotPruning pruning) {
    PivotKind pivots = pruning instanceof TriGenPruning ? PivotKind.SYMMETRISED : PivotKind.DATA;
    Rows rows = Rows.prepare(Histograms.FLAT.draw(3000, 8, 1), 8, SPACE.rules(), "row");
    Rows queries = Rows.prepare(Histograms.FLAT.draw(20, 8, 2), 8, SPACE.rules(), "query");
    VpTree tree = VpTree.build(new TreeSpec(SPACE, pivots, 20, 0), rows);
    Answers answers = TreeSearch.newAnswers(tree, queries.count(), K);
    TreeSearch.of(tree, pruning, K).search(queries, query -> Double.POSITIVE_INFINITY, answers);
    for (int q = 0; q < queries.count(); q++) {
      PlainWalk walk = new PlainWalk(tree, pruning, queries.row(q));
      walk.visit(tree.splits().root());
      assertThat(answers.evaluations(q)).isEqualTo(walk.evaluations);
      assertThat(answers.distance(q, K - 1)).isCloseTo(walk.kth(walk.distances), within(1e-6));
    }
  }

  private static final class PlainWalk {
    private final VpTree tree;
    private final PivotPruning pruning;
    private final float[] query;
    private final List<Double> distances = new ArrayList<>();
    private final List<Double> radii = new ArrayList<>();
    private long evaluations;

    PlainWalk(VpTree tree, PivotPruning pruning, float[] query) {
      this.tree = tree;
      this.pruning = pruning;
      this.query = query;
    }

    double kth(List<Double> values) {
      return values.stream().sorted().skip(K - 1).findFirst().orElse(Double.POSITIVE_INFINITY);
    }

    double toQuery(float[] row, boolean bothWays) {
      evaluations += bothWays ? 2 : 1;
      double forward = Reference.between("kl", row, query);
      return bothWays ? Math.min(forward, Reference.between("kl", query, row)) : forward;
    }

    double transform(double distance) {
      if (pruning instanceof TriGenPruning) {
        return Math.pow(Math.min(distance / 2, 1), 1 / 1.4);
      }
      return pruning.name().equals("hybrid") ? Math.sqrt(distance) : distance;
    }

    void visit(int node) {
      if (node < 0) {
        Rows bucket = tree.distinctRows(~node, ~node + 1);
        for (int i = 0; i < bucket.count(); i++) {
          distances.add(Reference.between("kl", bucket.row(i), query));
          radii.add(toQuery(bucket.row(i), pruning.name().equals("trigen0")));
        }
        return;
      }
      Splits splits = tree.splits();
      double toPivot =
          toQuery(splits.copyPivot(node, new float[8]), pruning instanceof TriGenPruning);
      boolean inside = toPivot <= splits.median(node);
      visit(inside ? splits.inner(node) : splits.outer(node));
      double alpha =
          pruning instanceof LinearPruning l ? (inside ? l.alphaLeft() : l.alphaRight()) : 1;
      double gap = Math.abs(transform(toPivot) - transform(splits.median(node)));
      if (transform(kth(radii)) >= alpha * gap) {
        visit(inside ? splits.outer(node) : splits.inner(node));
      }
    }
  }
}
