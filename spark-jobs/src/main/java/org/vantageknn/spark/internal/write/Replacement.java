package org.vantageknn.spark.internal.write;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.List;
import org.apache.hadoop.fs.CommonPathCapabilities;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.vantageknn.spark.internal.store.Listings;
import org.vantageknn.spark.internal.store.Locations;

/**
 * Puts a finished draft in the target's place, in as few steps as the file system allows. It
 * deletes nothing: what must make way goes to the folder {@code aside}.
 */
final class Replacement {
  /** A job's drafts begin with this, and may be deleted once it has ended. */
  static final String DRAFT_PREFIX = ".vantage-";

  /** Folders that begin with this hold an earlier output. Spark skips them, and ls shows them. */
  static final String ASIDE_PREFIX = "_vantage-";

  private static final String MARKER = "_SUCCESS";

  private final FileSystem fs;
  private final Path draft;
  private final Path target;
  private final Path aside;
  private final Moves moves;

  Replacement(FileSystem fs, Path draft, Path target, Path aside) {
    this.fs = fs;
    this.draft = draft;
    this.target = target;
    this.aside = aside;
    moves = new Moves(fs);
  }

  /** The names in a folder, but for those that are no part of an output and are left alone. */
  static List<String> content(FileSystem fs, Path folder) throws IOException {
    return Listings.of(fs, folder).stream()
        .map(entry -> entry.getPath().getName())
        .filter(name -> !name.startsWith(DRAFT_PREFIX) && !name.startsWith(ASIDE_PREFIX))
        .filter(name -> !name.equals("lost+found"))
        .sorted()
        .toList();
  }

  /** After a failure, call {@link #undo}. */
  void run() throws IOException {
    boolean folder = fs.getFileStatus(draft).isDirectory();
    if (!fs.exists(target)) {
      placeDraft(folder);
    } else if (fs.getFileStatus(target).isDirectory()) {
      replaceFolder(folder);
    } else if (folder || !overwriteFile()) {
      setTargetAside();
      placeDraft(folder);
    }
  }

  /** Puts everything back where it was. */
  void undo() throws IOException {
    moves.undo();
  }

  private void placeDraft(boolean folder) throws IOException {
    if (folder && !Moves.areAtomic(target)) {
      moves.makeFolder(target);
      replaceEntries();
    } else {
      moves.move(draft, target);
    }
  }

  /** Replaces a file in one step, or returns false if the file system has no such step. */
  private boolean overwriteFile() throws IOException {
    if (Locations.isLocal(target)) {
      Files.move(Locations.local(draft), Locations.local(target), ATOMIC_MOVE);
      return true;
    }
    if (!fs.hasPathCapability(target, CommonPathCapabilities.ABORTABLE_STREAM)) {
      return false;
    }
    // Such an upload replaces the object only when it is closed.
    try (InputStream in = fs.open(draft);
        FSDataOutputStream out = fs.create(target, true)) {
      boolean whole = false;
      try {
        in.transferTo(out);
        whole = true;
      } finally {
        if (!whole) {
          out.abort();
        }
      }
    }
    return true;
  }

  private void replaceFolder(boolean byFolder) throws IOException {
    // The folder stays if it holds more than the output, such as this very draft.
    if (Moves.areAtomic(target) && content(fs, target).size() == Listings.of(fs, target).size()) {
      try {
        setTargetAside();
      } catch (IOException e) {
        // A folder from a container's image cannot be renamed, though its files can.
        if (!byFolder) {
          throw e;
        }
        moves.undo();
        replaceEntries();
        return;
      }
      moves.move(draft, target);
    } else if (byFolder) {
      replaceEntries();
    } else {
      setAside(content(fs, target));
      moves.removeFolder(target);
      moves.move(draft, target);
    }
  }

  /**
   * The old marker goes first and the new one comes last, so neither stands beside a mix. The old
   * parts stay until the new ones are in, so a store that stops taking writes still has them.
   */
  private void replaceEntries() throws IOException {
    List<String> old = content(fs, target);
    List<String> fresh = content(fs, draft);
    List<String> oldParts = old.stream().filter(name -> !name.equals(MARKER)).toList();
    setAside(old.stream().filter(MARKER::equals).toList());
    setAside(oldParts.stream().filter(fresh::contains).toList());
    place(fresh.stream().filter(name -> !name.equals(MARKER)).toList());
    setAside(oldParts.stream().filter(name -> !fresh.contains(name)).toList());
    place(fresh.stream().filter(MARKER::equals).toList());
  }

  private void place(List<String> names) throws IOException {
    for (String name : names) {
      moves.move(Locations.child(draft, name), Locations.child(target, name));
    }
  }

  private void setAside(List<String> names) throws IOException {
    if (!names.isEmpty()) {
      moves.makeFolder(aside);
    }
    for (String name : names) {
      moves.move(Locations.child(target, name), Locations.child(aside, name));
    }
  }

  private void setTargetAside() throws IOException {
    moves.makeFolder(aside);
    moves.move(target, Locations.child(aside, target.getName()));
  }
}
