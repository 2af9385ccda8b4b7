package org.vantageknn.internal.prune;

import java.util.Locale;
import org.vantageknn.Pruner;
import org.vantageknn.internal.trigen.Modifier;

/**
 * The plain triangle inequality on f(min(d / dMax, 1)), with f learned so that the share {@code
 * accuracy} of sampled triplets satisfies it.
 */
public record TriGenPruning(Pruner pruner, Modifier modifier, double dMax, double accuracy)
    implements PivotPruning {
  @Override
  public double transform(double distance) {
    return modifier.apply(distance < dMax ? distance / dMax : 1);
  }

  @Override
  public boolean skipsFarSide(double toPivot, double median, double radius) {
    return radius < Math.abs(toPivot - median);
  }

  @Override
  public boolean hasSymmetrisedRadius() {
    return pruner == Pruner.TRIGEN0;
  }

  @Override
  public String name() {
    return pruner.name().toLowerCase(Locale.ROOT);
  }

  @Override
  public String describe() {
    String base =
        modifier.kind() == Modifier.Kind.POWER
            ? "power"
            : String.format(Locale.ROOT, "RBQ(%.2f, %.2f)", modifier.a(), modifier.b());
    return String.format(
        Locale.ROOT, "accuracy %.4g, %s with weight %.4g", accuracy, base, modifier.weight());
  }
}
