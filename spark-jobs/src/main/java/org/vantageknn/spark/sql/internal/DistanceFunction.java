package org.vantageknn.spark.sql.internal;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.catalyst.FunctionIdentifier;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.ExpressionInfo;
import org.apache.spark.sql.catalyst.expressions.NamedArgumentExpression;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.vantageknn.VantageException;
import scala.Function1;
import scala.PartialFunction;
import scala.Tuple3;

/** Turns a call of {@code vantage_distance} into an expression, or refuses its arguments. */
public final class DistanceFunction {

  private static final List<String> PARAMETERS =
      List.of("distance", "x", "y", "floor", "pseudocount");

  private final boolean lenient;
  private final String function;
  private final String signature;

  private DistanceFunction(boolean lenient) {
    this.lenient = lenient;
    function = name(lenient);
    signature = function + "(distance, x, y [, floor [, pseudocount]])";
  }

  static String name(boolean lenient) {
    return lenient ? "try_vantage_distance" : "vantage_distance";
  }

  /** Adds the function and its {@code try_} form. */
  public static void inject(SparkSessionExtensions extensions) {
    new DistanceFunction(false).register(extensions);
    new DistanceFunction(true).register(extensions);
    extensions.injectColumnar(session -> new FiltersInOrder());
  }

  /** Scala 2.12 and 2.13 have different types for a Seq, but in both it is a partial function. */
  private void register(SparkSessionExtensions extensions) {
    Function1<PartialFunction<Integer, Expression>, Expression> builder = this::build;
    String usage =
        signature
            + " - Returns d(x, y) for two histograms, which are arrays, ML vectors or maps."
            + " The distance is a name such as 'kl', 'js' or 'hellinger'."
            + (lenient ? " It is NULL if either is a bad row." : "");
    ExpressionInfo info =
        new ExpressionInfo(
            VantageDistance.class.getName(), null, function, usage, "", "", "", "", "", "", "");
    extensions.injectFunction(new Tuple3<>(new FunctionIdentifier(function), info, cast(builder)));
  }

  @SuppressWarnings("unchecked")
  private static <A> Function1<A, Expression> cast(Function1<?, Expression> builder) {
    return (Function1<A, Expression>) builder;
  }

  private Expression build(PartialFunction<Integer, Expression> given) {
    Map<String, Expression> arguments = byName(given);
    Expression name = arguments.get("distance");
    Expression x = arguments.get("x");
    Expression y = arguments.get("y");
    if (name == null || x == null || y == null) {
      throw new Refusal(function + " needs a distance and two histograms: " + signature);
    }
    SpaceOptions options =
        new SpaceOptions(
            constant("distance", name, StringType.class, "'kl'").toString(),
            number(arguments, "floor", SpaceOptions.DEFAULTS.floor()),
            number(arguments, "pseudocount", 0),
            lenient);
    try {
      check(x, y, options, options.space().ignoresEmptyBins());
    } catch (VantageException e) {
      throw new Refusal(function + ": " + e.getMessage());
    }
    return new VantageDistance(x, y, options);
  }

  private Map<String, Expression> byName(PartialFunction<Integer, Expression> given) {
    Map<String, Expression> arguments = new HashMap<>();
    for (int i = 0; given.isDefinedAt(i); i++) {
      Expression value = given.apply(i);
      String name = i < PARAMETERS.size() ? PARAMETERS.get(i) : "number " + (i + 1);
      if (value instanceof NamedArgumentExpression named) {
        name = named.key().toLowerCase(Locale.ROOT);
        value = named.value();
      }
      if (!PARAMETERS.contains(name)) {
        throw new Refusal(signature + " has no argument " + name);
      }
      if (arguments.put(name, value) != null) {
        throw new Refusal(function + " was given `" + name + "` twice");
      }
    }
    return arguments;
  }

  private double number(Map<String, Expression> arguments, String name, double otherwise) {
    Expression given = arguments.get(name);
    return given == null
        ? otherwise
        : SqlHistograms.toDouble(constant(name, given, NumericType.class, "0.001"));
  }

  private Object constant(
      String name, Expression given, Class<? extends DataType> type, String example) {
    Object value =
        given.foldable() && type.isInstance(given.dataType())
            ? given.eval(InternalRow.empty())
            : null;
    if (value == null) {
      throw new Refusal(
          "%s: `%s` must be a constant such as %s, not %s"
              .formatted(function, name, example, given.sql()));
    }
    return value;
  }

  private void check(Expression x, Expression y, SpaceOptions options, boolean takesMaps) {
    List<Expression> typed =
        List.of(x, y).stream().filter(each -> !(each.dataType() instanceof NullType)).toList();
    for (Expression each : typed) {
      if (!SqlHistograms.canRead(each.dataType())) {
        throw new Refusal(
            ("%s: %s is %s, and a histogram is an array of numbers, an ML vector or a map from text"
                    + " to numbers")
                .formatted(function, each.sql(), each.dataType().sql()));
      }
    }
    long maps = typed.stream().filter(each -> each.dataType() instanceof MapType).count();
    if (maps > 0 && maps < typed.size()) {
      throw new Refusal(function + ": a map names its bins, so it can be compared only with a map");
    }
    if (maps > 0 && !takesMaps) {
      throw new Refusal(
          options.call(x.sql(), y.sql())
              + " depends on the bins that neither map lists; make vectors of the maps, or use a"
              + " distance such as 'js' or 'hellinger' with no pseudocount");
    }
  }
}
