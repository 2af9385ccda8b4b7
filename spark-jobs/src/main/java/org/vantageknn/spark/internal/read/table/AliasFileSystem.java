package org.vantageknn.spark.internal.read.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URI;
import java.util.HexFormat;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FSInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.util.Progressable;
import org.vantageknn.spark.internal.store.Locations;

/**
 * Shows Spark's readers a file that they would not read as it is. They have no option for any of
 * this: they pass over a name that begins with _ or a dot even when asked for that very file, fail
 * on a colon, take brackets and stars for a glob, and refuse a Parquet file for one column of a
 * type that they lack.
 */
public final class AliasFileSystem extends FileSystem {
  private static final String SCHEME = "vantage-alias";

  private static final Pattern AWKWARD =
      Pattern.compile("/[._][^/]*$|:[^/]*$|\\._COPYING_$|[*?{}\\[\\]\\\\]");

  /** Ends the alias of a file that is shown with a {@link ParquetFooter} after its own. */
  private static final String RETYPED = "-retyped";

  /** Reader options that install this file system for one read, and not in the session. */
  static final Map<String, String> OPTIONS =
      Map.of(
          "fs." + SCHEME + ".impl",
          AliasFileSystem.class.getName(),
          "fs." + SCHEME + ".impl.disable.cache",
          "true");

  /** The path under which Spark will read the file: its own, if possible. */
  static Path readable(Path path, boolean retyped) {
    return retyped || AWKWARD.matcher(path.toUri().getPath()).find()
        ? new Path(
            SCHEME
                + ":///"
                + HexFormat.of().formatHex(path.toUri().toString().getBytes(UTF_8))
                + (retyped ? RETYPED : ""))
        : path;
  }

  /** Puts each file's own path in place of its alias in a message. */
  static String withRealPaths(String message) {
    return Pattern.compile(SCHEME + ":/+(\\p{XDigit}{2})+(" + RETYPED + ")?")
        .matcher(message)
        .replaceAll(alias -> Matcher.quoteReplacement(real(new Path(alias.group())).toString()));
  }

  private static Path real(Path alias) {
    return new Path(
        URI.create(
            new String(HexFormat.of().parseHex(alias.getName().replace(RETYPED, "")), UTF_8)));
  }

  @Override
  public URI getUri() {
    return URI.create(SCHEME + ":///");
  }

  @Override
  public String getScheme() {
    return SCHEME;
  }

  @Override
  public FSDataInputStream open(Path alias, int bufferSize) throws IOException {
    FileSystem system = Locations.plainFileSystem(real(alias), getConf());
    long length = system.getFileStatus(real(alias)).getLen();
    byte[] tail = tail(alias, length);
    return new FSDataInputStream(new WithTail(system.open(real(alias), bufferSize), length, tail));
  }

  private byte[] tail(Path alias, long length) throws IOException {
    if (!alias.getName().endsWith(RETYPED)) {
      return new byte[0];
    }
    try (FSDataInputStream in =
        Locations.plainFileSystem(real(alias), getConf()).open(real(alias))) {
      ParquetFooter footer = ParquetFooter.read(in, length);
      return footer == null ? new byte[0] : footer.toBytes();
    }
  }

  @Override
  public FileStatus getFileStatus(Path alias) throws IOException {
    if (alias.depth() != 1) {
      throw new FileNotFoundException(alias.toString());
    }
    FileStatus real = Locations.plainFileSystem(real(alias), getConf()).getFileStatus(real(alias));
    return new FileStatus(
        real.getLen() + tail(alias, real.getLen()).length,
        false,
        1,
        real.getBlockSize(),
        real.getModificationTime(),
        alias);
  }

  @Override
  public FileStatus[] listStatus(Path alias) throws IOException {
    return new FileStatus[] {getFileStatus(alias)};
  }

  @Override
  public Path getWorkingDirectory() {
    return new Path(getUri());
  }

  @Override
  public void setWorkingDirectory(Path folder) {
    throw readOnly();
  }

  @Override
  public FSDataOutputStream create(
      Path path,
      FsPermission permission,
      boolean overwrite,
      int bufferSize,
      short replication,
      long blockSize,
      Progressable progress) {
    throw readOnly();
  }

  @Override
  public FSDataOutputStream append(Path path, int bufferSize, Progressable progress) {
    throw readOnly();
  }

  @Override
  public boolean rename(Path from, Path to) {
    throw readOnly();
  }

  @Override
  public boolean delete(Path path, boolean recursive) {
    throw readOnly();
  }

  @Override
  public boolean mkdirs(Path path, FsPermission permission) {
    throw readOnly();
  }

  private static UnsupportedOperationException readOnly() {
    return new UnsupportedOperationException("aliases are read-only");
  }

  /** A file, and then some more bytes. */
  private static final class WithTail extends FSInputStream {
    private final FSDataInputStream file;
    private final long length;
    private final byte[] tail;
    private long position;

    WithTail(FSDataInputStream file, long length, byte[] tail) {
      this.file = file;
      this.length = length;
      this.tail = tail;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return readNBytes(one, 0, 1) == 1 ? one[0] & 0xff : -1;
    }

    @Override
    public int read(byte[] buffer, int offset, int count) throws IOException {
      int read;
      if (position < length) {
        file.seek(position);
        read = file.read(buffer, offset, count);
      } else {
        int from = (int) Math.min(position - length, tail.length);
        read = new ByteArrayInputStream(tail, from, tail.length).read(buffer, offset, count);
      }
      position += Math.max(0, read);
      return read;
    }

    @Override
    public void seek(long target) {
      position = target;
    }

    @Override
    public long getPos() {
      return position;
    }

    @Override
    public boolean seekToNewSource(long target) {
      return false;
    }

    @Override
    public void close() throws IOException {
      file.close();
    }
  }
}
