package org.vantageknn.spark.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** What Hadoop does not tell about a local path: its links, its mounts and the umask. */
final class LocalPaths {
  /** Linux's own limit. */
  private static final int MAX_LINKS = 40;

  private static final Path MOUNTS = Path.of("/proc/self/mounts");

  private LocalPaths() {}

  /** Where a write to the absolute path would land, even if a link points to nothing yet. */
  static Path followLinks(Path path) throws IOException {
    Path place = path;
    for (int links = 0; Files.isSymbolicLink(place); links++) {
      if (links == MAX_LINKS) {
        throw new IOException("its symbolic links go round in a circle");
      }
      Path folder = Objects.requireNonNull(place.getParent()).toRealPath();
      if (folder.startsWith("/proc")) {
        // /dev/stdout leads through here to whatever file the shell opened, such as a log.
        return place;
      }
      place = folder.resolve(Files.readSymbolicLink(place));
    }
    return place.toFile().getCanonicalFile().toPath();
  }

  /** Makes a folder and those above it, with the permissions that the process's umask leaves. */
  static void makeFolders(Path folder) throws IOException {
    try {
      Files.createDirectories(folder);
    } catch (FileSystemException e) {
      throw new IOException("its folder cannot be made, or is not writable (" + e + ")", e);
    }
  }

  /**
   * Gives all that a folder holds the folder's own permissions, and files those without execute.
   */
  static void inheritPermissions(Path folder) throws IOException {
    if (!folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      return;
    }
    Set<PosixFilePermission> ofFolders = Files.getPosixFilePermissions(folder);
    Set<PosixFilePermission> ofFiles = new HashSet<>(ofFolders);
    ofFiles.retainAll(PosixFilePermissions.fromString("rw-rw-rw-"));
    try (Stream<Path> entries = Files.walk(folder)) {
      for (Path entry : entries.toList()) {
        Set<PosixFilePermission> wanted = Files.isDirectory(entry) ? ofFolders : ofFiles;
        if (!Files.getPosixFilePermissions(entry).equals(wanted)) {
          tryToSet(entry, wanted);
        }
      }
    }
  }

  private static void tryToSet(Path entry, Set<PosixFilePermission> permissions)
      throws IOException {
    try {
      Files.setPosixFilePermissions(entry, permissions);
    } catch (FileSystemException e) {
      // Some mounts have fixed permissions, and an executor may run as another user.
    }
  }

  /** Always false where the system keeps no list of mounts, as only Linux does. */
  static boolean isMountPoint(Path path) throws IOException {
    String escaped = path.toString().replace("\\", "\\134").replace(" ", "\\040");
    return Files.isReadable(MOUNTS)
        && new String(Files.readAllBytes(MOUNTS), UTF_8)
            .lines()
            .anyMatch(mount -> mount.split(" ", 3)[1].equals(escaped));
  }
}
