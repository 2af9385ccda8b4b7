package org.vantageknn.internal.prune;

import java.util.Locale;
import org.vantageknn.Pruner;

/** The metric, linear and hybrid pruners: the far side is skipped when r &lt; α·|t − R|. */
public record LinearPruning(Pruner pruner, double alphaLeft, double alphaRight)
    implements PivotPruning {
  public static final LinearPruning METRIC = new LinearPruning(Pruner.METRIC, 1, 1);

  @Override
  public double transform(double distance) {
    return pruner == Pruner.HYBRID ? Math.sqrt(distance) : distance;
  }

  @Override
  public boolean skipsFarSide(double toPivot, double median, double radius) {
    return radius < (toPivot <= median ? alphaLeft : alphaRight) * Math.abs(toPivot - median);
  }

  @Override
  public String name() {
    return pruner.name().toLowerCase(Locale.ROOT);
  }

  @Override
  public String describe() {
    return String.format(Locale.ROOT, "alpha %.4g left, %.4g right", alphaLeft, alphaRight);
  }
}
