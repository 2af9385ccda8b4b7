package org.vantageknn.spark.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.ChecksumFileSystem;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.util.ShutdownHookManager;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;
import org.vantageknn.internal.folder.Failures;
import org.vantageknn.spark.internal.store.Locations;

/**
 * A file or folder that a command writes. It is made under a hidden name near its place and moved
 * there only when whole, so a failed run leaves nothing partial and loses nothing.
 */
public final class Destination implements AutoCloseable {
  /** What Spark and our commands put in an output folder. Any other folder is never replaced. */
  private static final Pattern OUR_FILES =
      Pattern.compile(
          "part-.*|_SUCCESS|_committed_.*|_started_.*|\\..*\\.crc|\\.DS_Store|results\\.csv|report\\.html");

  /** Hooks run from high to low: Spark stops its tasks, then this, then file systems close. */
  private static final int HOOK_PRIORITY = FileSystem.SHUTDOWN_HOOK_PRIORITY + 1;

  private final String name;
  private final Configuration conf;
  private final FileSystem fs;
  private final Path target;
  private final boolean overwrite;
  private final String id = UUID.randomUUID().toString();
  private final Runnable shutdownHook = this::discard;

  /** The folder in which the draft's own folder lies: the target's parent, or else the target. */
  private Path home;

  /** Whether the draft's folder was removed, or must stay for good. */
  private boolean ended;

  private Destination(String name, Configuration conf, boolean overwrite) throws IOException {
    this.name = name;
    this.conf = conf;
    this.overwrite = overwrite;
    target = resolve(name, conf);
    fs = Locations.plainFileSystem(target, conf);
    if (target.isRoot()) {
      throw new VantageException("the output cannot be the root folder " + name);
    }
    home = target.getParent();
  }

  /**
   * Checks, before any work is done, that the path may and can be written.
   *
   * @param inputs paths that the job reads, which the output must neither be nor hold
   */
  public static Destination open(
      String name, boolean overwrite, List<String> inputs, Configuration conf) {
    try {
      Destination destination = new Destination(name, conf, overwrite);
      for (String input : inputs) {
        destination.checkApartFrom(input);
      }
      destination.checkReplaceable();
      destination.prepare();
      return destination;
    } catch (IOException | FSError | IllegalArgumentException | UnsupportedOperationException e) {
      throw new VantageException("cannot write " + name + ": " + e.getMessage(), e);
    }
  }

  /**
   * Refuses a path for a side file, such as a report, that is a folder or lies in one of the
   * others.
   */
  public static void checkPlainFile(String name, List<String> others, Configuration conf) {
    try {
      for (String other : others) {
        if (holds(resolve(other, conf), resolve(name, conf))) {
          throw new VantageException(
              name + " must lie outside " + other + ", which holds only what Vantage puts there");
        }
      }
      Path path = resolve(name, conf);
      if (isFolder(Locations.plainFileSystem(path, conf), path)) {
        throw new VantageException(name + " is a folder; name a file");
      }
    } catch (IOException | IllegalArgumentException e) {
      throw new VantageException("cannot write " + name + ": " + e.getMessage(), e);
    }
  }

  /** The absolute path, with local links followed. */
  static Path resolve(String name, Configuration conf) throws IOException {
    Path path = Locations.qualified(name, conf);
    return Locations.isLocal(path)
        ? new Path("file", null, LocalPaths.followLinks(Locations.local(path)).toString())
        : path;
  }

  private static boolean holds(Path outer, Path inner) {
    return (inner + "/").startsWith(outer + "/");
  }

  private static boolean isFolder(FileSystem fs, Path path) throws IOException {
    return fs.exists(path) && fs.getFileStatus(path).isDirectory();
  }

  private void checkApartFrom(String input) throws IOException {
    if (holds(target, resolve(input, conf))) {
      throw new VantageException(
          "writing " + name + " would replace " + input + ", which this job uses");
    }
  }

  private void checkReplaceable() throws IOException {
    if (!fs.exists(target)) {
      return;
    }
    boolean folder = isFolder(fs, target);
    if (!folder && Locations.isLocal(target)) {
      if (!Files.isRegularFile(Locations.local(target), LinkOption.NOFOLLOW_LINKS)) {
        throw new VantageException(name + " is not a regular file; for standard output use -");
      }
      if (LocalPaths.isMountPoint(Locations.local(target))) {
        throw new VantageException(
            name + " is a mount point, which cannot be replaced safely; mount its folder instead");
      }
    }
    List<String> entries = folder ? Replacement.content(fs, target) : List.of();
    if (!overwrite && (!folder || !entries.isEmpty())) {
      throw new VantageException(name + " exists already; use `overwrite` to replace it");
    }
    for (String entry : entries) {
      if (!OUR_FILES.matcher(entry).matches()) {
        throw new VantageException(
            "%s holds other files, such as %s, and is never replaced; name a new folder"
                .formatted(name, entry));
      }
    }
  }

  /** Makes the draft's folder, and tries there what the commit will need. */
  private void prepare() throws IOException {
    boolean ready = false;
    try {
      boolean folder = isFolder(fs, target);
      home = folder ? target : home;
      if (heedsUmask()) {
        LocalPaths.makeFolders(Locations.local(staging()));
      } else if (!fs.mkdirs(staging())) {
        throw new IOException("its folder cannot be made, or is not writable");
      }
      if (folder) {
        moveStagingOut();
      }
      // Only the file system knows which names it takes.
      Path trial = Locations.child(scratch(), target.getName());
      fs.create(trial).close();
      if (!fs.delete(scratch(), true)) {
        throw new IOException("files cannot be deleted there");
      }
      // It waits for a commit that is under way, which on an object store copies the output.
      ShutdownHookManager.get().addShutdownHook(shutdownHook, HOOK_PRIORITY, 1, TimeUnit.HOURS);
      ready = true;
    } finally {
      if (!ready) {
        discard();
      }
    }
  }

  /**
   * Hadoop gives local files its own umask, 022. That stands only if it was configured otherwise.
   */
  private boolean heedsUmask() {
    return Locations.isLocal(target)
        && FsPermission.getUMask(conf).toShort() == FsPermission.DEFAULT_UMASK;
  }

  /** The draft stays within a folder that is a mount point, or whose parent is not writable. */
  private void moveStagingOut() throws IOException {
    Moves moves = new Moves(fs);
    try {
      moves.move(staging(), new Path(target.getParent(), staging().getName()));
      home = target.getParent();
    } catch (IOException e) {
      if (!fs.exists(staging())) {
        moves.undo();
      }
    }
  }

  /** Refuses a folder that no file can take the place of. It is best called before the work. */
  public void expectFile() {
    if (home.equals(target)) {
      throw new VantageException(name + " is a folder that cannot be replaced; name a file in it");
    }
  }

  private Path staging() {
    return new Path(home, Replacement.DRAFT_PREFIX + id);
  }

  /** Where to make the output. */
  public Path draft() {
    return new Path(staging(), "draft");
  }

  /** A folder for intermediate files, which is removed at the end. */
  Path scratch() {
    return new Path(staging(), "parts");
  }

  Configuration conf() {
    return conf;
  }

  FileSystem fileSystem() {
    return fs;
  }

  /** Makes the draft a text file, or with a child's name a folder that holds one. */
  public void writeText(@Nullable String child, String text) {
    if (child == null) {
      expectFile();
    }
    try (OutputStream out = fs.create(child == null ? draft() : new Path(draft(), child))) {
      out.write(text.getBytes(UTF_8));
    } catch (IOException | FSError e) {
      throw failure(e);
    }
  }

  /** Makes the draft a Parquet folder. */
  public void writeParquet(Dataset<Row> table) {
    table.write().parquet(draft().toString());
    try {
      // Spark writes a part even for no rows, and its marker even if it sees no part.
      if (Replacement.content(fs, draft()).stream().noneMatch(part -> part.startsWith("part-"))) {
        throw notShared();
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Puts the draft in its place. If that fails, what was there before is put back. */
  public synchronized void commit() {
    Path aside = new Path(home, Replacement.ASIDE_PREFIX + id);
    Replacement replacement = new Replacement(fs, draft(), target, aside);
    try {
      if (ended) {
        throw new IOException("the job was stopped");
      }
      checkReplaceable();
      removeChecksums();
      if (heedsUmask()) {
        LocalPaths.inheritPermissions(Locations.local(staging()));
      }
      replacement.run();
    } catch (IOException | FSError | RuntimeException e) {
      undo(replacement, aside, e);
      throw e instanceof VantageException refusal ? refusal : failure(e);
    }
    remove(aside);
  }

  /** Hadoop would check a new local file against the side file of the old one. */
  private void removeChecksums() throws IOException {
    for (Path path : List.of(target, Locations.qualified(name, conf))) {
      if (path.getFileSystem(conf) instanceof ChecksumFileSystem) {
        fs.delete(Locations.child(path.getParent(), "." + path.getName() + ".crc"), false);
      }
    }
  }

  private void undo(Replacement replacement, Path aside, Throwable cause) {
    try {
      replacement.undo();
    } catch (IOException | FSError | RuntimeException e) {
      ended = true;
      IOException both = new IOException(e);
      both.addSuppressed(cause);
      throw new UncheckedIOException(
          ("%s; nor could it be put back as it was. Nothing was deleted: what is missing there of"
                  + " the earlier output is in %s, and of the new one in %s")
              .formatted(failure(cause).getMessage(), aside, draft()),
          both);
    }
  }

  RuntimeException failure(Throwable cause) {
    return Failures.of("write", name, cause);
  }

  VantageException notShared() {
    return new VantageException(
        "the driver cannot see what the executors wrote under "
            + staging()
            + "; on a cluster, write to a shared file system or to -");
  }

  @Override
  public void close() {
    discard();
    try {
      ShutdownHookManager.get().removeShutdownHook(shutdownHook);
    } catch (IllegalStateException e) {
      // The process is ending, and the hook has nothing left to do.
    }
  }

  private synchronized void discard() {
    if (!ended) {
      ended = true;
      remove(staging());
    }
  }

  private void remove(Path folder) {
    try {
      fs.delete(folder, true);
    } catch (IOException | FSError | UnsupportedOperationException e) {
      // A leftover must neither fail a job whose output is in place nor hide another failure.
    }
  }
}
