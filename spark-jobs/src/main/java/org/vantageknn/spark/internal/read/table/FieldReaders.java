package org.vantageknn.spark.internal.read.table;

import java.io.Serializable;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.MapData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.formats.column.Column;
import org.vantageknn.internal.formats.row.Messages;
import org.vantageknn.internal.formats.row.RawRow;
import org.vantageknn.internal.formats.row.Tokens;
import org.vantageknn.spark.internal.block.IdType;

/** Moves one field of a Spark row into a raw row. */
final class FieldReaders {
  private static final List<String> VECTOR_FIELDS = List.of("type", "size", "indices", "values");
  private static final byte SPARSE = 0;

  private FieldReaders() {}

  interface Reader extends Serializable {
    void read(InternalRow from, RawRow to);
  }

  static Column.Kind kind(DataType type) {
    if (type instanceof NumericType) {
      return Column.Kind.NUMBER;
    }
    if (type instanceof StringType) {
      return Column.Kind.TEXT;
    }
    if (IdType.of(type).isTime()) {
      return Column.Kind.TIME;
    }
    if (type instanceof MapType map
        && map.keyType() instanceof StringType
        && map.valueType() instanceof NumericType) {
      return Column.Kind.MAP;
    }
    boolean numbers = type instanceof ArrayType array && array.elementType() instanceof NumericType;
    return numbers || isMlVector(type) ? Column.Kind.VECTOR : Column.Kind.OTHER;
  }

  static Reader id(DataType type, int at) {
    Reader reader;
    if (type instanceof StringType) {
      reader = (from, to) -> to.idAsText(from.getUTF8String(at).toString());
    } else if (type instanceof DecimalType decimal) {
      reader =
          (from, to) ->
              to.id(
                  from.getDecimal(at, decimal.precision(), decimal.scale())
                      .toJavaBigDecimal()
                      .toPlainString());
    } else if (type.equals(DataTypes.DateType)) {
      reader = (from, to) -> to.id(from.getInt(at));
    } else if (type.equals(DataTypes.LongType) || IdType.of(type).isTime()) {
      reader = (from, to) -> to.id(from.getLong(at));
    } else {
      Getter getter = getter(type);
      reader = (from, to) -> wholeId(getter.get(from, at), to);
    }
    return orElse(at, reader, (from, to) -> to.id(""));
  }

  /** Null for a type that cannot hold groups. */
  static @Nullable Reader group(DataType type, int at) {
    Reader reader;
    if (type instanceof StringType) {
      reader = (from, to) -> to.group(from.getUTF8String(at).toString());
    } else if (type instanceof DecimalType decimal) {
      reader =
          (from, to) ->
              to.group(
                  from.getDecimal(at, decimal.precision(), decimal.scale())
                      .toJavaBigDecimal()
                      .stripTrailingZeros()
                      .toPlainString());
    } else if (type.equals(DataTypes.LongType)) {
      reader = (from, to) -> to.group(Long.toString(from.getLong(at)));
    } else if (type instanceof NumericType) {
      Getter getter = getter(type);
      reader = (from, to) -> wholeGroup(getter.get(from, at), to);
    } else {
      return null;
    }
    return orElse(at, reader, (from, to) -> to.group(""));
  }

  private static void wholeGroup(double group, RawRow to) {
    if (isExactInteger(group)) {
      to.group(Long.toString((long) group));
    } else if (!Double.isNaN(group)) {
      to.reject("the group " + group + " is neither an exact integer nor text");
    }
  }

  static Reader bin(DataType type, int at, boolean nullIsZero) {
    Getter getter = getter(type);
    return orElse(
        at,
        (from, to) -> to.add(getter.get(from, at)),
        nullIsZero ? (from, to) -> to.add(0) : (from, to) -> to.addMissing());
  }

  /** Reads a line of a long table. */
  static Reader entry(DataType binType, int binAt, DataType type, int at, boolean nullIsZero) {
    Text bin = text(binType);
    Getter getter = getter(type);
    Getter number = isFloating(binType) ? getter(binType) : null;
    return (from, to) -> {
      String name = from.isNullAt(binAt) ? "" : bin.get(from, binAt);
      if (number != null && !from.isNullAt(binAt) && Math.abs(number.get(from, binAt)) >= 0x1p53) {
        to.reject("the bin " + name + " is too large to be exact in floating point");
      }
      if (from.isNullAt(at) && !nullIsZero) {
        to.reject("bin " + Messages.quote(name) + " is missing");
      }
      to.startSparse();
      to.put(name, from.isNullAt(at) ? 0 : getter.get(from, at));
    };
  }

  /** Prints a number, a text or a time that is not null. */
  interface Text extends Serializable {
    String get(InternalRow row, int at);
  }

  static Text text(DataType type) {
    IdType time = IdType.of(type);
    if (time.isTime()) {
      return (row, at) -> time.show(((Number) row.get(at, type)).longValue());
    }
    if (isFloating(type)) {
      // Java prints 12345678.0 as 1.2345678E7, which would not match the same bin as an integer.
      Getter getter = getter(type);
      return (row, at) -> {
        double value = getter.get(row, at);
        return isExactInteger(value) ? Long.toString((long) value) : row.get(at, type).toString();
      };
    }
    boolean isText = type instanceof StringType;
    return (row, at) ->
        isText
            ? row.getUTF8String(at).toString()
            : Tokens.withoutZeroFraction(row.get(at, type).toString());
  }

  private static boolean isFloating(DataType type) {
    return type.equals(DataTypes.DoubleType) || type.equals(DataTypes.FloatType);
  }

  /** From 2^53 up, a double may be another integer that was rounded. */
  private static boolean isExactInteger(double value) {
    return value == Math.rint(value) && Math.abs(value) < 0x1p53;
  }

  static Reader vector(DataType type, int at) {
    Reader reader;
    if (type instanceof ArrayType array) {
      Getter getter = getter(array.elementType());
      reader = (from, to) -> dense(from.getArray(at), getter, to);
    } else if (type instanceof MapType map) {
      Getter getter = getter(map.valueType());
      return orElse(
          at,
          (from, to) -> named(from.getMap(at), getter, to),
          (from, to) -> to.reject("the map is missing"));
    } else {
      reader = (from, to) -> mlVector(from.getStruct(at, VECTOR_FIELDS.size()), to);
    }
    return orElse(at, reader, (from, to) -> to.reject("the vector is missing"));
  }

  private static Reader orElse(int at, Reader present, Reader absent) {
    return (from, to) -> (from.isNullAt(at) ? absent : present).read(from, to);
  }

  /** pandas turns a column of integers into doubles at the first gap or join. */
  private static void wholeId(double id, RawRow to) {
    if (isExactInteger(id)) {
      to.id((long) id);
    } else {
      to.reject("the id " + id + " is neither an exact integer nor text");
    }
  }

  /** Known by its SQL form, so that spark-mllib need not be on the class path. */
  private static boolean isMlVector(DataType type) {
    DataType plain = type instanceof UserDefinedType<?> defined ? defined.sqlType() : type;
    return plain instanceof StructType
        && plain
            .catalogString()
            .equals("struct<type:tinyint,size:int,indices:array<int>,values:array<double>>");
  }

  private static void mlVector(InternalRow vector, RawRow to) {
    if (vector.isNullAt(0) || vector.isNullAt(3)) {
      to.reject("the vector is missing");
    } else if (vector.getByte(0) != SPARSE) {
      dense(vector.getArray(3), SpecializedGetters::getDouble, to);
    } else if (vector.isNullAt(1)
        || vector.isNullAt(2)
        || vector.getArray(2).numElements() != vector.getArray(3).numElements()) {
      to.reject("the sparse vector's indices do not match its values");
    } else {
      ArrayData indices = vector.getArray(2);
      ArrayData values = vector.getArray(3);
      to.startSparse(vector.getInt(1));
      for (int i = 0; to.count() == to.dim() && i < indices.numElements(); i++) {
        to.set(indices.getInt(i), values.isNullAt(i) ? Double.NaN : values.getDouble(i));
      }
    }
  }

  private static void named(MapData map, Getter getter, RawRow to) {
    ArrayData names = map.keyArray();
    ArrayData values = map.valueArray();
    to.startSparse();
    for (int i = 0; i < map.numElements(); i++) {
      String name = names.getUTF8String(i).toString();
      if (values.isNullAt(i)) {
        to.reject("bin " + Messages.quote(name) + " is missing");
      } else {
        to.put(name, getter.get(values, i));
      }
    }
  }

  private static void dense(ArrayData array, Getter getter, RawRow to) {
    int length = array.numElements();
    for (int j = 0; j < length; j++) {
      if (array.isNullAt(j)) {
        to.addMissing();
      } else {
        to.add(getter.get(array, j));
      }
    }
  }

  /** Reads a value that is not null from a row or an array. */
  interface Getter extends Serializable {
    double get(SpecializedGetters values, int at);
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
