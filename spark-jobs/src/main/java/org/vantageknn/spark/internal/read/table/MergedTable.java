package org.vantageknn.spark.internal.read.table;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.IntegralType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.formats.column.Column.Kind;
import org.vantageknn.internal.formats.row.Messages;

/**
 * Tables of different schemas as one. Spark's own merging refuses any column whose types differ,
 * though pandas saves whole numbers as int64 one day and, after one gap, as double the next.
 *
 * @param conflicts for each column whose types have nothing in common, why it cannot be used
 */
record MergedTable(Dataset<Row> table, Map<String, String> conflicts) {
  /** A column in conflict takes the first of these kinds that it has, so no bin goes unnoticed. */
  private static final List<Kind> PRECEDENCE =
      List.of(Kind.VECTOR, Kind.MAP, Kind.NUMBER, Kind.TEXT, Kind.TIME, Kind.OTHER);

  /**
   * The table of some files.
   *
   * @param file the name of the first of them
   */
  record Part(Dataset<Row> table, String file, long bytes) {}

  /** A column so far, with a file that gives it that type. */
  private record Merged(String name, DataType type, String file) {}

  /**
   * The columns are in the order in which they first appear, and are null in a part that lacks
   * them. The largest part comes first, as the first rows are the sample.
   *
   * @param last the names of columns that every part has, and that stay at the end
   */
  static MergedTable of(List<Part> parts, List<String> last) {
    if (parts.size() == 1) {
      return new MergedTable(parts.get(0).table(), Map.of());
    }
    Map<String, Merged> columns = new LinkedHashMap<>();
    Map<String, String> conflicts = new HashMap<>();
    for (Part part : parts) {
      fields(part)
          .forEach(
              (key, field) ->
                  columns.merge(
                      key,
                      new Merged(field.name(), field.dataType(), part.file()),
                      (known, next) -> merge(known, next, conflicts)));
    }
    last.forEach(name -> columns.put(name, requireNonNull(columns.remove(name))));
    return new MergedTable(
        parts.stream()
            .sorted(Comparator.comparingLong(Part::bytes).reversed())
            .map(part -> align(part, columns))
            .reduce(Dataset::union)
            .orElseThrow(),
        conflicts);
  }

  private static Map<String, StructField> fields(Part part) {
    boolean exact = part.table().sparkSession().sessionState().conf().caseSensitiveAnalysis();
    Map<String, StructField> fields = new LinkedHashMap<>();
    Stream.of(part.table().schema().fields())
        .forEach(
            field ->
                fields.put(exact ? field.name() : field.name().toLowerCase(Locale.ROOT), field));
    return fields;
  }

  private static Merged merge(Merged known, Merged next, Map<String, String> conflicts) {
    DataType wider = wider(known.type(), next.type());
    if (wider != null) {
      return new Merged(
          known.name(), wider, wider.equals(known.type()) ? known.file() : next.file());
    }
    conflicts.putIfAbsent(
        known.name(),
        "column %s is %s in %s but %s in %s; save the files with one type, or name other columns"
            .formatted(
                Messages.quote(known.name()),
                known.type().simpleString(),
                known.file(),
                next.type().simpleString(),
                next.file()));
    return rank(next.type()) < rank(known.type())
        ? new Merged(known.name(), next.type(), next.file())
        : known;
  }

  private static int rank(DataType type) {
    return PRECEDENCE.indexOf(FieldReaders.kind(type));
  }

  /**
   * A type that holds the values of both, or null. An id that a double may round is refused later.
   */
  private static @Nullable DataType wider(DataType a, DataType b) {
    if (a.equals(b) || b.equals(DataTypes.NullType)) {
      return a;
    }
    if (a.equals(DataTypes.NullType)) {
      return b;
    }
    if (a instanceof IntegralType && b instanceof IntegralType) {
      return DataTypes.LongType;
    }
    if (a instanceof DecimalType x && b instanceof DecimalType y && x.scale() == y.scale()) {
      return x.precision() > y.precision() ? x : y;
    }
    if (a instanceof NumericType && b instanceof NumericType) {
      return DataTypes.DoubleType;
    }
    if (a instanceof ArrayType x && b instanceof ArrayType y) {
      DataType item = wider(x.elementType(), y.elementType());
      return item == null ? null : DataTypes.createArrayType(item);
    }
    if (a instanceof MapType x && b instanceof MapType y && x.keyType().equals(y.keyType())) {
      DataType value = wider(x.valueType(), y.valueType());
      return value == null ? null : DataTypes.createMapType(x.keyType(), value);
    }
    return null;
  }

  private static Dataset<Row> align(Part part, Map<String, Merged> columns) {
    Map<String, StructField> own = fields(part);
    return part.table()
        .select(
            columns.entrySet().stream()
                .map(column -> cast(own.get(column.getKey()), column.getValue()))
                .toArray(Column[]::new));
  }

  private static Column cast(@Nullable StructField field, Merged to) {
    boolean fits = field != null && to.type().equals(wider(to.type(), field.dataType()));
    Column value = fits ? TableFiles.column(requireNonNull(field).name()) : functions.lit(null);
    return value.cast(to.type()).as(to.name());
  }
}
