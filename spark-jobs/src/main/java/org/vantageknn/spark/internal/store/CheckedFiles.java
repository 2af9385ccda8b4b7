package org.vantageknn.spark.internal.store;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import org.apache.hadoop.fs.ChecksumException;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.FileStatus;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;

/** Writes and reads shard files under their lengths and checksums. */
final class CheckedFiles {
  private static final int BUFFER_BYTES = 1 << 16;

  private CheckedFiles() {}

  static StoredFile write(Storage storage, String name, StreamWriter writer) {
    boolean whole = false;
    try {
      CRC32C checksum = new CRC32C();
      try (Storage.NewFile file = storage.create(name)) {
        OutputStream out =
            new BufferedOutputStream(new CheckedOutputStream(file.out(), checksum), BUFFER_BYTES) {
              @Override
              public void close() {
                // The file has yet to be synced.
              }
            };
        writer.write(out);
        out.flush();
      }
      long bytes = storage.status(name).orElseThrow(() -> new NoSuchFileException(name)).getLen();
      whole = true;
      return new StoredFile(name, bytes, checksum.getValue());
    } catch (IOException | UncheckedIOException | FSError e) {
      throw Failures.of("write", storage.path(name), e);
    } finally {
      if (!whole) {
        storage.discard(name);
      }
    }
  }

  static <T> T read(Storage storage, StoredFile file, StreamReader<T> reader) {
    String path = storage.path(file.name());
    try {
      checkLength(path, file, storage.status(file.name()).orElse(null));
      try (CheckedInputStream in =
          new CheckedInputStream(storage.open(file.name()), new CRC32C())) {
        return decode(in, path, file, reader);
      }
    } catch (FileNotFoundException | NoSuchFileException e) {
      throw Failures.missing(path);
    } catch (ChecksumException e) {
      throw Failures.damaged(path, "the file system reports a wrong checksum");
    } catch (IOException | FSError e) {
      throw Failures.of("read", path, e);
    }
  }

  /** Takes one listing, however many files there are. */
  static void checkPresent(Storage storage, List<StoredFile> files) {
    Listing listing = storage.entries();
    for (StoredFile file : files) {
      checkLength(storage.path(file.name()), file, listing.shards().get(file.name()));
    }
  }

  private static <T> T decode(
      CheckedInputStream in, String path, StoredFile file, StreamReader<T> reader)
      throws IOException {
    InputStream buffered =
        new BufferedInputStream(in, BUFFER_BYTES) {
          @Override
          public void close() {
            // What the reader leaves unread counts towards the checksum too.
          }
        };
    T value;
    try {
      value = reader.read(buffered, file.bytes());
    } catch (IOException | VantageException e) {
      checkRest(in, path, file);
      throw new VantageException("cannot read index file " + path + ": " + describe(e), e);
    } catch (RuntimeException | OutOfMemoryError e) {
      // Damaged bytes can make a reader fail in any way, and then the damage is the news.
      checkRest(in, path, file);
      throw e;
    }
    checkRest(in, path, file);
    return value;
  }

  private static String describe(Exception e) {
    return e.getMessage() == null ? e.toString() : e.getMessage();
  }

  private static void checkRest(CheckedInputStream in, String path, StoredFile file)
      throws IOException {
    in.transferTo(OutputStream.nullOutputStream());
    if (in.getChecksum().getValue() != file.checksum()) {
      throw Failures.damaged(path, "its checksum is not the one in the manifest");
    }
  }

  private static void checkLength(String path, StoredFile file, @Nullable FileStatus status) {
    if (status == null) {
      throw Failures.missing(path);
    }
    if (status.getLen() != file.bytes()) {
      throw Failures.damaged(
          path, "it has " + status.getLen() + " bytes, and the manifest says " + file.bytes());
    }
  }
}
