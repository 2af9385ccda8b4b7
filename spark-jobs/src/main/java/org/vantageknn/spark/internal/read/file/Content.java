package org.vantageknn.spark.internal.read.file;

import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.ProxyInputStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.vantageknn.spark.internal.read.row.Damage;

/** The bytes of a file, unpacked if need be. A fault in the packing surfaces as {@link Damage}. */
public final class Content extends InputStream {
  private final FSDataInputStream raw;
  private final InputStream in;
  private final long length;
  private long position;

  interface Unpacker {
    InputStream open(InputStream packed) throws IOException;
  }

  /** Carries a failure of the storage, which a retry may cure, past the unpacker. */
  private static final class StorageFailure extends IOException {
    private static final long serialVersionUID = 1L;

    StorageFailure(IOException cause) {
      super(cause);
    }
  }

  private Content(FSDataInputStream raw, InputStream in, long length) {
    this.raw = raw;
    this.in = in;
    this.length = length;
  }

  static Content plain(FSDataInputStream raw, long length) {
    return new Content(raw, raw, length);
  }

  static Content packed(FSDataInputStream raw, Unpacker unpacker) throws IOException {
    InputStream guarded =
        new ProxyInputStream(raw) {
          @Override
          protected void handleIOException(IOException e) throws IOException {
            throw new StorageFailure(e);
          }
        };
    try {
      return new Content(raw, unpacker.open(guarded), -1);
    } catch (IOException | RuntimeException e) {
      throw damage(e);
    }
  }

  /** If so, the length is unknown and moving forward costs as much as reading. */
  public boolean isPacked() {
    return length < 0;
  }

  /** Moves forward to an offset, or to the end if that comes first. */
  public void advanceTo(long offset) throws IOException {
    if (isPacked()) {
      position += IOUtils.skip(new Content(raw, in, -1), offset - position);
    } else if (offset != position) {
      position = Math.min(offset, length);
      raw.seek(position);
    }
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return readNBytes(one, 0, 1) == 1 ? one[0] & 0xff : -1;
  }

  @Override
  public int read(byte[] buffer, int offset, int count) throws IOException {
    try {
      int read = in.read(buffer, offset, count);
      position += Math.max(0, read);
      return read;
    } catch (IOException | RuntimeException e) {
      if (isPacked()) {
        throw damage(e);
      }
      throw e;
    }
  }

  @Override
  public void close() throws IOException {
    try (raw) {
      in.close();
    }
  }

  private static Damage damage(Exception e) throws IOException {
    if (e instanceof StorageFailure failure) {
      throw failure;
    }
    return new Damage("the compressed data is damaged or cut short", e);
  }
}
