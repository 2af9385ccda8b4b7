package org.vantageknn.internal.walk;

import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.vantageknn.Pruner;
import org.vantageknn.internal.collect.Acceptance;
import org.vantageknn.internal.collect.Collector;
import org.vantageknn.internal.collect.Collectors;
import org.vantageknn.internal.distance.RowDistance;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.rows.RowsBuilder;
import org.vantageknn.internal.scan.Query;
import org.vantageknn.internal.scan.Scanner;
import org.vantageknn.internal.spi.Answers;
import org.vantageknn.internal.tree.PivotMeter;
import org.vantageknn.internal.tree.Splits;
import org.vantageknn.internal.tree.VpTree;

/** The paper's search: the query's own side first, then the other unless the pruner skips it. */
final class PivotWalk implements Walk {
  /** The slots of a batch of one query. */
  static final int[] ONE = {0};

  private final VpTree tree;
  private final Splits splits;
  private final PrunerSetting setting;
  private final Query query;
  private final Scanner scanner;
  private final Collectors collectors;
  private final @Nullable SymmetrisedRadius symmetrised;
  private final PivotMeter meter;
  private final RowsBuilder held;
  private final int pivotCost;
  private Rows row = Rows.NONE;
  private double lastKey;
  private double transformedRadius;

  PivotWalk(VpTree tree, PrunerSetting setting, int k) {
    this.tree = tree;
    this.setting = setting;
    splits = tree.splits();
    query = tree.newQuery(tree.distanceSpec());
    scanner = tree.tiles().scanner(1);
    RowDistance exact = new RowDistance(tree.distanceSpec());
    collectors = new Collectors(1, () -> new Collector(tree.rows(), tree.copies(), k, exact));
    symmetrised =
        setting.pruner() == Pruner.TRIGEN0 && !tree.distanceSpec().distance().isSymmetric()
            ? new SymmetrisedRadius(tree, scanner, collectors, k)
            : null;
    meter = new PivotMeter(tree.spec());
    held = new RowsBuilder(tree.dim(), tree.isSparse());
    pivotCost = tree.spec().pivots().evaluations(tree.distanceSpec());
  }

  @Override
  public void search(
      Rows queries, IntToDoubleFunction maxDistances, Acceptance acceptance, Answers answers) {
    for (int i = 0; i < queries.count(); i++) {
      row = held.clear().add(queries, i).view();
      collectors.start(row, 0, i, maxDistances.applyAsDouble(i), acceptance);
      query.set(row, 0);
      scanner.setQuery(0, query);
      if (symmetrised != null) {
        symmetrised.start(row);
      }
      lastKey = Double.NaN;
      visit(splits.root());
      collectors.finish(0, answers);
    }
  }

  private void visit(int reference) {
    if (reference < 0) {
      collectors.count(0, splits.size(~reference));
      if (symmetrised == null) {
        scanner.scan(~reference, ONE, 1, collectors);
      } else {
        symmetrised.scan(~reference);
      }
      return;
    }
    double distance = meter.fromPivot(splits.pivots(), reference, row, 0);
    collectors.count(0, pivotCost);
    double median = splits.median(reference);
    boolean inside = distance <= median;
    visit(inside ? splits.inner(reference) : splits.outer(reference));
    if (!skipsFarSide(distance, median)) {
      visit(inside ? splits.outer(reference) : splits.inner(reference));
    }
  }

  /** Nothing is skipped until there are k rows, so every query gets a full answer. */
  private boolean skipsFarSide(double distance, double median) {
    double key = symmetrised == null ? collectors.maxKey(0) : symmetrised.symmetrisedKey();
    if (key == Double.POSITIVE_INFINITY) {
      return false;
    }
    if (key != lastKey) {
      lastKey = key;
      transformedRadius = setting.transform(tree.distanceSpec().fromKey(key));
    }
    return setting.skipsFarSide(
        setting.transform(distance), setting.transform(median), transformedRadius);
  }
}
