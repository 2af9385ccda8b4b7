package org.vantageknn.internal.folder;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A folder that this process can open without Hadoop. */
public record LocalFolder(Path folder) implements Folder {
  @Override
  public String path() {
    return folder.toString();
  }

  @Override
  public String path(String name) {
    return folder.resolve(name).toString();
  }

  @Override
  public Optional<Listing> list() {
    List<Entry> entries = new ArrayList<>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
      for (Path file : files) {
        // By its path, as a note beside the index may have a name that this locale cannot spell.
        status(file).ifPresent(entries::add);
      }
    } catch (IOException e) {
      throw Failures.of("list", path(), e);
    }
    return Optional.of(Listing.of(entries));
  }

  @Override
  public Optional<Entry> status(String name) throws IOException {
    return status(folder.resolve(name));
  }

  private static Optional<Entry> status(Path path) throws IOException {
    try {
      String name = path.getFileName().toString();
      BasicFileAttributes file = Files.readAttributes(path, BasicFileAttributes.class);
      return Optional.of(
          new Entry(name, file.isRegularFile(), file.size(), file.lastModifiedTime().toMillis()));
    } catch (NoSuchFileException e) {
      return Optional.empty();
    }
  }

  @Override
  public InputStream open(String name) throws IOException {
    return Files.newInputStream(folder.resolve(name));
  }
}
