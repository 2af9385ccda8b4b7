package org.vantageknn.spark.internal.write;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.vantageknn.spark.internal.store.Locations;

/**
 * Overwrites a saved ML model as an output is overwritten: the new one is written beside it,
 * nothing is deleted until that is in place, and a failure puts the old one back.
 */
public final class ModelFolder {
  /**
   * Spark loads no model without this folder, so it serves as {@code _SUCCESS} does in an output.
   */
  private static final String METADATA = "metadata/";

  private static final String SHARD = "index/shard-";

  private final FileSystem fs;
  private final Path target;
  private final Path draft;
  private final Path aside;

  public ModelFolder(Path target, Configuration conf) throws IOException {
    this.target = target;
    fs = Locations.plainFileSystem(target, conf);
    UUID id = UUID.randomUUID();
    draft = new Path(target.getParent(), Replacement.DRAFT_PREFIX + id);
    aside = new Path(target.getParent(), Replacement.ASIDE_PREFIX + id);
  }

  /** The writer is given the path at which to save the new model. */
  public void replace(Consumer<String> writer) throws IOException {
    Replacement atOnce = new Replacement(fs, draft, target, aside);
    Moves byFile = new Moves(fs);
    List<Path> leftovers = new ArrayList<>(List.of(draft, aside));
    try {
      writer.accept(draft.toString());
      if (Moves.areAtomic(target) || !fs.getFileStatus(target).isDirectory()) {
        atOnce.run();
      } else {
        leftovers.addAll(replaceFiles(byFile));
      }
    } catch (Exception | FSError failure) {
      try {
        atOnce.undo();
        byFile.undo();
      } catch (IOException | FSError | RuntimeException e) {
        failure.addSuppressed(e);
        throw new IOException(
            "cannot replace %s, nor put it back as it was. Nothing was deleted: what is missing there of the earlier model is in %s, and of the new one in %s"
                .formatted(target, aside, draft),
            failure);
      }
      remove(leftovers);
      throw failure;
    }
    remove(leftovers);
  }

  /**
   * An object store renames a folder file by file, and half of that cannot be undone, so this moves
   * each file itself. The new shards have new names and go first. The old model is thus whole until
   * only a few small files are left to move, and no mix of the two models can be loaded.
   *
   * @return the old shards, which the new index does not use
   */
  private List<Path> replaceFiles(Moves moves) throws IOException {
    List<String> old = files(target, "");
    List<String> fresh = files(draft, "");
    Predicate<String> metadata = name -> name.startsWith(METADATA);
    Predicate<String> newShard = name -> name.startsWith(SHARD) && !old.contains(name);
    Predicate<String> oldShard = name -> name.startsWith(SHARD) && !fresh.contains(name);
    move(moves, fresh, newShard, draft, target);
    move(moves, old, metadata, target, aside);
    move(moves, old, metadata.or(oldShard).negate(), target, aside);
    move(moves, fresh, metadata.or(newShard).negate(), draft, target);
    move(moves, fresh, metadata, draft, target);
    return old.stream().filter(oldShard).map(name -> Locations.child(target, name)).toList();
  }

  private static void move(
      Moves moves, List<String> names, Predicate<String> chosen, Path from, Path to)
      throws IOException {
    for (String name : names.stream().filter(chosen).toList()) {
      Path place = Locations.child(to, name);
      moves.makeFolder(place.getParent());
      moves.move(Locations.child(from, name), place);
    }
  }

  /** The paths of all files below a folder, each after the prefix. */
  private List<String> files(Path folder, String prefix) throws IOException {
    List<String> names = new ArrayList<>();
    for (FileStatus entry : fs.listStatus(folder)) {
      String name = prefix + entry.getPath().getName();
      names.addAll(entry.isDirectory() ? files(entry.getPath(), name + "/") : List.of(name));
    }
    return names;
  }

  private void remove(List<Path> leftovers) {
    for (Path path : leftovers) {
      try {
        fs.delete(path, true);
      } catch (IOException | FSError e) {
        // A leftover must neither fail a model that is in place nor hide another failure.
      }
    }
  }
}
