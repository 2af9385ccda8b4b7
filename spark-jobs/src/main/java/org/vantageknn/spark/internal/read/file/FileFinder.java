package org.vantageknn.spark.internal.read.file;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.GlobExpander;
import org.apache.hadoop.fs.GlobPattern;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.security.AccessControlException;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.SerializableConfiguration;
import org.vantageknn.VantageException;
import org.vantageknn.spark.internal.store.Listings;
import org.vantageknn.spark.internal.store.Locations;

/**
 * Finds the files that a path, a folder or a glob stands for. A folder that is still being written
 * is refused, since its rows would be incomplete. A file that is named is always read.
 */
final class FileFinder {
  private static final Pattern GLOB = Pattern.compile("[*?\\[{]");
  private static final Pattern SPECIAL = Pattern.compile(GLOB + "|\\\\");
  private static final Pattern NAMES_HIDDEN = Pattern.compile("(^|[/{,])[._]");

  private final FileSystem system;
  private final String name;
  private final Map<Path, List<FileStatus>> listings = new LinkedHashMap<>();
  private final Set<Path> wholeFolders = new HashSet<>();
  private final Set<FileStatus> files = new HashSet<>();

  private FileFinder(FileSystem system, String name) {
    this.system = system;
    this.name = name;
  }

  /** The files that are not empty, in the order of their names. */
  static List<HadoopFile> of(String name, Broadcast<SerializableConfiguration> conf) {
    if (name.isBlank()) {
      throw new VantageException("the path of an input is empty");
    }
    try {
      Path path = Locations.qualified(name, conf.value().value());
      return new FileFinder(Locations.plainFileSystem(path, conf.value().value()), name)
          .find(path, conf)
          .filter(file -> file.length() > 0)
          .sorted(Comparator.comparing(HadoopFile::name))
          .toList();
    } catch (AccessDeniedException e) {
      throw new VantageException("cannot read " + e.getMessage() + ": permission denied", e);
    } catch (IOException | IllegalArgumentException e) {
      throw new VantageException("cannot read " + name + ": " + e.getMessage(), e);
    }
  }

  private Stream<HadoopFile> find(Path path, Broadcast<SerializableConfiguration> conf)
      throws IOException {
    boolean exists = system.exists(path);
    Path root = exists ? path : fixedPart(path);
    if (exists) {
      FileStatus status = system.getFileStatus(path);
      if (!status.isDirectory()) {
        if (system instanceof RawLocalFileSystem local && !local.pathToFile(path).isFile()) {
          throw new VantageException(
              name
                  + " is a pipe or a device; an input must be a file that can be read more than once");
        }
        return Stream.of(new HadoopFile(path.toUri(), name, status.getLen(), "", conf));
      }
      add(status);
    } else {
      addMatches(root, path);
    }
    listTableRoots(root);
    for (Map.Entry<Path, List<FileStatus>> listing : listings.entrySet()) {
      Path folder = listing.getKey();
      CommitLogs.apply(system, folder, listing.getValue(), wholeFolders.contains(folder), files);
    }
    return files.stream()
        .map(
            file ->
                new HadoopFile(
                    file.getPath().toUri(),
                    shown(file.getPath()),
                    file.getLen(),
                    below(root, file.getPath().getParent()),
                    conf));
  }

  private void add(FileStatus status) throws IOException {
    if (!readable(status).isDirectory()) {
      files.add(status);
      return;
    }
    wholeFolders.add(status.getPath());
    for (FileStatus child : list(status.getPath())) {
      PartialFiles.refuse(child.getPath(), finished -> !isHidden(finished));
      if (!isHidden(child.getPath().getName())) {
        add(child);
      }
    }
  }

  private static FileStatus readable(FileStatus status) {
    if (status instanceof Listings.Unreadable entry) {
      throw new VantageException(shown(entry.getPath()) + " " + entry.reason());
    }
    return status;
  }

  /**
   * The folder above the first wildcard. A folder that has such a character in its name is itself.
   */
  private Path fixedPart(Path glob) throws IOException {
    if (!GLOB.matcher(name).find()) {
      throw new VantageException(name + " does not exist");
    }
    Path root = glob;
    while (SPECIAL.matcher(root.toUri().getPath()).find() && !system.exists(root)) {
      root = root.getParent();
    }
    return root;
  }

  private void addMatches(Path root, Path glob) throws IOException {
    if (!system.exists(root) || !system.getFileStatus(root).isDirectory()) {
      throw new VantageException(name + " matches no file");
    }
    Set<Path> folders = new HashSet<>();
    for (FileStatus match : matches(root, glob)) {
      add(match);
      folders.add(match.getPath().getParent());
    }
    // Braces that span folders, as in {a/b,c}, cannot be cut at the last slash.
    if (!below(root, glob).matches(".*\\{[^}]*/.*")) {
      // A folder whose only file is still arriving has no match yet.
      matches(root, glob.getParent()).stream()
          .filter(FileStatus::isDirectory)
          .forEach(folder -> folders.add(folder.getPath()));
      GlobPattern wanted = new GlobPattern(glob.getName());
      for (Path folder : folders) {
        for (FileStatus child : list(folder)) {
          PartialFiles.refuse(
              child.getPath(), finished -> !isHidden(finished) && wanted.matches(finished));
        }
      }
    }
    if (files.isEmpty() && wholeFolders.isEmpty()) {
      throw new VantageException(name + " matches no file");
    }
    for (Path folder : folders) {
      for (Path above = folder; above.depth() > root.depth(); above = above.getParent()) {
        list(above);
      }
    }
  }

  /**
   * A wildcard does not match a hidden file or folder, unless the glob spells out such a name.
   * Hadoop's own expansion fails on any name with a colon, and skips what it cannot open.
   */
  private List<FileStatus> matches(Path root, Path glob) throws IOException {
    boolean hiddenToo = NAMES_HIDDEN.matcher(below(root, glob)).find();
    List<FileStatus> matches = new ArrayList<>();
    for (String pattern : GlobExpander.expand(below(root, glob))) {
      List<FileStatus> level = List.of(system.getFileStatus(root));
      for (String step : pattern.split("/", -1)) {
        level = step.isEmpty() ? level : children(level, new GlobPattern(step), hiddenToo);
      }
      matches.addAll(level);
    }
    return matches;
  }

  private List<FileStatus> children(List<FileStatus> parents, GlobPattern wanted, boolean hiddenToo)
      throws IOException {
    List<FileStatus> matches = new ArrayList<>();
    for (FileStatus parent : parents) {
      if (readable(parent).isDirectory()) {
        for (FileStatus child : Listings.of(system, parent.getPath())) {
          String childName = child.getPath().getName();
          if (wanted.matches(childName) && (hiddenToo || !isHidden(childName))) {
            matches.add(child);
          }
        }
      }
    }
    return matches;
  }

  /** An input may be one partition of a table, whose log then lies in a folder above it. */
  private void listTableRoots(Path root) throws IOException {
    Path folder = root;
    try {
      list(folder);
      while (folder.getName().contains("=")) {
        folder = folder.getParent();
        list(folder);
      }
      if (folder.getName().equals("data")) {
        CommitLogs.refuseIceberg(system, folder.getParent());
      }
    } catch (AccessControlException | AccessDeniedException | FileNotFoundException e) {
      // A user who may read a partition need not be allowed to list the folders above it.
    }
  }

  private List<FileStatus> list(Path folder) throws IOException {
    List<FileStatus> children = listings.get(folder);
    if (children == null) {
      children = Listings.of(system, folder);
      listings.put(folder, children);
    }
    return children;
  }

  /** The part of a path that lies below a folder. */
  static String below(Path folder, Path path) {
    Deque<String> names = new ArrayDeque<>();
    for (Path at = path; at.depth() > folder.depth(); at = at.getParent()) {
      names.addFirst(at.getName());
    }
    return String.join("/", names);
  }

  /** Spark's rule: markers and checksums are hidden, partition folders are not. */
  private static boolean isHidden(String name) {
    return name.startsWith(".") || (name.startsWith("_") && !name.contains("="));
  }

  static String shown(Path path) {
    return "file".equals(path.toUri().getScheme()) ? path.toUri().getPath() : path.toString();
  }
}
