package org.vantageknn.spark;

import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.vantageknn.Distance;
import org.vantageknn.Pruner;
import org.vantageknn.Side;
import org.vantageknn.internal.distance.Distances;
import org.vantageknn.internal.folder.EnumNames;
import org.vantageknn.internal.folder.Snapshot;
import org.vantageknn.internal.folder.StoredFile;
import org.vantageknn.internal.tune.Tuning;
import org.vantageknn.spark.internal.index.Grouping;
import org.vantageknn.spark.internal.index.IndexMetadata;
import org.vantageknn.spark.internal.index.SavedIndex;
import org.vantageknn.spark.internal.index.ShardInfo;
import org.vantageknn.spark.internal.job.JobLog;
import org.vantageknn.spark.internal.store.IndexFolder;

/** A saved index, as its manifest describes it. */
public final class IndexInfo {
  private final String path;
  private final Snapshot snapshot;
  private final IndexMetadata metadata;
  private final boolean verified;
  private final JobLog log = new JobLog();

  IndexInfo(IndexFolder folder, boolean verify) {
    path = folder.path();
    SavedIndex saved = SavedIndex.open(folder);
    snapshot = saved.snapshot();
    metadata = saved.metadata();
    verified = verify;

    if (verify) {
      long start = System.nanoTime();
      // Reading a file checks its checksum, however little of it the reader takes.
      snapshot.files().parallelStream()
          .forEach(file -> folder.readFile(file, (in, length) -> length));
      log.addSeconds("verify", start);
    }
    log.add(metadata.figures());
  }

  /** Returns a number that grows with each change to the index. */
  public long generation() {
    return snapshot.generation();
  }

  /** Returns the number of rows. */
  public long rows() {
    return metadata.rows();
  }

  /** Returns the number of bins in a row. */
  public int dim() {
    return metadata.sharding().dim();
  }

  /** Returns the number of shards. */
  public int shards() {
    return metadata.shards().size();
  }

  /** Returns the size of the files that are in use. */
  public long bytes() {
    return snapshot.allFiles().stream().mapToLong(StoredFile::bytes).sum();
  }

  /** Returns the distance. */
  public Distance distance() {
    return metadata.distanceSpec().distance();
  }

  /** Returns which argument of the distance the rows take. */
  public Side side() {
    return metadata.distanceSpec().side();
  }

  /** Returns the pruner that the index was built for. */
  public Pruner pruner() {
    return metadata.tuning().pruner();
  }

  /** Returns the index's figures as a job's report. */
  public JobReport report() {
    return new JobReport(log);
  }

  /** Returns these facts and a few more, one a line. */
  @Override
  public String toString() {
    Tuning tuning = metadata.tuning();
    Grouping grouping = metadata.sharding().grouping();
    return String.join(
        "\n",
        "index: " + path,
        "generation: " + generation(),
        "rows: " + rows(),
        "bins: " + dim(),
        "layout: " + (metadata.sharding().sparse() ? "sparse" : "dense"),
        "ids: "
            + (metadata.provenance().idType().isTime()
                ? metadata.provenance().idType().name()
                : metadata.sharding().textIds() ? "text" : "integer"),
        "groups: " + (grouping == null ? "none" : grouping.describe()),
        "distance: " + Distances.nameOf(distance()),
        "side: " + EnumNames.name(side()),
        "floor: " + metadata.distanceSpec().floor(),
        "pseudocount: " + metadata.distanceSpec().pseudocount(),
        "pruner: " + EnumNames.name(pruner()),
        "recall: " + (tuning.given() ? "not tuned" : tuning.recall()),
        "setting: " + (tuning.setting().isExact() ? "exact" : tuning.setting().describe()),
        "shards: " + shards(),
        "largest shard: " + metadata.largestShard(),
        "pending changes: " + metadata.changedRows(),
        "bucket size: " + metadata.spec().rowsPerBucket(),
        "bytes: " + bytes(),
        "verified: " + (verified ? "yes" : "no"),
        "search layout: " + searchLayouts());
  }

  /** The shards' layouts, with a count of each if they differ. */
  private String searchLayouts() {
    Map<String, Integer> counts = new TreeMap<>();
    for (ShardInfo shard : metadata.shards()) {
      if (shard.rows() > 0) {
        counts.merge(
            Objects.requireNonNullElse(shard.layout(), "chosen on loading"), 1, Integer::sum);
      }
    }
    return counts.isEmpty()
        ? "none"
        : counts.entrySet().stream()
            .map(each -> each.getKey() + (counts.size() > 1 ? " (" + each.getValue() + ")" : ""))
            .collect(Collectors.joining(", "));
  }
}
