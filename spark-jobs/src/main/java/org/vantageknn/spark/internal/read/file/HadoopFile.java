package org.vantageknn.spark.internal.read.file;

import java.io.FileNotFoundException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.security.AccessControlException;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;
import org.vantageknn.internal.formats.file.InputFile;
import org.vantageknn.internal.formats.row.DamagedFileException;
import org.vantageknn.spark.internal.store.Locations;

/**
 * A file on any Hadoop file system.
 *
 * @param folders the path from the input's own folder to that of the file
 */
public record HadoopFile(
    URI uri, String name, long length, String folders, Broadcast<SerializableConfiguration> conf)
    implements InputFile {
  private static final int BUFFER = 1 << 16;

  public Path path() {
    return new Path(uri);
  }

  public FSDataInputStream openSeekable() throws IOException {
    return Locations.plainFileSystem(path(), conf.value().value()).open(path(), BUFFER);
  }

  @Override
  public InputStream openRaw() throws IOException {
    FSDataInputStream file;
    try {
      file = openSeekable();
    } catch (FileNotFoundException | AccessControlException e) {
      throw new DamagedFileException("cannot be opened (" + e.getMessage() + ")", e);
    }
    // Some file systems skip by reading.
    return new FilterInputStream(file) {
      @Override
      public long skip(long count) throws IOException {
        file.seek(file.getPos() + count);
        return count;
      }
    };
  }
}
