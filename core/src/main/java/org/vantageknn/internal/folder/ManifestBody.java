package org.vantageknn.internal.folder;

import static com.fasterxml.jackson.annotation.JsonInclude.Include.NON_NULL;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.JsonProcessingException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.vantageknn.Side;
import org.vantageknn.VantageException;
import org.vantageknn.internal.bound.Box;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.Distances;
import org.vantageknn.internal.route.Route;
import org.vantageknn.internal.route.Router;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.rows.RowsBuilder;
import org.vantageknn.internal.tree.Pivot;
import org.vantageknn.internal.tree.PivotKind;
import org.vantageknn.internal.tree.TreeSpec;
import org.vantageknn.internal.tune.Tuning;

/**
 * What a manifest says of its index. docs/index-format.md explains each field.
 *
 * @param pseudocount null in format 1, as are {@code idType} and {@code firstIndex}
 * @param sparseWidth the mean {@link Rows#width} of sparse rows; null for dense ones
 * @param fingerprints only in format 1, which has no {@code inputs}
 * @param removedSinceRouting whether any row was removed after the router was learned
 * @param router in preorder, because JSON parsers limit nesting and appends deepen the router
 */
public record ManifestBody(
    String distance,
    String side,
    double floor,
    @JsonInclude(NON_NULL) @Nullable Double pseudocount,
    String pivots,
    int bucketSize,
    long seed,
    int bins,
    @JsonInclude(NON_NULL) @Nullable Integer sparseWidth,
    boolean textIds,
    @JsonInclude(NON_NULL) @Nullable String idType,
    long plannedShardRows,
    List<String> binNames,
    @JsonInclude(NON_NULL) @Nullable Integer firstIndex,
    long positions,
    @JsonInclude(NON_NULL) @Nullable Boolean positionalIds,
    @JsonInclude(NON_NULL) @Nullable List<String> fingerprints,
    @JsonInclude(NON_NULL) @Nullable List<InputEntry> inputs,
    @JsonInclude(NON_NULL) @Nullable GroupsEntry groups,
    @JsonInclude(NON_NULL) @Nullable Boolean removedSinceRouting,
    String pruner,
    double recall,
    boolean given,
    Map<String, Object> setting,
    List<StoredPoint> curve,
    List<Node> router,
    List<ShardEntry> shards) {

  /** Beyond this many bins, boxes would be most of the manifest, and seldom rule out a shard. */
  private static final int MAX_BOX_BINS = 256;

  /** The extent by which a shard is known outside its own file. */
  public static Box listedExtent(Box extent) {
    return extent.dim() > MAX_BOX_BINS ? Box.UNBOUNDED : extent;
  }

  /**
   * A leaf has only a shard. A fork has a corner or a pivot, and the rest. A sparse pivot has the
   * bins of its values, and the value of all others. A fork between groups has only its threshold.
   */
  @JsonInclude(NON_NULL)
  public record Node(
      @Nullable Integer shard,
      @Nullable Integer corner,
      double @Nullable [] pivot,
      int @Nullable [] pivotBins,
      @Nullable Double pivotFill,
      @Nullable Double threshold,
      @Nullable Double innerTies,
      @Nullable Long groupThreshold) {}

  /**
   * An input that the index has taken.
   *
   * @param end the position after its last row; null if format 1 did not record that
   * @param intact whether no row has been removed from the index since
   */
  public record InputEntry(
      String fingerprint, @JsonInclude(NON_NULL) @Nullable Long end, boolean intact)
      implements Serializable {}

  /**
   * The groups of an index that has them.
   *
   * @param search what queries get unless they ask otherwise
   * @param together whether rows are laid out by group
   */
  public record GroupsEntry(String column, String search, boolean together) {}

  /**
   * An empty shard has no box.
   *
   * @param changeFiles how many files follow its base; null in format 1, as are the next two
   * @param changedRows how many rows those add or remove
   * @param highestId no id in the shard is higher; null for text
   * @param layout that of its base's tree; null if it has none, and before format 3
   */
  public record ShardEntry(
      int rows,
      int distinctRows,
      @JsonInclude(NON_NULL) @Nullable Integer changeFiles,
      @JsonInclude(NON_NULL) @Nullable Long changedRows,
      @JsonInclude(NON_NULL) @Nullable Long highestId,
      @JsonInclude(NON_NULL) @Nullable String layout,
      @JsonInclude(NON_NULL) double @Nullable [] box) {
    public int files() {
      return 1 + Objects.requireNonNullElse(changeFiles, 0);
    }

    public Box extent() {
      return box == null ? new Box(1) : listedExtent(new Box(floats(box)));
    }
  }

  public static ManifestBody read(Snapshot snapshot, String path) {
    String damaged = "the manifest of " + path + " is damaged: ";
    try {
      ManifestBody body = Json.MAPPER.treeToValue(snapshot.body(), ManifestBody.class);
      if (body.shards.stream().mapToInt(ShardEntry::files).sum() != snapshot.files().size()) {
        throw new IllegalArgumentException(
            "it does not list one file for each shard and each of their changes");
      }
      // Now, so that a fault in them is blamed on the manifest.
      body.toRouter();
      body.toTuning();
      return body;
    } catch (JsonProcessingException e) {
      throw new VantageException(damaged + Json.explain(e), e);
    } catch (IllegalArgumentException | NoSuchElementException e) {
      throw new VantageException(damaged + e.getMessage(), e);
    }
  }

  /** Each shard's files, the base first. */
  public List<List<StoredFile>> filesByShard(Snapshot snapshot) {
    Iterator<StoredFile> files = snapshot.files().iterator();
    List<List<StoredFile>> byShard = new ArrayList<>();
    shards.forEach(
        shard -> byShard.add(Stream.generate(files::next).limit(shard.files()).toList()));
    return byShard;
  }

  /** The inputs so far, in their order. */
  public List<InputEntry> toInputs() {
    if (inputs != null) {
      return inputs;
    }
    List<String> old = Objects.requireNonNullElse(fingerprints, List.of());
    return IntStream.range(0, old.size())
        .mapToObj(
            i ->
                new InputEntry(
                    old.get(i), i == old.size() - 1 ? Long.valueOf(positions) : null, true))
        .toList();
  }

  public Tuning toTuning() {
    return StoredPoint.tuning(pruner, recall, given, setting, curve);
  }

  public Router toRouter() {
    DistanceSpec distanceSpec =
        new DistanceSpec(
            Distances.parse(distance),
            EnumNames.parse(side, Side.values(), "side"),
            floor,
            Objects.requireNonNullElse(pseudocount, 0.0));
    TreeSpec spec =
        new TreeSpec(
            distanceSpec, EnumNames.parse(pivots, PivotKind.values(), "pivots"), bucketSize, seed);
    return new Router(spec, route(router.iterator()));
  }

  private Route route(Iterator<Node> nodes) {
    Node node = nodes.next();
    if (node.shard != null) {
      return new Route.Leaf(node.shard);
    }
    if (node.groupThreshold != null) {
      return new Route.GroupFork(node.groupThreshold, route(nodes), route(nodes));
    }
    Pivot pivot = node.corner != null ? Pivot.corner(node.corner) : dataPivot(node);
    if (pivot == null || node.threshold == null || node.innerTies == null) {
      throw new IllegalArgumentException("a node of its router is incomplete");
    }
    return new Route.Fork(pivot, node.threshold, node.innerTies, route(nodes), route(nodes));
  }

  private @Nullable Pivot dataPivot(Node node) {
    if (node.pivot == null) {
      return null;
    }
    float[] values = floats(node.pivot);
    if (node.pivotBins == null) {
      return Pivot.of(values);
    }
    if (node.pivotFill == null || node.pivotBins.length != values.length) {
      return null;
    }
    RowsBuilder row = new RowsBuilder(bins, true);
    row.addSparse(node.pivotFill.floatValue(), node.pivotBins, values, 0, values.length);
    return Pivot.of(row.build(), 0);
  }

  /** Adds the nodes of a subtree to a list, and returns the list. */
  public static List<Node> flatten(Route route, List<Node> nodes) {
    if (route instanceof Route.Fork fork) {
      boolean corner = fork.pivot().isCorner();
      Rows row = fork.pivot().rows();
      nodes.add(
          new Node(
              null,
              corner ? fork.pivot().bin() : null,
              corner ? null : doubles(row.values()),
              row.isSparse() ? row.bins() : null,
              row.isSparse() ? Double.valueOf(row.fills()[0]) : null,
              fork.threshold(),
              fork.innerTies(),
              null));
    } else {
      Integer shard = route instanceof Route.Leaf leaf ? Integer.valueOf(leaf.shard()) : null;
      Long threshold =
          route instanceof Route.GroupFork fork ? Long.valueOf(fork.threshold()) : null;
      nodes.add(new Node(shard, null, null, null, null, null, null, threshold));
    }
    return route instanceof Route.Branch branch
        ? flatten(branch.outer(), flatten(branch.inner(), nodes))
        : nodes;
  }

  /** Floats are written as doubles, whose text gives each back exactly. */
  public static double[] doubles(float[] values) {
    return IntStream.range(0, values.length).mapToDouble(i -> values[i]).toArray();
  }

  private static float[] floats(double[] values) {
    float[] floats = new float[values.length];
    for (int i = 0; i < floats.length; i++) {
      floats[i] = (float) values[i];
    }
    return floats;
  }
}
