package org.vantageknn.internal.prune;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.vantageknn.Pruner;
import org.vantageknn.internal.trigen.Modifier;

/**
 * A pruner and its parameters: all that a search needs in order to decide what to skip.
 *
 * <p>{@link Pruner#AUTO} prunes by boxes. It skips a box whose bound, times {@code stretch}, is
 * beyond the radius. A stretch of 1 is exact, and a larger one bets that rows lie well inside their
 * box. Under ranked centres and inverted lists it sets how many buckets are scanned. The others are
 * the paper's. They skip the far side of a pivot when f(radius) &lt; α·|f(d) − f(median)|, where d
 * is the query's distance to the pivot and f is {@link #transform}.
 */
public record PrunerSetting(
    Pruner pruner, double stretch, double alphaLeft, double alphaRight, @Nullable TriGenFit triGen)
    implements Serializable {
  public static final PrunerSetting EXACT = boxes(1);

  /** Brute force, which skips nothing. */
  public static final PrunerSetting SCAN = boxes(0);

  /** f(d) = modifier(min(d / dMax, 1)), under which that share of sampled triplets is metric. */
  public record TriGenFit(Modifier modifier, double dMax, double accuracy)
      implements Serializable {}

  public static PrunerSetting boxes(double stretch) {
    return new PrunerSetting(Pruner.AUTO, stretch, 1, 1, null);
  }

  /** A setting of the metric, linear or hybrid pruner. */
  public static PrunerSetting linear(Pruner pruner, double alphaLeft, double alphaRight) {
    return new PrunerSetting(pruner, 1, alphaLeft, alphaRight, null);
  }

  public static PrunerSetting triGen(Pruner pruner, Modifier f, double dMax, double accuracy) {
    return new PrunerSetting(pruner, 1, 1, 1, new TriGenFit(f, dMax, accuracy));
  }

  public boolean usesBoxes() {
    return pruner == Pruner.AUTO;
  }

  /** Whether the search is sure to find the true neighbours. */
  public boolean isExact() {
    return usesBoxes() && stretch <= 1;
  }

  /** The bound above which a box is skipped, given the one that exact search would use. */
  public double boxLimit(double exactLimit) {
    return stretch == 0 ? Double.POSITIVE_INFINITY : exactLimit / stretch;
  }

  /** The monotone function f. It is applied at pivots and to the radius, never to bucket rows. */
  public double transform(double distance) {
    if (triGen != null) {
      return triGen.modifier().apply(distance < triGen.dMax() ? distance / triGen.dMax() : 1);
    }
    return pruner == Pruner.HYBRID ? Math.sqrt(distance) : distance;
  }

  /** Whether the side that the query is not on is skipped. All three values are transformed. */
  public boolean skipsFarSide(double toPivot, double median, double radius) {
    return radius < (toPivot <= median ? alphaLeft : alphaRight) * Math.abs(toPivot - median);
  }

  /** The pruner's name in reports and files. */
  public String name() {
    return !usesBoxes() ? pruner.name().toLowerCase(Locale.ROOT) : isExact() ? "exact" : "boxes";
  }

  /** The parameters, in a few words. */
  public String describe() {
    if (triGen == null) {
      return usesBoxes()
          ? String.format(Locale.ROOT, "stretch %.4g", stretch)
          : String.format(Locale.ROOT, "alpha %.4g left, %.4g right", alphaLeft, alphaRight);
    }
    Modifier f = triGen.modifier();
    String base =
        f.isPower() ? "power" : String.format(Locale.ROOT, "RBQ(%.2f, %.2f)", f.a(), f.b());
    return String.format(
        Locale.ROOT, "accuracy %.4g, %s with weight %.4g", triGen.accuracy(), base, f.weight());
  }

  /** The parameters as reports and files hold them, in the order that {@link #restore} asks. */
  public Map<String, Double> fields() {
    Map<String, Double> fields = new LinkedHashMap<>();
    if (usesBoxes()) {
      fields.put("stretch", stretch);
    } else if (triGen == null) {
      fields.put("alpha_left", alphaLeft);
      fields.put("alpha_right", alphaRight);
    } else {

      fields.put("a", triGen.modifier().a());
      fields.put("b", triGen.modifier().b());
      fields.put("weight", triGen.modifier().weight());
      fields.put("d_max", triGen.dMax());
      fields.put("accuracy", triGen.accuracy());
    }
    return fields;
  }

  /** The inverse of {@link #name} and {@link #fields}. */
  public static PrunerSetting restore(String name, Function<String, Double> field) {
    return switch (name) {
      case "exact", "boxes" -> boxes(field.apply("stretch"));
      case "metric", "linear", "hybrid" ->
          linear(named(name), field.apply("alpha_left"), field.apply("alpha_right"));
      case "trigen0", "trigen1" -> {
        Modifier f = new Modifier(field.apply("a"), field.apply("b"), field.apply("weight"));
        yield triGen(named(name), f, field.apply("d_max"), field.apply("accuracy"));
      }
      default -> throw new IllegalArgumentException("unknown pruner '" + name + "'");
    };
  }

  private static Pruner named(String name) {
    return Pruner.valueOf(name.toUpperCase(Locale.ROOT));
  }
}
