package org.vantageknn.spark.internal.read.file;

import java.io.BufferedInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.Serializable;
import java.net.URI;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import org.apache.hadoop.security.AccessControlException;
import org.vantageknn.spark.internal.read.row.Damage;

/**
 * One file of an input.
 *
 * @param name as messages show it
 */
public record InputFile(URI uri, String name, long length) implements Serializable {
  private static final int BUFFER = 1 << 16;
  private static final Pattern COMPRESSED = Pattern.compile("\\.(gz|gzip|bz2|deflate|lz4|snappy)$");

  public Path path() {
    return new Path(uri);
  }

  /** The lower-case extension under that of any compression; empty if there is none. */
  public String extension() {
    String plain = COMPRESSED.matcher(path().getName().toLowerCase(Locale.ROOT)).replaceFirst("");
    return plain.lastIndexOf('.') < 0 ? "" : plain.substring(plain.lastIndexOf('.') + 1);
  }

  /** Opens the content at its start. A compressed file is unpacked. */
  @SuppressWarnings(
      "deprecation") // Spark 3.5 lacks the builder that replaces the gzip constructor.
  public Content open(Configuration conf) throws IOException {
    FSDataInputStream raw;
    try {
      raw = fileSystem(path(), conf).open(path(), BUFFER);
    } catch (FileNotFoundException | AccessControlException e) {
      throw new Damage("cannot be opened (" + e.getMessage() + ")", e);
    }
    try {
      byte[] magic = raw.readNBytes(3);
      raw.seek(0);
      // Known by content: downloads are often unpacked, or packed, without being renamed.
      // The JDK's gzip stream is not used, since it takes a damaged second member for the end.
      if (Arrays.equals(magic, new byte[] {0x1f, (byte) 0x8b, 8})) {
        return Content.packed(
            raw, in -> new GzipCompressorInputStream(new BufferedInputStream(in, BUFFER), true));
      }
      boolean named =
          COMPRESSED.matcher(path().getName()).find() && !path().getName().endsWith(".gz");
      CompressionCodec codec = named ? new CompressionCodecFactory(conf).getCodec(path()) : null;
      return codec == null
          ? Content.plain(raw, length)
          : Content.packed(raw, codec::createInputStream);
    } catch (IOException | RuntimeException e) {
      raw.close();
      throw e;
    }
  }

  /** Local checksum files go stale when a file is edited, and cannot be named after a colon. */
  public static FileSystem fileSystem(Path path, Configuration conf) throws IOException {
    FileSystem system = path.getFileSystem(conf);
    return system instanceof LocalFileSystem local ? local.getRawFileSystem() : system;
  }
}
