package org.vantageknn.internal.prune;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.vantageknn.Pruner;
import org.vantageknn.internal.trigen.Modifier;

/** A setting as its {@link Pruning#name} and named numbers, which is how every file holds one. */
public final class PruningFields {
  private PruningFields() {}

  /** The fields, in the order in which {@link #restore} asks for them. */
  public static Map<String, Double> of(Pruning setting) {
    Map<String, Double> fields = new LinkedHashMap<>();
    if (setting instanceof BoxPruning boxes) {
      fields.put("stretch", boxes.stretch());
    } else if (setting instanceof LinearPruning linear) {
      fields.put("alpha_left", linear.alphaLeft());
      fields.put("alpha_right", linear.alphaRight());
    } else if (setting instanceof TriGenPruning triGen) {
      // An RBQ base has a < b, which leaves a = b = 0 to stand for the power base.
      boolean power = triGen.modifier().kind() == Modifier.Kind.POWER;
      fields.put("a", power ? 0 : triGen.modifier().a());
      fields.put("b", power ? 0 : triGen.modifier().b());
      fields.put("weight", triGen.modifier().weight());
      fields.put("d_max", triGen.dMax());
      fields.put("accuracy", triGen.accuracy());
    }
    return fields;
  }

  public static Pruning restore(String name, ToDoubleFunction<String> field) {
    return switch (name) {
      case "exact", "boxes" -> new BoxPruning(field.applyAsDouble("stretch"));
      case "metric", "linear", "hybrid" ->
          new LinearPruning(
              pruner(name), field.applyAsDouble("alpha_left"), field.applyAsDouble("alpha_right"));
      case "trigen0", "trigen1" -> {
        double a = field.applyAsDouble("a");
        double b = field.applyAsDouble("b");
        Modifier.Kind kind = b == 0 ? Modifier.Kind.POWER : Modifier.Kind.RBQ;
        yield new TriGenPruning(
            pruner(name),
            new Modifier(kind, a, b, field.applyAsDouble("weight")),
            field.applyAsDouble("d_max"),
            field.applyAsDouble("accuracy"));
      }
      default -> throw new IllegalArgumentException("unknown pruner '" + name + "'");
    };
  }

  private static Pruner pruner(String name) {
    return Pruner.valueOf(name.toUpperCase(Locale.ROOT));
  }
}
