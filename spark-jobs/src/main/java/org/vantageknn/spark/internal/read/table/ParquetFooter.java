package org.vantageknn.spark.internal.read.table;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.Util;
import org.apache.spark.sql.types.DecimalType;
import org.jspecify.annotations.Nullable;

/**
 * The footer of a Parquet file, without the types that Spark lacks. Spark refuses a whole file for
 * one column of such a type, and the Parquet library in Spark 3.5 cannot even list the columns
 * beside a float16, so asking for only some columns does not help.
 *
 * @param retyped the columns that now show their bare numbers or bytes, and what those mean
 */
record ParquetFooter(FileMetaData metadata, Map<String, Meaning> retyped) {
  private static final byte[] MAGIC = "PAR1".getBytes(ISO_8859_1);
  private static final int TRAILER = Integer.BYTES + MAGIC.length;
  private static final int MAX_BYTES = 1 << 28;
  private static final Set<String> SPARK_TYPES =
      Set.of(
          "STRING MAP LIST ENUM DECIMAL DATE TIMESTAMP INTEGER UNKNOWN JSON BSON".split(" ", -1));
  private static final Set<ConvertedType> OLD_FOREIGN_TYPES =
      Set.of(ConvertedType.TIME_MILLIS, ConvertedType.TIME_MICROS, ConvertedType.INTERVAL);

  /** What the bare values of a column stand for. */
  enum Meaning {
    FLOAT16,
    UUID,
    /** Nothing that can be an id or a bin. */
    OTHER
  }

  /** Null if the footer is damaged or encrypted, which Spark's reader will report. */
  static @Nullable ParquetFooter read(FSDataInputStream in, long length) throws IOException {
    byte[] trailer = new byte[TRAILER];
    if (length > TRAILER) {
      in.readFully(length - TRAILER, trailer);
    }
    int size = ByteBuffer.wrap(trailer).order(ByteOrder.LITTLE_ENDIAN).getInt();
    if (!Arrays.equals(trailer, Integer.BYTES, TRAILER, MAGIC, 0, MAGIC.length)
        || size < 0
        || size > Math.min(MAX_BYTES, length - TRAILER)) {
      return null;
    }
    byte[] bytes = new byte[size];
    in.readFully(length - TRAILER - size, bytes);
    try {
      FileMetaData metadata = Util.readFileMetaData(new ByteArrayInputStream(bytes));
      return new ParquetFooter(metadata, retype(metadata.getSchema().iterator()));
    } catch (IOException | NoSuchElementException e) {
      return null;
    }
  }

  /** Text that is equal for files whose columns are alike. */
  String schema() {
    return metadata.getSchema() + " " + new TreeMap<>(retyped);
  }

  /**
   * Whether the vectorized reader of older Sparks fails on the file. It lacks BYTE_STREAM_SPLIT,
   * and takes the padding of DuckDB's bit-packed runs for damage.
   */
  boolean needsRowReader() {
    return String.valueOf(metadata.getCreated_by()).startsWith("DuckDB")
        || metadata.getRow_groups().stream()
            .flatMap(ParquetFooter::columns)
            .anyMatch(column -> column.getEncodings().contains(Encoding.BYTE_STREAM_SPLIT));
  }

  /** The mean in the row group that has most. */
  long valuesPerRow() {
    return metadata.getRow_groups().stream()
        .mapToLong(
            group ->
                columns(group).mapToLong(ColumnMetaData::getNum_values).sum()
                    / Math.max(1, group.getNum_rows()))
        .max()
        .orElse(0);
  }

  private static Stream<ColumnMetaData> columns(RowGroup group) {
    return group.getColumns().stream()
        .filter(ColumnChunk::isSetMeta_data)
        .map(ColumnChunk::getMeta_data);
  }

  /** The bytes that make this the footer of a file, when they follow its last byte. */
  byte[] toBytes() throws IOException {
    // Sort orders may be of kinds too new to write back. Spark's copy of the schema has old types.
    metadata.unsetColumn_orders();
    if (metadata.isSetKey_value_metadata()) {
      metadata.getKey_value_metadata().removeIf(pair -> pair.getKey().endsWith(".row.metadata"));
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Util.writeFileMetaData(metadata, out);
    ByteBuffer trailer = ByteBuffer.allocate(TRAILER).order(ByteOrder.LITTLE_ENDIAN);
    out.writeBytes(trailer.putInt(out.size()).put(MAGIC).array());
    return out.toByteArray();
  }

  /** The schema is a tree, listed depth first. */
  private static Map<String, Meaning> retype(Iterator<SchemaElement> schema) {
    Map<String, Meaning> retyped = new HashMap<>();
    for (int columns = schema.next().getNum_children(); columns > 0; columns--) {
      String column = null;
      for (long left = 1; left > 0; left--) {
        SchemaElement element = schema.next();
        column = column == null ? element.getName() : column;
        left += element.getNum_children();
        if (isForeign(element)) {
          retyped.put(column, meaning(element));
          element.unsetLogicalType();
          element.unsetConverted_type();
          element.unsetPrecision();
          element.unsetScale();
        }
      }
    }
    return retyped;
  }

  private static boolean isForeign(SchemaElement element) {
    LogicalType type = element.getLogicalType();
    return element.getPrecision() > DecimalType.MAX_PRECISION()
        || (element.isSetConverted_type()
            && OLD_FOREIGN_TYPES.contains(element.getConverted_type()))
        || (type != null
            && (!SPARK_TYPES.contains(String.valueOf(type.getSetField()))
                || (type.isSetTIMESTAMP() && type.getTIMESTAMP().getUnit().isSetNANOS())));
  }

  /** An old library has no name for float16, but no other of these types has two bytes. */
  private static Meaning meaning(SchemaElement element) {
    if (element.getType() == Type.FIXED_LEN_BYTE_ARRAY && element.getType_length() == 2) {
      return Meaning.FLOAT16;
    }
    return element.isSetLogicalType() && element.getLogicalType().isSetUUID()
        ? Meaning.UUID
        : Meaning.OTHER;
  }
}
