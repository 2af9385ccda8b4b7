package org.vantageknn.spark.sql.internal;

import java.io.Serializable;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.util.MapData;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;
import org.vantageknn.RowBatch;
import org.vantageknn.Space;
import org.vantageknn.VantageException;

/** Evaluates one call of {@code vantage_distance} on two values that are not NULL. */
public final class DistanceCall implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Space space;
  private final DataType xType;
  private final DataType yType;
  private final SpaceOptions options;

  public DistanceCall(Expression x, Expression y, SpaceOptions options) {
    space = options.space();
    xType = x.dataType();
    yType = y.dataType();
    this.options = options;
  }

  /** Null only for a bad row under {@code try_vantage_distance}. */
  public @Nullable Double between(Object x, Object y) {
    try {
      List<RowBatch> rows =
          x instanceof MapData map
              ? SqlHistograms.linedUp(map, xType, (MapData) y, yType)
              : List.of(SqlHistograms.row(x, xType), SqlHistograms.row(y, yType));
      return space.between(rows.get(0), rows.get(1))[0];
    } catch (VantageException e) {
      if (options.lenient()) {
        return null;
      }
      throw new Refusal(
          "%s('%s', x, y): %s, where x is %s and y is %s; try_vantage_distance gives NULL for such rows"
              .formatted(
                  options.function(),
                  options.distance(),
                  String.valueOf(e.getMessage())
                      .replaceFirst("^`([xy])` row 0:", "in $1,")
                      .replace("`", "")
                      // A map's bins have numbers only within this call.
                      .replaceFirst("bin \\d+", x instanceof MapData ? "a bin" : "$0")
                      .replace("is NaN", "is NULL or NaN"),
                  SqlHistograms.show(x, xType),
                  SqlHistograms.show(y, yType)));
    }
  }
}
