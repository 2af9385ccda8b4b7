package org.vantageknn.spark.internal.read.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URI;
import java.util.HexFormat;
import java.util.Map;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.util.Progressable;
import org.vantageknn.spark.internal.read.file.InputFile;

/**
 * Shows a file under a harmless name. Spark passes over a file whose name begins with _ or a dot
 * even when it is asked for that very file, and Hadoop's local checksums fail on a colon.
 */
public final class AliasFileSystem extends FileSystem {
  private static final String SCHEME = "vantage-alias";

  /** Reader options that install this file system for one read, and not in the session. */
  static final Map<String, String> OPTIONS =
      Map.of(
          "fs." + SCHEME + ".impl",
          AliasFileSystem.class.getName(),
          "fs." + SCHEME + ".impl.disable.cache",
          "true");

  /** The path under which Spark will read the file: its own, if possible. */
  static Path readable(Path path) {
    String name = path.getName();
    boolean awkward =
        name.startsWith("_")
            || name.startsWith(".")
            || name.contains(":")
            || name.endsWith("._COPYING_");
    return awkward
        ? new Path(
            SCHEME + ":///" + HexFormat.of().formatHex(path.toUri().toString().getBytes(UTF_8)))
        : path;
  }

  private static Path real(Path alias) {
    return new Path(URI.create(new String(HexFormat.of().parseHex(alias.getName()), UTF_8)));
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
    return InputFile.fileSystem(real(alias), getConf()).open(real(alias), bufferSize);
  }

  @Override
  public FileStatus getFileStatus(Path alias) throws IOException {
    if (alias.depth() != 1) {
      throw new FileNotFoundException(alias.toString());
    }
    FileStatus real = InputFile.fileSystem(real(alias), getConf()).getFileStatus(real(alias));
    return new FileStatus(
        real.getLen(), false, 1, real.getBlockSize(), real.getModificationTime(), alias);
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
}
