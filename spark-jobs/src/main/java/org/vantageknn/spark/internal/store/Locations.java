package org.vantageknn.spark.internal.store;

import java.io.IOException;
import java.io.InputStream;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.ChecksumFileSystem;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** Turns the names that users give into Hadoop's paths. */
public final class Locations {
  private static final Pattern SCHEME = Pattern.compile("[a-zA-Z][a-zA-Z0-9+.-]*:/");
  private static final Pattern PARENT_STEP = Pattern.compile("(^|/)\\.\\.(/|$)");

  private Locations() {}

  /** The absolute path, with its scheme. A colon begins no scheme unless a slash follows it. */
  public static Path qualified(String name, Configuration conf) throws IOException {
    Path path = SCHEME.matcher(name).lookingAt() ? new Path(name) : new Path(null, null, name);
    try {
      FileSystem system = path.getFileSystem(conf);
      Path full = system.makeQualified(path);
      if (isLocal(full) && PARENT_STEP.matcher(name).find()) {
        String plain = name.replaceFirst("^file:(//[^/]*)?(?=/)", "");
        String from = plain.startsWith("/") ? "" : system.getWorkingDirectory().toUri().getPath();
        full = new Path("file", null, LocalNames.withoutParentSteps(from + "/" + plain));
      }
      return requireSpelled(full);
    } catch (RuntimeException | NoClassDefFoundError e) {
      if (e instanceof NoClassDefFoundError || e.getCause() instanceof ClassNotFoundException) {
        throw new IOException(
            "the jars of its file system are not on Spark's class path (" + e.getMessage() + ")",
            e);
      }
      throw e;
    }
  }

  private static Path requireSpelled(Path path) {
    if (isLocal(path)) {
      local(path);
    }
    return path;
  }

  /**
   * A path's file system, without the local one's .crc side files. Those go stale when a file is
   * edited, and cannot be named after a colon.
   */
  public static FileSystem plainFileSystem(Path path, Configuration conf) throws IOException {
    // An executor may have another locale than the driver.
    FileSystem fs = requireSpelled(path).getFileSystem(conf);
    return fs instanceof ChecksumFileSystem checked ? checked.getRawFileSystem() : fs;
  }

  public static InputStream open(String name, Configuration conf) throws IOException {
    Path path = qualified(name, conf);
    return plainFileSystem(path, conf).open(path);
  }

  /** An entry of a folder. Hadoop's own constructor takes a colon in the name for a scheme. */
  public static Path child(Path folder, String name) {
    return new Path(folder, new Path(null, null, name));
  }

  public static boolean isLocal(Path path) {
    return "file".equals(path.toUri().getScheme());
  }

  /** A local path as NIO knows it. */
  public static java.nio.file.Path local(Path path) {
    return LocalNames.path(path.toUri().getPath());
  }
}
