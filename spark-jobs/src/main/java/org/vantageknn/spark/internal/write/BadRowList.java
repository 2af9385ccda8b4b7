package org.vantageknn.spark.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.GlobFilter;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.vantageknn.VantageException;
import org.vantageknn.spark.internal.store.Locations;

/** Decides where a list of bad rows may be written. */
public final class BadRowList {
  public static final String HEADER = "id,place,reason\n";

  private BadRowList() {}

  /**
   * Refuses a path within one of the others, which may be globs. Without {@code overwrite}, it also
   * refuses a path that holds anything but an earlier list.
   */
  public static void checkPlace(
      String name, boolean overwrite, List<String> others, Configuration conf) {
    try {
      Path path = Destination.resolve(name, conf);
      for (String other : others) {
        if (liesIn(path, Destination.resolve(other, conf))) {
          throw new VantageException(
              "writing %s would replace or add to %s, which this job uses".formatted(name, other));
        }
      }
      FileSystem fs = Locations.plainFileSystem(path, conf);
      if (!overwrite && fs.exists(path) && !isListOrEmpty(fs, path)) {
        throw new VantageException(
            name + " exists already and is not a list of bad rows; name another path");
      }
    } catch (IOException | IllegalArgumentException e) {
      throw new VantageException("cannot write " + name + ": " + e.getMessage(), e);
    }
  }

  private static boolean liesIn(Path path, Path glob) {
    if (path.depth() > glob.depth()) {
      return liesIn(path.getParent(), glob);
    }
    return path.equals(glob)
        || (path.depth() == glob.depth()
            && !path.isRoot()
            && nameMatches(path, glob.getName())
            && liesIn(path.getParent(), glob.getParent()));
  }

  private static boolean nameMatches(Path path, String glob) {
    try {
      return path.getName().equals(glob) || new GlobFilter(glob).accept(path);
    } catch (IOException e) {
      // It is a plain name that is no valid glob.
      return false;
    }
  }

  private static boolean isListOrEmpty(FileSystem fs, Path path) throws IOException {
    FileStatus status = fs.getFileStatus(path);
    if (status.isDirectory()) {
      return Replacement.content(fs, path).isEmpty() || hasTheColumns(path);
    }
    if (status.getLen() == 0) {
      return true;
    }
    try (InputStream in = fs.open(path)) {
      return new String(in.readNBytes(HEADER.length()), UTF_8).equals(HEADER);
    }
  }

  private static boolean hasTheColumns(Path folder) {
    // Spark takes a path for a glob.
    String literal = folder.toString().replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0");
    try {
      String[] columns = SparkSession.active().read().parquet(literal).columns();
      return String.join(",", columns).equals(HEADER.strip());
    } catch (Exception e) {
      // It is no Parquet table. Scala throws checked exceptions without declaring them.
      return false;
    }
  }
}
