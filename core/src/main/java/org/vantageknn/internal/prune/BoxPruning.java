package org.vantageknn.internal.prune;

import java.util.Locale;

/**
 * Skips a subtree when its bounding box's key, times {@code stretch}, is beyond the radius. A
 * stretch of 1 is exact; a larger one bets that the rows lie well inside their box.
 */
public record BoxPruning(double stretch) implements Pruning {
  public static final BoxPruning EXACT = new BoxPruning(1);

  /** Brute force, which skips nothing. */
  public static final BoxPruning SCAN = new BoxPruning(0);

  /** The bound beyond which a box is skipped, given the one that exact search would use. */
  public double reach(double exactLimit) {
    return stretch == 0 ? Double.POSITIVE_INFINITY : exactLimit / stretch;
  }

  @Override
  public String name() {
    return isExact() ? "exact" : "boxes";
  }

  @Override
  public String describe() {
    return String.format(Locale.ROOT, "stretch %.4g", stretch);
  }

  @Override
  public boolean isExact() {
    return stretch <= 1;
  }
}
