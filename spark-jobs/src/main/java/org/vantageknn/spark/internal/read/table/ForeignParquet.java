package org.vantageknn.spark.internal.read.table;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.formats.binary.NumberType;
import org.vantageknn.spark.internal.read.table.ParquetFooter.Meaning;

/** Gives back their meaning to the columns that a {@link ParquetFooter} shows as bare values. */
final class ForeignParquet {
  private ForeignParquet() {}

  /** Turns float16 into float and a UUID into text, and the rest into nulls that cannot be bins. */
  static Dataset<Row> restore(Dataset<Row> table, Map<String, Meaning> columns) {
    Map<String, Column> restored = new HashMap<>();
    for (StructField field : table.schema().fields()) {
      Meaning meaning = columns.get(field.name());
      if (meaning != null) {
        Column bare = TableFiles.column(field.name());
        restored.put(field.name(), restore(bare, field.dataType(), meaning));
      }
    }
    return restored.isEmpty() ? table : table.withColumns(restored);
  }

  private static Column restore(Column bare, DataType type, Meaning meaning) {
    if (type instanceof ArrayType array && meaning == Meaning.FLOAT16) {
      return functions.transform(bare, item -> restore(item, array.elementType(), meaning));
    }
    if (meaning == Meaning.OTHER || !type.equals(DataTypes.BinaryType)) {
      return functions.lit(null);
    }
    UDF1<byte @Nullable [], @Nullable Object> decode =
        bytes -> bytes == null ? null : decode(ByteBuffer.wrap(bytes), meaning);
    return functions
        .udf(decode, meaning == Meaning.UUID ? DataTypes.StringType : DataTypes.DoubleType)
        .apply(bare);
  }

  private static Object decode(ByteBuffer bytes, Meaning meaning) {
    return meaning == Meaning.UUID
        ? new UUID(bytes.getLong(), bytes.getLong()).toString()
        : NumberType.half(bytes.order(ByteOrder.LITTLE_ENDIAN).getShort());
  }
}
