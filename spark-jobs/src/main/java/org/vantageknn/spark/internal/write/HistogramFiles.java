package org.vantageknn.spark.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.vantageknn.spark.internal.block.RowBlock;

/** Rows with positions as ids, in the formats that {@code generate} writes. */
public final class HistogramFiles {
  private HistogramFiles() {}

  /** Columns {@code id} and {@code histogram}. */
  public static Dataset<Row> table(SparkSession spark, JavaRDD<RowBlock> blocks) {
    StructType schema =
        new StructType()
            .add("id", DataTypes.LongType, false)
            .add("histogram", DataTypes.createArrayType(DataTypes.FloatType, false), false);
    JavaRDD<Row> rows =
        blocks.flatMap(
            block ->
                IntStream.range(0, block.size())
                    .mapToObj(i -> RowFactory.create(block.ids().get(i), block.rows().row(i)))
                    .iterator());
    return spark.createDataFrame(rows, schema);
  }

  public static byte[] csvHeader(int dim) {
    return IntStream.range(0, dim)
        .mapToObj(bin -> ",bin" + bin)
        .collect(Collectors.joining("", "id", "\n"))
        .getBytes(UTF_8);
  }

  /** CSV lines that begin with the id, or bare numbers between spaces. */
  public static byte[] text(RowBlock block, boolean csv) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < block.size(); i++) {
      text.append(csv ? block.ids().get(i) + "," : "");
      for (int j = 0; j < block.dim(); j++) {
        text.append(block.values()[i * block.dim() + j]);
        text.append(j == block.dim() - 1 ? '\n' : csv ? ',' : ' ');
      }
    }
    return text.toString().getBytes(UTF_8);
  }

  /** Version 1.0, padded with spaces to a multiple of 64 bytes as NumPy asks. */
  public static byte[] npyHeader(long rows, int dim) {
    int length = 128;
    String fields =
        "{'descr': '<f4', 'fortran_order': False, 'shape': (" + rows + ", " + dim + "), }";
    ByteBuffer header = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    header.put((byte) 0x93).put("NUMPY".getBytes(UTF_8)).put((byte) 1).put((byte) 0);
    header.putShort((short) (length - header.position() - Short.BYTES));
    header.put(
        (fields + " ".repeat(header.remaining() - fields.length() - 1) + "\n").getBytes(UTF_8));
    return header.array();
  }

  public static byte[] npy(RowBlock block) {
    ByteBuffer bytes = ByteBuffer.allocate(block.values().length * Float.BYTES);
    bytes.order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer().put(block.values());
    return bytes.array();
  }
}
