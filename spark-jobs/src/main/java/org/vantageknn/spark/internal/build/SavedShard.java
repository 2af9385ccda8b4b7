package org.vantageknn.spark.internal.build;

import java.io.Serializable;
import java.util.List;
import java.util.function.IntPredicate;
import org.apache.spark.api.java.JavaRDD;
import org.vantageknn.spark.internal.block.Packed;
import org.vantageknn.spark.internal.block.Partitions;
import org.vantageknn.spark.internal.index.Shard;
import org.vantageknn.spark.internal.index.ShardInfo;
import org.vantageknn.spark.internal.index.Sharding;
import org.vantageknn.spark.internal.store.Commit;
import org.vantageknn.spark.internal.store.StoredFile;

/** A shard that a task has written. */
public record SavedShard(int number, StoredFile file, ShardInfo info) implements Serializable {
  /** Writes every shard, and lists them in order. */
  public static List<SavedShard> writeAll(
      Commit commit, JavaRDD<Packed<Shard>> shards, Sharding sharding) {
    return write(commit, shards, sharding.dim(), shard -> true);
  }

  /** Writes the chosen shards, and computes no others. */
  static List<SavedShard> write(
      Commit commit, JavaRDD<Packed<Shard>> shards, int dim, IntPredicate chosen) {
    JavaRDD<Packed<SavedShard>> saved =
        shards.mapPartitionsWithIndex(
            (number, partition) -> {
              Shard shard = partition.next().get();
              StoredFile file = commit.writeFile(number, shard::write);
              return List.of(new Packed<>(new SavedShard(number, file, shard.info(dim))))
                  .iterator();
            },
            false);
    return Partitions.keep(saved, chosen).collect().stream().map(Packed::get).toList();
  }
}
