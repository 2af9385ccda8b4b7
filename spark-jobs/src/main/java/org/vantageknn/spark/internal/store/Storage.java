package org.vantageknn.spark.internal.store;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.StreamCapabilities;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;
import org.vantageknn.internal.folder.Failures;
import org.vantageknn.internal.folder.Folder;
import org.vantageknn.internal.folder.Listing;

/**
 * The few file operations that an index needs, within one folder.
 *
 * <p>Local files are created through NIO: Hadoop's local file system checks for a file and then
 * opens it, so two writers can both succeed. Its ".crc" side files are bypassed too, as they cannot
 * change together with the file that they describe.
 */
final class Storage implements Folder, Serializable {
  private static final long serialVersionUID = 1L;

  private final Path folder;

  /** A plain map is far cheaper for each task to decode than a Configuration's own encoding. */
  private final Map<String, String> settings = new HashMap<>();

  private transient @Nullable FileSystem fileSystem;

  /** A file that was just created. Closing it makes its bytes durable. */
  interface NewFile extends AutoCloseable {
    OutputStream out();

    @Override
    void close() throws IOException;
  }

  Storage(String path, Configuration conf) {
    try {
      folder = Locations.qualified(path, conf);
    } catch (IOException | IllegalArgumentException e) {
      throw new VantageException("cannot use '" + path + "' as an index: " + e.getMessage(), e);
    }
    if (!isLocal()) {
      conf.forEach(entry -> settings.put(entry.getKey(), entry.getValue()));
    }
  }

  @Override
  public String path() {
    return folder.toString();
  }

  @Override
  public String path(String name) {
    return new Path(folder, name).toString();
  }

  @Override
  public Optional<Listing> list() {
    try {
      if (!fileSystem().getFileStatus(folder).isDirectory()) {
        throw new VantageException(path() + " is a file, and an index is a folder");
      }
      return Optional.of(
          Listing.of(Listings.of(fileSystem(), folder).stream().map(Storage::entry).toList()));
    } catch (FileNotFoundException e) {
      return Optional.empty();
    } catch (IllegalArgumentException e) {
      // HDFS says so of a name that it does not allow.
      throw new VantageException("cannot use '" + path() + "' as an index: " + e.getMessage(), e);
    } catch (IOException | FSError e) {
      throw Failures.of("list", path(), e);
    }
  }

  private static Folder.Entry entry(FileStatus file) {
    return new Folder.Entry(
        file.getPath().getName(), file.isFile(), file.getLen(), file.getModificationTime());
  }

  @Override
  public Optional<Folder.Entry> status(String name) throws IOException {
    try {
      return Optional.of(entry(fileSystem().getFileStatus(new Path(folder, name))));
    } catch (FileNotFoundException e) {
      return Optional.empty();
    }
  }

  @Override
  public InputStream open(String name) throws IOException {
    return isLocal()
        ? Files.newInputStream(local().resolve(name))
        : fileSystem().open(new Path(folder, name));
  }

  /** Creates a file, and fails if the name is taken. */
  NewFile create(String name) throws IOException {
    if (isLocal()) {
      makeFolder();
      FileChannel channel =
          FileChannel.open(
              local().resolve(name), StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
      return new LocalFile(channel, Channels.newOutputStream(channel));
    }
    return new HadoopFile(fileSystem().create(new Path(folder, name), false));
  }

  /** Creates a folder within this one. It may fail if the name is taken, and never replaces. */
  void createSubfolder(String name) throws IOException {
    if (isLocal()) {
      Files.createDirectory(local().resolve(name));
    } else {
      makeFolders(new Path(folder, name));
    }
  }

  void makeFolder() throws IOException {
    if (!isLocal()) {
      makeFolders(folder);
    } else if (!Files.isDirectory(local())) {
      Files.createDirectories(local());
    }
  }

  /** Makes the folder's entries survive a power cut. Other file systems see to that themselves. */
  void syncFolder() {
    if (isLocal()) {
      try (FileChannel channel = FileChannel.open(local())) {
        channel.force(true);
      } catch (IOException e) {
        // Some platforms and mounts cannot sync a folder, and offer nothing in its place.
      }
    }
  }

  /** Returns whether the file was there. */
  boolean delete(String name) throws IOException {
    return isLocal()
        ? Files.deleteIfExists(local().resolve(name))
        : fileSystem().delete(new Path(folder, name), false);
  }

  /** Removes a file if it can, where a failure to do so must not hide an earlier one. */
  void discard(String name) {
    try {
      delete(name);
    } catch (IOException | FSError e) {
      // No manifest lists the file, so a later clean removes it.
    }
  }

  void discardFolderIfEmpty() {
    try {
      if (isLocal()) {
        Files.delete(local());
      } else {
        fileSystem().delete(folder, false);
      }
    } catch (IOException | FSError e) {
      // Another writer is using it.
    }
  }

  private void makeFolders(Path path) throws IOException {
    if (!fileSystem().mkdirs(path)) {
      throw new IOException("the folder " + path + " could not be made");
    }
  }

  private boolean isLocal() {
    return Locations.isLocal(folder);
  }

  private java.nio.file.Path local() {
    return Locations.local(folder);
  }

  private synchronized FileSystem fileSystem() throws IOException {
    if (fileSystem == null) {
      Configuration conf = new Configuration(false);
      settings.forEach(conf::set);
      if (isLocal()) {
        FileSystem raw = new RawLocalFileSystem();
        raw.initialize(folder.toUri(), conf);
        fileSystem = raw;
      } else {
        fileSystem = folder.getFileSystem(conf);
      }
    }
    return fileSystem;
  }

  private record LocalFile(FileChannel channel, OutputStream out) implements NewFile {
    @Override
    public void close() throws IOException {
      try (channel) {
        channel.force(true);
      }
    }
  }

  /** HDFS throws one exception again and again, and an exception cannot suppress itself. */
  private record HadoopFile(FSDataOutputStream out) implements NewFile {
    @Override
    public void close() throws IOException {
      try (out) {
        sync();
      } catch (IOException | FSError e) {
        throw new IOException(e.getMessage(), e);
      }
    }

    private void sync() throws IOException {
      try {
        if (out.hasCapability(StreamCapabilities.HSYNC)) {
          out.hsync();
        }
      } catch (IOException e) {
        throw new IOException(e.getMessage(), e);
      }
    }
  }
}
