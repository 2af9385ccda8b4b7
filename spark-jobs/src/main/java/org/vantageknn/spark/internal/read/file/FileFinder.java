package org.vantageknn.spark.internal.read.file;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.vantageknn.VantageException;

/** Finds the files that a path, a folder or a glob stands for. */
final class FileFinder {
  private static final Pattern HAS_SCHEME =
      Pattern.compile("^([a-zA-Z][a-zA-Z0-9+.-]*):/.*", Pattern.DOTALL);
  private static final Pattern GLOB = Pattern.compile("[*?\\[{]");
  private static final Set<String> TABLE_LOGS = Set.of("_delta_log", ".hoodie");

  private FileFinder() {}

  /** The files that are not empty, in the order of their names. */
  static List<InputFile> of(String name, Configuration conf) {
    if (name.isBlank()) {
      throw new VantageException("the path of an input is empty");
    }
    List<InputFile> files = new ArrayList<>();
    try {
      // Without a scheme, a colon is part of a name.
      Path path = HAS_SCHEME.matcher(name).matches() ? new Path(name) : new Path(null, null, name);
      FileSystem system = InputFile.fileSystem(path, conf);
      path = system.makeQualified(path);
      if (system.exists(path)) {
        FileStatus status = system.getFileStatus(path);
        if (status.isDirectory()) {
          addFolder(system, path, files);
        } else if (system instanceof RawLocalFileSystem local && !local.pathToFile(path).isFile()) {
          throw new VantageException(
              name
                  + " is a pipe or a device; an input must be a file that can be read more than once");
        } else {
          files.add(new InputFile(path.toUri(), name, status.getLen()));
        }
      } else {
        addMatches(system, path, name, files);
      }
    } catch (IOException | IllegalArgumentException e) {
      throw new VantageException("cannot read " + name + ": " + e.getMessage(), e);
    }
    return files.stream()
        .filter(file -> file.length() > 0)
        .distinct()
        .sorted(Comparator.comparing(InputFile::name))
        .toList();
  }

  private static void addMatches(FileSystem system, Path glob, String name, List<InputFile> files)
      throws IOException {
    if (!GLOB.matcher(name).find()) {
      throw new VantageException(name + " does not exist");
    }
    FileStatus[] matches = system.globStatus(glob);
    if (matches == null || matches.length == 0) {
      throw new VantageException(name + " matches no file");
    }
    for (FileStatus match : matches) {
      if (isHidden(glob) || !isHidden(match.getPath())) {
        add(system, match, files);
      }
    }
  }

  private static void addFolder(FileSystem system, Path folder, List<InputFile> files)
      throws IOException {
    for (FileStatus child : system.listStatus(folder)) {
      if (TABLE_LOGS.contains(child.getPath().getName())) {
        throw new VantageException(
            shown(folder)
                + " is a Delta or Hudi table, whose files include deleted rows;"
                + " load it in Spark and pass the Dataset, or export it");
      }
      if (!isHidden(child.getPath())) {
        add(system, child, files);
      }
    }
  }

  private static void add(FileSystem system, FileStatus status, List<InputFile> files)
      throws IOException {
    if (status.isDirectory()) {
      addFolder(system, status.getPath(), files);
    } else {
      files.add(new InputFile(status.getPath().toUri(), shown(status.getPath()), status.getLen()));
    }
  }

  /** Spark's rule: markers and checksums are hidden, partition folders are not. */
  private static boolean isHidden(Path path) {
    String name = path.getName();
    return name.startsWith(".") || (name.startsWith("_") && !name.contains("="));
  }

  private static String shown(Path path) {
    return "file".equals(path.toUri().getScheme()) ? path.toUri().getPath() : path.toString();
  }
}
