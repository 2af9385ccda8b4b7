package org.vantageknn.spark.internal.read.json;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.internal.read.column.Column;
import org.vantageknn.spark.internal.read.row.RawRow;

/**
 * One value of a JSON object.
 *
 * @param kind null for JSON's null
 * @param text a string, or a number as it was written
 * @param values those of a vector, with NaN for any that is not a number
 * @param indices those of a sparse vector; null for a dense one
 * @param length that of a vector
 */
record Field(
    Column.@Nullable Kind kind,
    String text,
    double[] values,
    double @Nullable [] indices,
    int length) {
  static final Field NULL = scalar(null, "");
  static final Field OTHER = scalar(Column.Kind.OTHER, "");

  static Field scalar(Column.@Nullable Kind kind, String text) {
    return new Field(kind, text, new double[0], null, 0);
  }

  static Field dense(double[] values) {
    return new Field(Column.Kind.VECTOR, "", values, null, values.length);
  }

  void setId(RawRow row) {
    if (kind == Column.Kind.TEXT) {
      row.idAsText(text);
    } else {
      row.id(text);
    }
  }

  void addVector(RawRow row) {
    if (kind != Column.Kind.VECTOR) {
      row.reject(kind == null ? "the vector is missing" : "the vector is not an array of numbers");
    } else if (indices == null) {
      Arrays.stream(values).forEach(row::add);
    } else {
      row.startSparse(length);
      for (int i = 0; i < indices.length; i++) {
        row.set(indices[i] == Math.rint(indices[i]) ? (long) indices[i] : -1, values[i]);
      }
    }
  }
}
