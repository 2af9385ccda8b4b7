package org.vantageknn.spark.internal.read.binary;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.internal.read.file.Content;
import org.vantageknn.spark.internal.read.file.Split;
import org.vantageknn.spark.internal.read.file.SplitReader;
import org.vantageknn.spark.internal.read.row.Damage;
import org.vantageknn.spark.internal.read.row.RawRow;
import org.vantageknn.spark.internal.read.row.RowCursor;

/** Reads the rows of a binary matrix that would start in a split if it were stored by row. */
final class MatrixCursor extends SplitReader implements RowCursor {
  private static final int ROW_BATCH_BYTES = 1 << 18;

  /** A batch costs a seek for each column, or in a compressed file a pass over all of it. */
  private static final int COLUMN_BATCH_BYTES = 1 << 25;

  private final Matrix.Header header;
  private final int dim;
  private @Nullable Matrix matrix;
  private @Nullable Content content;
  private ByteBuffer batch = ByteBuffer.allocate(0);
  private int batchRows;
  private int inBatch;
  private long first;
  private long next;
  private long end;

  MatrixCursor(Split split, Configuration conf, Matrix.Header header, int dim) {
    super(split, conf);
    this.header = header;
    this.dim = dim;
  }

  @Override
  public boolean next(RawRow row) throws IOException {
    Matrix shape = matrix == null ? start() : matrix;
    if (inBatch == batchRows && !refill(shape)) {
      return false;
    }
    Element element = shape.element();
    int at = inBatch * (shape.byColumn() ? element.bytes() : shape.rowBytes());
    int step = shape.byColumn() ? batchRows * element.bytes() : element.bytes();
    if (shape.prefixed()) {
      if (batch.getInt(at) != dim) {
        throw new Damage("row " + next + " claims " + batch.getInt(at) + " bins, not " + dim);
      }
      at += Integer.BYTES;
    }
    for (int j = 0; j < dim; j++) {
      row.add(element.get(batch, at + j * step));
    }
    inBatch++;
    next++;
    return true;
  }

  @Override
  public long consumed() {
    return next - first;
  }

  @Override
  public void close() throws IOException {
    super.close();
    content = null;
  }

  private Matrix start() throws IOException {
    Content opened = reopen();
    content = opened;
    Matrix shape = header.read(opened, split.file().length());
    if (shape.dim() != dim) {
      throw new Damage(
          "its rows have " + shape.dim() + " bins, but those of the other files " + dim);
    }
    if (opened.isPacked()) {
      end = split.start() == 0 ? shape.rows() : 0;
    } else {
      first = rowAt(shape, split.start());
      end = rowAt(shape, split.end());
    }
    next = first;
    if (!shape.byColumn()) {
      content = reopen();
      content.advanceTo(shape.start() + first * shape.rowBytes());
    }
    matrix = shape;
    return shape;
  }

  private static long rowAt(Matrix shape, long offset) {
    return (Math.max(0, offset - shape.start()) + shape.rowBytes() - 1) / shape.rowBytes();
  }

  private boolean refill(Matrix shape) throws IOException {
    int most =
        Math.max(1, (shape.byColumn() ? COLUMN_BATCH_BYTES : ROW_BATCH_BYTES) / shape.rowBytes());
    batchRows = (int) Math.min(most, end - next);
    inBatch = 0;
    if (batchRows == 0) {
      // Reading to the end also makes the unpacker verify its checksum.
      if (content != null && content.isPacked() && end > 0 && content.read() >= 0) {
        throw new Damage("more data follows the " + end + " rows that the header promises");
      }
      return false;
    }
    if (batch.capacity() == 0) {
      batch = ByteBuffer.allocate(batchRows * shape.rowBytes()).order(shape.order());
    }
    int read =
        shape.byColumn()
            ? readColumns(shape)
            : requireNonNull(content).readNBytes(batch.array(), 0, batchRows * shape.rowBytes());
    if (read < batchRows * shape.rowBytes()) {
      if (shape.rows() != Matrix.UNTIL_END || read % shape.rowBytes() != 0) {
        throw new Damage("the file is cut short");
      }
      batchRows = read / shape.rowBytes();
    }
    return batchRows > 0;
  }

  private int readColumns(Matrix shape) throws IOException {
    Content opened = reopen();
    content = opened;
    int bytes = shape.element().bytes();
    int read = 0;
    for (int j = 0; j < dim; j++) {
      opened.advanceTo(shape.start() + (j * shape.rows() + next) * bytes);
      read += opened.readNBytes(batch.array(), j * batchRows * bytes, batchRows * bytes);
    }
    return read;
  }
}
