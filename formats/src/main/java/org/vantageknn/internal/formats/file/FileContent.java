package org.vantageknn.internal.formats.file;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import org.apache.commons.compress.MemoryLimitException;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.ProxyInputStream;
import org.vantageknn.internal.formats.row.DamagedFileException;
import org.vantageknn.internal.formats.row.Limits;

/** The bytes of a file, decompressed if need be. */
public final class FileContent extends InputStream {
  private static final int BUFFER = 1 << 16;

  private final InputStream in;
  private final boolean compressed;
  private final long length;
  private long position;
  private long packedBytes;

  /** A failure of the storage, which unlike a decompressor's may be cured by a retry. */
  private static final class StorageFailure extends IOException {
    private static final long serialVersionUID = 1L;

    StorageFailure(IOException cause) {
      super(cause);
    }
  }

  public FileContent(InputFile file) throws IOException {
    PushbackInputStream raw = new PushbackInputStream(file.openRaw(), Compression.MAGIC_BYTES);
    try {
      byte[] start = raw.readNBytes(Compression.MAGIC_BYTES);
      raw.unread(start);
      Compression kind = Compression.of(file.name(), start);
      this.in = kind == null ? raw : decompress(kind, raw);
      this.compressed = kind != null;
      this.length = file.length();
    } catch (IOException | RuntimeException e) {
      raw.close();
      throw e;
    }
  }

  private InputStream decompress(Compression kind, InputStream raw) throws IOException {
    InputStream guarded =
        new ProxyInputStream(raw) {
          @Override
          protected void afterRead(int count) {
            packedBytes += Math.max(0, count);
          }

          @Override
          protected void handleIOException(IOException e) throws IOException {
            throw new StorageFailure(e);
          }
        };
    try {
      return kind.open(new BufferedInputStream(guarded, BUFFER));
    } catch (IOException | RuntimeException e) {
      throw damage(e);
    }
  }

  /** If so, the length is unknown and moving forward costs as much as reading. */
  public boolean isCompressed() {
    return compressed;
  }

  /** Moves forward to an offset, or to the end if that comes first. */
  public void advanceTo(long offset) throws IOException {
    if (compressed) {
      IOUtils.skip(this, offset - position);
    } else {
      long target = Math.min(offset, length);
      in.skipNBytes(target - position);
      position = target;
    }
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return readNBytes(one, 0, 1) == 1 ? one[0] & 0xff : -1;
  }

  @Override
  public int read(byte[] buffer, int offset, int count) throws IOException {
    if (compressed) {
      Limits.requireUnpacked(position, packedBytes, Limits.MAX_STREAM_RATIO);
    }
    try {
      int read = in.read(buffer, offset, count);
      position += Math.max(0, read);
      return read;
    } catch (IOException | RuntimeException e) {
      if (compressed) {
        throw damage(e);
      }
      throw e;
    }
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  private static DamagedFileException damage(Exception e) throws IOException {
    if (e instanceof StorageFailure failure) {
      throw failure;
    }
    if (e instanceof MemoryLimitException limit) {
      return new DamagedFileException(
          "unpacking the file needs %s MB, above the limit of %s MB; unpack it first"
              .formatted(limit.getMemoryNeededInKb() >> 10, limit.getMemoryLimitInKb() >> 10),
          e);
    }
    return new DamagedFileException("the compressed data is damaged or cut short", e);
  }
}
