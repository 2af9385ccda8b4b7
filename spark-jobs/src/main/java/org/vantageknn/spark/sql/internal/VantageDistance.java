package org.vantageknn.spark.sql.internal;

import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Unevaluable;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * The expression {@code vantage_distance}, or its {@code try_} form.
 *
 * <p>It can be evaluated in spite of the marker {@link Unevaluable}. When Spark reorders three or
 * more joined tables, it ignores {@link #throwable} and moves each condition to the first join that
 * can take it. It leaves only those with this marker above all the joins.
 */
public final class VantageDistance extends BinaryFunction implements CaseClass, Unevaluable {
  private static final long serialVersionUID = 1L;

  private final SpaceOptions options;
  private transient @Nullable DistanceCall call;

  public VantageDistance(Expression x, Expression y, SpaceOptions options) {
    super(x, y);
    this.options = options;
  }

  public SpaceOptions options() {
    return options;
  }

  public Expression x() {
    return x;
  }

  public Expression y() {
    return y;
  }

  @Override
  public DataType dataType() {
    return DataTypes.DoubleType;
  }

  @Override
  public boolean nullable() {
    return options.lenient() || super.nullable();
  }

  /** Keeps Spark 4 from moving a condition below a join, which may be what removes the bad rows. */
  @Override
  public boolean throwable() {
    return !options.lenient() || super.throwable();
  }

  @Override
  @Nullable Object evaluate(Object first, Object second) {
    if (call == null) {
      call = new DistanceCall(x, y, options);
    }
    return call.between(first, second);
  }

  @Override
  Expression on(Expression newX, Expression newY) {
    return new VantageDistance(newX, newY, options);
  }

  @Override
  public String prettyName() {
    return options.function();
  }

  @Override
  public String sql() {
    return options.call(x.sql(), y.sql());
  }

  @Override
  public String toString() {
    return options.call(x.toString(), y.toString());
  }

  @Override
  public List<Object> arguments() {
    return List.of(x, y, options);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof VantageDistance that && arguments().equals(that.arguments());
  }

  @Override
  public int hashCode() {
    return arguments().hashCode();
  }
}
