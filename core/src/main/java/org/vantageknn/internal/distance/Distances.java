package org.vantageknn.internal.distance;

import java.math.BigDecimal;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.vantageknn.Distance;
import org.vantageknn.VantageException;

/** Turns distances into names and back. */
public final class Distances {
  private static final String CLASS_PREFIX = "class:";
  private static final List<String> NAMES =
      List.of("kl", "itakura-saito", "renyi:ALPHA", "js", "lp:P", "l2", "l2sq", "cosine");

  private Distances() {}

  public static Distance parse(String name) {
    if (name.startsWith(CLASS_PREFIX)) {
      return instantiate(name.substring(CLASS_PREFIX.length()));
    }
    String text = name.strip().toLowerCase(Locale.ROOT);
    String family = text.replaceFirst(":.*", "");
    if (family.equals("renyi")) {
      double order = parameter(text, "renyi:0.5");
      if (!(order > 0 && order <= 16 && order != 1)) {
        throw new VantageException(
            "distance " + text + ": ALPHA must be above 0, at most 16 and not 1 (which is kl)");
      }
      return new Renyi(order);
    }
    if (family.equals("lp")) {
      double p = parameter(text, "lp:0.5");
      if (!(p >= 0.05 && p <= 16)) {
        throw new VantageException("distance " + text + ": P must be from 0.05 to 16");
      }
      return new Minkowski(p);
    }
    return switch (text) {
      case "kl" -> new KullbackLeibler();
      case "itakura-saito" -> new ItakuraSaito();
      case "js" -> new JensenShannon();
      case "l2" -> new Euclidean(false);
      case "l2sq" -> new Euclidean(true);
      case "cosine" -> new Cosine();
      default ->
          throw new VantageException(
              "unknown distance '%s'; did you mean %s? The distances are %s, and class:NAME"
                  .formatted(name, nearestName(family), String.join(", ", NAMES)));
    };
  }

  public static String nameOf(Distance distance) {
    return distance instanceof BinwiseDistance builtIn
        ? builtIn.name()
        : CLASS_PREFIX + distance.getClass().getName();
  }

  /** The name under which a file can hold the distance; refused if it would not load again. */
  public static String storableName(Distance distance) {
    String name = nameOf(distance);
    try {
      parse(name);
    } catch (VantageException e) {
      throw new VantageException("this distance cannot be saved: " + e.getMessage(), e);
    }
    return name;
  }

  static String format(double parameter) {
    return BigDecimal.valueOf(parameter).stripTrailingZeros().toPlainString();
  }

  private static double parameter(String text, String example) {
    try {
      return new BigDecimal(text.substring(text.indexOf(':') + 1)).doubleValue();
    } catch (NumberFormatException e) {
      throw new VantageException("distance " + text + " needs a number, as in " + example, e);
    }
  }

  private static Distance instantiate(String className) {
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    try {
      // The name may come from a file, so nothing of the class runs until it is known to be one.
      Class<?> type =
          Class.forName(
              className, false, loader == null ? Distances.class.getClassLoader() : loader);
      if (!Distance.class.isAssignableFrom(type)) {
        throw new VantageException(className + " does not implement " + Distance.class.getName());
      }
      return type.asSubclass(Distance.class).getConstructor().newInstance();
    } catch (ClassNotFoundException e) {
      throw new VantageException(
          "the distance class " + className + " is not on the class path", e);
    } catch (ReflectiveOperationException e) {
      throw new VantageException(
          className + " must be a public class with a public constructor without arguments", e);
    }
  }

  private static String nearestName(String typed) {
    return Collections.min(
        NAMES, Comparator.comparingInt(name -> edits(typed, name.replaceFirst(":.*", ""))));
  }

  /** Levenshtein distance, with a typed prefix such as "itakura" counted as a match. */
  private static int edits(String typed, String name) {
    if (typed.length() > 2 && name.startsWith(typed)) {
      return 0;
    }
    int[] costs = IntStream.rangeClosed(0, name.length()).toArray();
    for (int i = 0; i < typed.length(); i++) {
      int diagonal = costs[0]++;
      for (int j = 1; j <= name.length(); j++) {
        int replace = diagonal + (typed.charAt(i) == name.charAt(j - 1) ? 0 : 1);
        diagonal = costs[j];
        costs[j] = Math.min(replace, Math.min(costs[j], costs[j - 1]) + 1);
      }
    }
    return costs[name.length()];
  }
}
