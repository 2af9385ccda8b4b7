package org.vantageknn.spark.internal.read.binary;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.vantageknn.internal.distance.RowRules;
import org.vantageknn.spark.internal.read.file.Content;
import org.vantageknn.spark.internal.read.row.Damage;

/** The .fvecs format: each row is a little-endian int32 length and that many float32 values. */
public final class FvecsHeader {
  private FvecsHeader() {}

  public static Matrix read(Content content, long length) throws IOException {
    byte[] first = content.readNBytes(Integer.BYTES);
    int dim =
        first.length < Integer.BYTES
            ? 0
            : ByteBuffer.wrap(first).order(ByteOrder.LITTLE_ENDIAN).getInt();
    if (dim < 1 || dim > RowRules.MAX_BINS) {
      throw new Damage(
          "the first row claims "
              + dim
              + " bins, where an .fvecs file may have 1 to "
              + RowRules.MAX_BINS);
    }
    long rowBytes = (dim + 1L) * Float.BYTES;
    if (!content.isPacked() && length % rowBytes != 0) {
      throw new Damage(
          "its "
              + length
              + " bytes are not a whole number of rows of "
              + dim
              + " bins; the file is cut short, or its rows differ in length");
    }
    return new Matrix(
        0,
        content.isPacked() ? Matrix.UNTIL_END : length / rowBytes,
        dim,
        Element.F4,
        ByteOrder.LITTLE_ENDIAN,
        false,
        true);
  }
}
