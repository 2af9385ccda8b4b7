package org.vantageknn.internal.formats.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.util.regex.Pattern;
import java.util.zip.DataFormatException;
import java.util.zip.InflaterInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.compress.compressors.lz4.BlockLZ4CompressorInputStream;
import org.apache.commons.compress.compressors.snappy.SnappyCompressorInputStream;
import org.apache.commons.compress.compressors.xz.XZCompressorInputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdCompressorInputStream;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.formats.row.MemoryBudget;

/**
 * The kinds of compression that are read. Each reads all streams of a file, and fails unless the
 * file ends where a stream does. Hadoop's codecs and the JDK's gzip are not used, because they take
 * a cut or damaged stream for the end of the file.
 */
enum Compression {
  GZIP("gz|gzip", "\037\213\010"),
  BZIP2("bz2", "BZh[1-9](1AY&SY|\027rE8P)"),
  XZ("xz", "\3757zXZ\0"),
  /** A skippable frame may come first, as pzstd writes. */
  ZSTD("zst|zstd", "\\(\265/\375|[P-_]\\*M\030"),
  ZLIB("deflate", null),
  HADOOP_LZ4("lz4", null),
  HADOOP_SNAPPY("snappy", null);

  /** How many of a file's first bytes {@link #of} needs. */
  static final int MAGIC_BYTES = 10;

  /** How far back Snappy's own library refers. */
  private static final int SNAPPY_WINDOW = 1 << 16;

  /** The highest preset needs 65 MB, but a header may ask for gigabytes. */
  private static final int XZ_MEMORY_KB = (int) (Math.min(256 << 20, MemoryBudget.BYTES) >> 10);

  private final Pattern extension;
  private final @Nullable Pattern magic;

  Compression(String extensions, @Nullable String magic) {
    this.extension = Pattern.compile("\\.(" + extensions + ")$");
    this.magic = magic == null ? null : Pattern.compile(magic);
  }

  /** Goes by content where it can, since downloads are often unpacked without being renamed. */
  static @Nullable Compression of(String name, byte[] start) {
    String text = new String(start, ISO_8859_1);
    for (Compression kind : values()) {
      if (kind.magic == null
          ? kind.extension.matcher(name).find()
          : kind.magic.matcher(text).lookingAt()) {
        return kind;
      }
    }
    return null;
  }

  static String withoutExtension(String name) {
    String plain = name;
    for (Compression kind : values()) {
      plain = kind.extension.matcher(plain).replaceFirst("");
    }
    return plain;
  }

  @SuppressWarnings("deprecation") // Spark 3.5 lacks the builder that replaces gzip's constructor.
  InputStream open(InputStream in) throws IOException {
    return switch (this) {
      case GZIP -> new GzipCompressorInputStream(in, true);
      case BZIP2 -> new BZip2CompressorInputStream(in, true);
      case XZ -> new XZCompressorInputStream(in, true, XZ_MEMORY_KB);
      case ZSTD -> new ZstdCompressorInputStream(in);
      case ZLIB -> new ZlibStreams(in);
      case HADOOP_LZ4 -> new HadoopBlocks(in, BlockLZ4CompressorInputStream::new);
      case HADOOP_SNAPPY ->
          new HadoopBlocks(in, chunk -> new SnappyCompressorInputStream(chunk, SNAPPY_WINDOW));
    };
  }

  /** The JDK's stream stops at the end of the first of several. */
  private static final class ZlibStreams extends InflaterInputStream {
    ZlibStreams(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] buffer, int offset, int count) throws IOException {
      try {
        int read = inf.inflate(buffer, offset, count);
        for (; read == 0 && count > 0; read = inf.inflate(buffer, offset, count)) {
          if (inf.needsDictionary()) {
            throw new IOException("the stream needs a dictionary");
          }
          int left = inf.getRemaining();
          if (!inf.finished()) {
            fill();
          } else if (left > 0) {
            inf.reset();
            inf.setInput(buf, len - left, left);
          } else if ((len = in.read(buf)) > 0) {
            inf.reset();
            inf.setInput(buf, 0, len);
          } else {
            return -1;
          }
        }
        return read;
      } catch (DataFormatException e) {
        throw new IOException(e);
      }
    }
  }
}
