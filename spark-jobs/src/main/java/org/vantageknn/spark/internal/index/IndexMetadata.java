package org.vantageknn.spark.internal.index;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.vantageknn.Groups;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.Distances;
import org.vantageknn.internal.folder.EnumNames;
import org.vantageknn.internal.folder.FolderReader;
import org.vantageknn.internal.folder.Json;
import org.vantageknn.internal.folder.ManifestBody;
import org.vantageknn.internal.folder.Snapshot;
import org.vantageknn.internal.folder.StoredFile;
import org.vantageknn.internal.folder.StoredPoint;
import org.vantageknn.internal.folder.Vocabulary;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.route.Route;
import org.vantageknn.internal.route.ShardFinder;
import org.vantageknn.internal.tree.TreeSpec;
import org.vantageknn.internal.tune.Tuning;
import org.vantageknn.spark.internal.block.IdType;
import org.vantageknn.spark.internal.job.Figures;
import org.vantageknn.spark.internal.read.Layout;
import org.vantageknn.spark.internal.store.Commit;

/**
 * All that the driver holds of an index, and that its manifest records.
 *
 * @param plannedShardRows the size that shards were meant to have; append splits those well past it
 */
public record IndexMetadata(
    Sharding sharding,
    List<ShardInfo> shards,
    Tuning tuning,
    long plannedShardRows,
    Provenance provenance)
    implements Serializable {

  /**
   * Where the rows came from.
   *
   * @param layout the bins of the first input, by which later ones are matched
   * @param positions how many rows all inputs had, skipped ones included
   * @param positionalIds whether the ids of any input were its positions; null in an older index,
   *     which did not record that
   * @param inputs one for each so far, so that appending it again adds no row twice
   * @param removedSinceRouting whether any row was removed after the router was learned
   */
  public record Provenance(
      Layout layout,
      long positions,
      @Nullable Boolean positionalIds,
      List<ManifestBody.InputEntry> inputs,
      IdType idType,
      boolean removedSinceRouting)
      implements Serializable {
    /** After rows were removed, of which any input may have lost some. */
    public Provenance afterRemoval() {
      List<ManifestBody.InputEntry> doubtful =
          inputs.stream()
              .map(input -> new ManifestBody.InputEntry(input.fingerprint(), input.end(), false))
              .toList();
      return new Provenance(layout, positions, positionalIds, doubtful, idType, true);
    }

    public Provenance afterRouting() {
      return new Provenance(layout, positions, positionalIds, inputs, idType, false);
    }
  }

  static IndexMetadata read(FolderReader folder, Snapshot snapshot, ManifestBody body) {
    Layout layout =
        snapshot.names() == null
            ? layout(body)
            : new Layout(
                body.bins(), List.of(), null, folder.readFile(snapshot.names(), Vocabulary::read));
    IdType idType =
        body.idType() == null ? IdType.untyped(body.textIds()) : new IdType(body.idType());
    return new IndexMetadata(
        new Sharding(
            body.toRouter(),
            body.shards().size(),
            body.bins(),
            body.sparseWidth() != null,
            Objects.requireNonNullElse(body.sparseWidth(), body.bins()),
            body.textIds(),
            body.groups() == null ? null : Grouping.of(body.groups())),
        body.shards().stream().map(ShardInfo::of).toList(),
        body.toTuning(),
        body.plannedShardRows(),
        new Provenance(
            layout,
            body.positions(),
            body.positionalIds(),
            body.toInputs(),
            idType,
            Boolean.TRUE.equals(body.removedSinceRouting())));
  }

  /** Format 1 recorded libsvm's first index by naming every bin after its index. */
  private static Layout layout(ManifestBody body) {
    List<String> names = body.binNames();
    int first =
        names.isEmpty()
            ? -1
            : List.of("libsvm feature 0", "libsvm feature 1").indexOf(names.get(0));
    return first < 0
        ? new Layout(body.bins(), names, body.firstIndex())
        : new Layout(body.bins(), List.of(), first);
  }

  /** Makes these shard files, with this description and the names of the bins, the index. */
  public void publish(Commit commit, List<StoredFile> files) {
    Vocabulary names = layout().vocabulary();
    commit.publish(files, names == null ? null : commit.writeNames(names), toJson());
  }

  /** The body of a manifest. */
  public ObjectNode toJson() {
    return Json.MAPPER.valueToTree(
        new ManifestBody(
            Distances.storableName(distanceSpec().distance()),
            EnumNames.name(distanceSpec().side()),
            distanceSpec().floor(),
            distanceSpec().pseudocount(),
            EnumNames.name(spec().pivots()),
            spec().bucketSize(),
            spec().seed(),
            sharding.dim(),
            sharding.sparse() ? Integer.valueOf(sharding.width()) : null,
            sharding.textIds(),
            provenance.idType().name(),
            plannedShardRows,
            layout().binNames(),
            layout().firstIndex(),
            provenance.positions(),
            provenance.positionalIds(),
            null,
            provenance.inputs(),
            sharding.grouping() == null ? null : sharding.grouping().toEntry(),
            provenance.removedSinceRouting(),
            EnumNames.name(tuning.pruner()),
            tuning.recall(),
            tuning.given(),
            StoredPoint.store(tuning.setting()),
            StoredPoint.of(tuning.curve()),
            ManifestBody.flatten(sharding.router().root(), new ArrayList<>()),
            shards.stream().map(ShardInfo::toEntry).toList()));
  }

  /** The same index in other shards. */
  public IndexMetadata with(List<ShardInfo> others) {
    return new IndexMetadata(sharding, others, tuning, plannedShardRows, provenance);
  }

  public @Nullable String groupColumn() {
    return sharding.grouping() == null ? null : sharding.grouping().column();
  }

  /** The groups that a search has, given what it asked for. */
  public Groups groups(@Nullable Groups asked) {
    Grouping.check(groupColumn(), asked);
    return asked != null
        ? asked
        : sharding.grouping() == null ? Groups.ALL : sharding.grouping().search();
  }

  public TreeSpec spec() {
    return sharding.spec();
  }

  public DistanceSpec distanceSpec() {
    return spec().distanceSpec();
  }

  public Layout layout() {
    return provenance.layout();
  }

  public ShardFinder finder(PrunerSetting setting) {
    return new ShardFinder(
        sharding.router(), shards.stream().map(ShardInfo::extent).toList(), setting);
  }

  /** Whether a query must search every shard, because nothing can rule one out. */
  public boolean visitsEveryShard(PrunerSetting setting, Groups search) {
    return setting.usesBoxes()
        && !(search == Groups.SAME && sharding.router().has(Route.GroupFork.class::isInstance))
        && shards.stream().allMatch(shard -> shard.rows() == 0 || shard.extent().dim() == 0);
  }

  /** Whether a query's home shard has all the rows that it may be given. */
  public boolean answersAtHome(Groups search) {
    return shards.size() == 1
        || (search == Groups.SAME && !sharding.router().has(Route.Fork.class::isInstance));
  }

  /** How many added and removed rows are not yet folded into their shards. */
  public long changedRows() {
    return shards.stream().mapToLong(ShardInfo::changedRows).sum();
  }

  public long rows() {
    return shards.stream().mapToLong(ShardInfo::rows).sum();
  }

  public int largestShard() {
    return shards.stream().mapToInt(ShardInfo::rows).max().orElse(0);
  }

  public Figures.Index figures() {
    return new Figures.Index(
        rows(),
        shards.size(),
        largestShard(),
        sharding.dim(),
        Distances.nameOf(distanceSpec().distance()),
        EnumNames.name(distanceSpec().side()),
        EnumNames.name(tuning.pruner()),
        tuning.given() ? null : Double.valueOf(tuning.recall()));
  }

  /** For example "10,000 rows of 8 bins in 2 shards, under kl (left)". */
  public String describe() {
    return String.format(
        Locale.ROOT,
        "%,d rows of %d bins in %d shard%s, under %s (%s)",
        rows(),
        sharding.dim(),
        shards.size(),
        shards.size() == 1 ? "" : "s",
        Distances.nameOf(distanceSpec().distance()),
        EnumNames.name(distanceSpec().side()));
  }
}
