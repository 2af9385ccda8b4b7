package org.vantageknn.spark.internal.store;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** Lists every entry of a folder. Hadoop's local listing drops those that it cannot open. */
public final class Listings {
  private Listings() {}

  /** An entry that is there, but is neither a folder nor a file that can be read. */
  @SuppressWarnings("serial") // It never leaves the driver.
  public static final class Unreadable extends FileStatus {
    private final String reason;

    private Unreadable(Path path, String reason) {
      setPath(path);
      this.reason = reason;
    }

    /** Completes a sentence that begins with the entry's path. */
    public String reason() {
      return reason;
    }

    @Override
    public boolean isFile() {
      return false;
    }
  }

  public static List<FileStatus> of(FileSystem system, Path folder) throws IOException {
    if (!Locations.isLocal(folder)) {
      return List.of(system.listStatus(folder));
    }
    List<FileStatus> entries = new ArrayList<>();
    try (DirectoryStream<java.nio.file.Path> files =
        Files.newDirectoryStream(Locations.local(folder))) {
      for (java.nio.file.Path file : files) {
        add(file, Locations.child(folder, file.getFileName().toString()), entries);
      }
    } catch (NoSuchFileException e) {
      throw new FileNotFoundException(folder + " does not exist");
    } catch (DirectoryIteratorException e) {
      throw e.getCause();
    }
    return entries;
  }

  private static void add(java.nio.file.Path file, Path path, List<FileStatus> entries)
      throws IOException {
    if (!LocalNames.canBeSpelled(file)) {
      entries.add(new Unreadable(path, LocalNames.cannotBeSpelled()));
      return;
    }
    try {
      BasicFileAttributes found = Files.readAttributes(file, BasicFileAttributes.class);
      entries.add(
          found.isOther()
              ? new Unreadable(path, "is a pipe or a device")
              : new FileStatus(
                  found.size(),
                  found.isDirectory(),
                  1,
                  0,
                  found.lastModifiedTime().toMillis(),
                  path));
    } catch (IOException e) {
      if (Files.isSymbolicLink(file)) {
        entries.add(
            new Unreadable(
                path,
                "is a link to %s, which cannot be reached; mount or restore that, or remove the link"
                    .formatted(Files.readSymbolicLink(file))));
      } else if (!(e instanceof NoSuchFileException)) {
        // A file that was deleted since the listing is simply gone.
        entries.add(new Unreadable(path, "cannot be opened (" + e + ")"));
      }
    }
  }
}
