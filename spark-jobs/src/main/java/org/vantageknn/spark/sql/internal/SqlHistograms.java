package org.vantageknn.spark.sql.internal;

import java.nio.DoubleBuffer;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.MapData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.UserDefinedType;
import org.vantageknn.DenseRows;
import org.vantageknn.RowBatch;
import org.vantageknn.SparseRows;
import org.vantageknn.VantageException;

/**
 * Spark SQL's arrays, ML vectors and maps as core's rows. A NULL bin is NaN, which core refuses.
 */
public final class SqlHistograms {
  private static final String ML_VECTOR =
      "struct<type:tinyint,size:int,indices:array<int>,values:array<double>>";
  private static final int SHOWN_BINS = 6;

  private SqlHistograms() {}

  static boolean canRead(DataType type) {
    if (type instanceof MapType map) {
      return map.keyType() instanceof StringType && map.valueType() instanceof NumericType;
    }
    DataType plain = type instanceof UserDefinedType<?> defined ? defined.sqlType() : type;
    return type instanceof ArrayType array
        ? array.elementType() instanceof NumericType
        : plain.catalogString().equals(ML_VECTOR);
  }

  /** The number of bins of a valid histogram. It is 0 for a map, which fits any other map. */
  public static int bins(Object value) {
    if (value instanceof InternalRow vector) {
      return vector.getByte(0) == 0 ? vector.getInt(1) : vector.getArray(3).numElements();
    }
    return value instanceof ArrayData array ? array.numElements() : 0;
  }

  /** An array or a vector. */
  static RowBatch row(Object value, DataType type) {
    double[] values = values(value, type);
    if (!(value instanceof InternalRow vector) || vector.getByte(0) != 0) {
      return DenseRows.of(values.length, DoubleBuffer.wrap(values));
    }
    if (vector.isNullAt(1) || vector.isNullAt(2)) {
      throw new VantageException("a sparse vector has no size or no indices");
    }
    int[] bins = vector.getArray(2).toIntArray();
    return SparseRows.of(vector.getInt(1), new int[] {0, bins.length}, bins, values);
  }

  /** Two maps, on the names that either has, in the order of the names. */
  static List<RowBatch> linedUp(MapData x, DataType xType, MapData y, DataType yType) {
    Map<String, Integer> bins = new TreeMap<>();
    List<String> xNames = names(x);
    List<String> yNames = names(y);
    xNames.forEach(name -> bins.put(name, 0));
    yNames.forEach(name -> bins.put(name, 0));
    int dim = 0;
    for (Map.Entry<String, Integer> bin : bins.entrySet()) {
      bin.setValue(dim++);
    }
    return List.of(sparse(bins, xNames, values(x, xType)), sparse(bins, yNames, values(y, yType)));
  }

  private static RowBatch sparse(Map<String, Integer> bins, List<String> names, double[] values) {
    int[] own = names.stream().mapToInt(name -> bins.getOrDefault(name, -1)).toArray();
    return SparseRows.of(Math.max(1, bins.size()), new int[] {0, own.length}, own, values);
  }

  private static List<String> names(MapData map) {
    ArrayData keys = map.keyArray();
    return IntStream.range(0, map.numElements())
        .mapToObj(i -> keys.getUTF8String(i).toString())
        .toList();
  }

  /** The first entries, by which a user can find the row. */
  static String show(Object value, DataType type) {
    double[] values = values(value, type);
    return IntStream.range(0, Math.min(values.length, SHOWN_BINS))
        .mapToObj(i -> label(value, i) + values[i])
        .collect(Collectors.joining(", ", "[", values.length > SHOWN_BINS ? ", ...]" : "]"));
  }

  /** A map or a sparse vector says which bin an entry is. */
  private static String label(Object value, int entry) {
    if (value instanceof MapData map) {
      return map.keyArray().getUTF8String(entry) + " -> ";
    }
    return value instanceof InternalRow vector
            && !vector.isNullAt(2)
            && entry < vector.getArray(2).numElements()
        ? vector.getArray(2).getInt(entry) + " -> "
        : "";
  }

  private static double[] values(Object value, DataType type) {
    if (type instanceof ArrayType array) {
      return values((ArrayData) value, array.elementType());
    }
    if (type instanceof MapType map) {
      return values(((MapData) value).valueArray(), map.valueType());
    }
    InternalRow vector = (InternalRow) value;
    return vector.isNullAt(3) ? new double[0] : values(vector.getArray(3), DataTypes.DoubleType);
  }

  private static double[] values(ArrayData array, DataType type) {
    double[] values = new double[array.numElements()];
    for (int j = 0; j < values.length; j++) {
      values[j] = array.isNullAt(j) ? Double.NaN : toDouble(array.get(j, type));
    }
    return values;
  }

  static double toDouble(Object number) {
    return number instanceof Decimal decimal ? decimal.toDouble() : ((Number) number).doubleValue();
  }
}
