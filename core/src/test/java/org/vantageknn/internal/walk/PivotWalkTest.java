package org.vantageknn.internal.walk;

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
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.spi.Answers;
import org.vantageknn.internal.tree.PivotKind;
import org.vantageknn.internal.tree.Splits;
import org.vantageknn.internal.tree.TreeSpec;
import org.vantageknn.internal.tree.VpTree;
import org.vantageknn.internal.trigen.Modifier;

/** Checks the walk against the paper's algorithm, written out plainly over the same tree. */
class PivotWalkTest {
  private static final int K = 10;
  private static final DistanceSpec DISTANCE_SPEC =
      new DistanceSpec(Distance.named("kl"), Side.LEFT, 1e-9);

  static List<PrunerSetting> settings() {
    Modifier root = new Modifier(0, 0, 0.4);
    return List.of(
        PrunerSetting.linear(Pruner.METRIC, 1, 1),
        PrunerSetting.linear(Pruner.LINEAR, 0.1, 0.5),
        PrunerSetting.linear(Pruner.HYBRID, 1.5, 0.7),
        PrunerSetting.triGen(Pruner.TRIGEN0, root, 2, 0.9),
        PrunerSetting.triGen(Pruner.TRIGEN1, root, 2, 0.9));
  }

  @ParameterizedTest
  @MethodSource("settings")
  void visitsWhatThePaperVisits(PrunerSetting setting) {
    PivotKind pivots = setting.triGen() != null ? PivotKind.SYMMETRISED : PivotKind.DATA;
    Rows rows = DISTANCE_SPEC.rules().prepareAll(Histograms.FLAT.draw(3000, 8, 1), 8, "row");
    Rows queries = DISTANCE_SPEC.rules().prepareAll(Histograms.FLAT.draw(20, 8, 2), 8, "query");
    VpTree tree = VpTree.build(new TreeSpec(DISTANCE_SPEC, pivots, 20, 0), rows);
    Answers answers = Walk.newAnswers(tree, queries.count(), K);
    Walk.of(tree, setting, K).search(queries, query -> Double.POSITIVE_INFINITY, answers);
    for (int q = 0; q < queries.count(); q++) {
      PlainWalk walk = new PlainWalk(tree, setting, queries.row(q));
      walk.visit(tree.splits().root());
      assertThat(answers.evaluations(q)).isEqualTo(walk.evaluations);
      assertThat(answers.distance(q, K - 1)).isCloseTo(walk.kth(walk.distances), within(1e-6));
    }
  }

  private static final class PlainWalk {
    private final VpTree tree;
    private final PrunerSetting setting;
    private final float[] query;
    private final List<Double> distances = new ArrayList<>();
    private final List<Double> radii = new ArrayList<>();
    private long evaluations;

    PlainWalk(VpTree tree, PrunerSetting setting, float[] query) {
      this.tree = tree;
      this.setting = setting;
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
      if (setting.triGen() != null) {
        return Math.pow(Math.min(distance / 2, 1), 1 / 1.4);
      }
      return setting.name().equals("hybrid") ? Math.sqrt(distance) : distance;
    }

    void visit(int node) {
      if (node < 0) {
        Rows bucket = tree.distinctRows(tree.splits().start(~node), tree.splits().start(~node + 1));
        for (int i = 0; i < bucket.count(); i++) {
          distances.add(Reference.between("kl", bucket.row(i), query));
          radii.add(toQuery(bucket.row(i), setting.name().equals("trigen0")));
        }
        return;
      }
      Splits splits = tree.splits();
      double toPivot = toQuery(splits.pivots().copy(node, new float[8]), setting.triGen() != null);
      boolean inside = toPivot <= splits.median(node);
      visit(inside ? splits.inner(node) : splits.outer(node));
      double alpha = inside ? setting.alphaLeft() : setting.alphaRight();
      double gap = Math.abs(transform(toPivot) - transform(splits.median(node)));
      if (transform(kth(radii)) >= alpha * gap) {
        visit(inside ? splits.outer(node) : splits.inner(node));
      }
    }
  }
}
