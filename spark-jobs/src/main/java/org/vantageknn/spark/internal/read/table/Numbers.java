package org.vantageknn.spark.internal.read.table;

import java.io.Serializable;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;

/** Reads Spark's numeric types as doubles. */
final class Numbers {
  private Numbers() {}

  /** Reads a value that is not null from a row or an array. */
  interface Getter extends Serializable {
    double get(SpecializedGetters values, int at);
  }

  static boolean isIntegral(DataType type) {
    return List.of(
                DataTypes.ByteType, DataTypes.ShortType, DataTypes.IntegerType, DataTypes.LongType)
            .contains(type)
        || (type instanceof DecimalType decimal && decimal.scale() == 0);
  }

  static Getter getter(DataType type) {
    if (type instanceof DecimalType decimal) {
      return (values, at) -> values.getDecimal(at, decimal.precision(), decimal.scale()).toDouble();
    }
    return switch (type.typeName()) {
      case "double" -> SpecializedGetters::getDouble;
      case "float" -> SpecializedGetters::getFloat;
      case "long" -> (values, at) -> (double) values.getLong(at);
      case "integer" -> SpecializedGetters::getInt;
      case "short" -> SpecializedGetters::getShort;
      case "byte" -> SpecializedGetters::getByte;
      default -> throw new IllegalArgumentException("not a numeric type: " + type);
    };
  }
}
