package org.vantageknn.internal.tree;

import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.rows.Rows;

/** Chooses the pivots of a router's forks, by the same rules that split a tree. */
public final class PivotChooser {
  private final TreeSpec spec;
  private final Rows rows;
  private final SplittableRandom random;
  private final @Nullable BinCut corners;

  /** A pivot, and the share of the rows that belongs on its lower side. */
  public record Choice(Pivot pivot, double lowerShare) {}

  public PivotChooser(TreeSpec spec, Rows rows) {
    this.spec = spec;
    this.rows = rows;
    random = new SplittableRandom(spec.seed());
    corners =
        spec.pivots() == PivotKind.CORNER && !rows.isSparse()
            ? new BinCut(BinCut.points(spec.distanceSpec(), rows, rows.dim(), Threads.CALLER))
            : null;
  }

  /** Chooses for the rows {@code order[from]} up to {@code order[to]}. */
  public Choice choose(int[] order, int from, int to) {
    if (corners != null) {
      return corners.choose(order, from, to, random);
    }
    if (spec.pivots() == PivotKind.CORNER) {
      // No one bin tells much about where a sparse row's neighbours are.
      return new Choice(Pivot.corner(rows.dim()), 0.5);
    }
    PivotCut cut = new PivotCut(spec, rows);
    return new Choice(cut.choose(order, from, to, new PivotMeter(spec), random), 0.5);
  }
}
