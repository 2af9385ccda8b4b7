package org.vantageknn.spark.internal.index;

import static java.util.Objects.requireNonNullElse;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.bound.Box;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.folder.EnumNames;
import org.vantageknn.internal.folder.Ids;
import org.vantageknn.internal.folder.ManifestBody;
import org.vantageknn.internal.shard.Segment;

/**
 * What the driver knows of a shard.
 *
 * @param distinctRows may be too high
 * @param extent a box around its rows
 * @param changeFiles how many files of changes follow its base
 * @param changedRows how many rows those add or remove
 * @param highestId no id in the shard is higher; null where that is not known, as for text
 * @param layout the name of the layout of its base's tree; null if it has none, or is from an older
 *     format
 */
public record ShardInfo(
    int rows,
    int distinctRows,
    Box extent,
    int changeFiles,
    long changedRows,
    @Nullable Long highestId,
    @Nullable String layout)
    implements Serializable {
  /** For a shard that is just this base. */
  public static ShardInfo of(Segment base, DistanceSpec spec) {
    Ids ids = base.ids();
    Long highest = ids.isText() || ids.size() == 0 ? null : (Long) ids.get(ids.size() - 1);
    String layout = base.tree() == null ? null : EnumNames.name(base.tree().plan().layout());
    return new ShardInfo(
        base.size(), base.distinctRows(), base.extent(spec), 0, 0, highest, layout);
  }

  static ShardInfo of(ManifestBody.ShardEntry entry) {
    return new ShardInfo(
        entry.rows(),
        entry.distinctRows(),
        entry.extent(),
        entry.files() - 1,
        requireNonNullElse(entry.changedRows(), 0L),
        entry.highestId(),
        entry.layout());
  }

  ManifestBody.ShardEntry toEntry() {
    return new ManifestBody.ShardEntry(
        rows,
        distinctRows,
        changeFiles,
        changedRows,
        highestId,
        layout,
        rows == 0 ? null : ManifestBody.doubles(extent.edges()));
  }

  /** The shard after one more file of changes. */
  public ShardInfo with(Segment change, DistanceSpec spec) {
    ShardInfo added = of(change, spec);
    int removed = change.keys().removed().length;
    int after = rows + added.rows - removed;
    Long highest =
        highestId != null && added.highestId != null && added.highestId > highestId
            ? added.highestId
            : highestId;
    return new ShardInfo(
        after,
        Math.min(after, distinctRows + added.rows),
        extent.union(added.extent),
        changeFiles + 1,
        changedRows + added.rows + removed,
        highest,
        layout);
  }

  /** The same shard with its changes in one file. */
  public ShardInfo merged() {
    return new ShardInfo(rows, distinctRows, extent, 1, changedRows, highestId, layout);
  }

  /** Whether it may have an id from this one up. */
  public boolean mayHoldFrom(long id) {
    return rows > 0 && (highestId == null || highestId >= id);
  }
}
