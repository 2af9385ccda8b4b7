package org.vantageknn.internal.search;

import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.distance.Rows;
import org.vantageknn.internal.filter.Scratch;
import org.vantageknn.internal.prune.PivotPruning;
import org.vantageknn.internal.tree.Splits;
import org.vantageknn.internal.tree.VpTree;

/** The paper's search: the query's own side first, then the other unless the pruner skips it. */
final class PivotWalk implements TreeSearch {
  private final VpTree tree;
  private final Splits splits;
  private final PivotPruning pruning;
  private final Collector collector;
  private final @Nullable SymmetrisedRadius symmetrised;
  private final float[] pivot;
  private final double[] terms;
  private final int pivotCost;
  private double radiusKey;
  private double radius;

  PivotWalk(VpTree tree, PivotPruning pruning, int k) {
    this.tree = tree;
    this.pruning = pruning;
    splits = tree.splits();
    Scratch scratch = new Scratch(tree.dim(), tree.largestBucket());
    collector = new Collector(tree, k, scratch);
    symmetrised =
        pruning.hasSymmetrisedRadius() && !tree.space().distance().isSymmetric()
            ? new SymmetrisedRadius(tree, k, collector, scratch)
            : null;
    pivot = new float[tree.dim()];
    terms = scratch.terms;
    pivotCost = tree.spec().pivots().evaluations(tree.space());
  }

  @Override
  public void search(Rows queries, IntToDoubleFunction limits, Answers answers) {
    for (int i = 0; i < queries.count(); i++) {
      collector.start(queries, i, limits.applyAsDouble(i));
      if (symmetrised != null) {
        symmetrised.start(queries, i);
      }
      radiusKey = Double.NaN;
      visit(splits.root());
      collector.finish(answers);
    }
  }

  private void visit(int reference) {
    if (reference < 0) {
      if (symmetrised == null) {
        collector.scan(~reference, collector);
      } else {
        symmetrised.scan(~reference);
      }
      return;
    }
    splits.copyPivot(reference, pivot);
    double distance =
        tree.spec().pivots().fromPivot(tree.space(), pivot, collector.query.row, terms);
    collector.count(pivotCost);
    double median = splits.median(reference);
    boolean inside = distance <= median;
    visit(inside ? splits.inner(reference) : splits.outer(reference));
    if (!skipsFarSide(distance, median)) {
      visit(inside ? splits.outer(reference) : splits.inner(reference));
    }
  }

  /** Nothing is skipped until there are k rows, so every query gets a full answer. */
  private boolean skipsFarSide(double distance, double median) {
    double key = symmetrised == null ? collector.radius() : symmetrised.key();
    if (key == Double.POSITIVE_INFINITY) {
      return false;
    }
    if (key != radiusKey) {
      radiusKey = key;
      radius = pruning.transform(tree.space().fromKey(key));
    }
    return pruning.skipsFarSide(pruning.transform(distance), pruning.transform(median), radius);
  }
}
