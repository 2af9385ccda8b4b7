package org.vantageknn.spark.internal.read.binary;

import java.io.IOException;
import java.io.Serializable;
import java.nio.ByteOrder;
import org.vantageknn.spark.internal.read.file.Content;

/**
 * Where the numbers lie in a binary file.
 *
 * @param start the offset of the first row
 * @param rows {@link #UNTIL_END} if the file does not say
 * @param prefixed whether each row begins with its length as an int32
 */
public record Matrix(
    long start,
    long rows,
    int dim,
    Element element,
    ByteOrder order,
    boolean byColumn,
    boolean prefixed) {
  static final long UNTIL_END = Long.MAX_VALUE;

  /** Reads and checks the header of a file of the given length. */
  public interface Header extends Serializable {
    Matrix read(Content content, long length) throws IOException;
  }

  int rowBytes() {
    return dim * element.bytes() + (prefixed ? Integer.BYTES : 0);
  }
}
