package org.vantageknn.spark.internal.indexing;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.StorageLevel;
import org.vantageknn.internal.folder.Ids;
import org.vantageknn.internal.folder.StoredFile;
import org.vantageknn.internal.shard.Segment;
import org.vantageknn.spark.internal.block.Partitions;
import org.vantageknn.spark.internal.index.SavedIndex;
import org.vantageknn.spark.internal.store.IndexFolder;
import scala.Tuple2;

/**
 * The rows of a saved index that have some given ids. Finding them reads only the ids at the start
 * of each file.
 *
 * @param found one partition for each shard, with the rows' numbers in its files, and their ids
 * @param counts how many each shard has
 */
record Matches(JavaRDD<Tuple2<int[], Ids>> found, long[] counts) implements AutoCloseable {
  static Matches none(JavaSparkContext spark, SavedIndex index) {
    int shards = index.files().size();
    boolean text = index.metadata().sharding().textIds();
    return new Matches(
        Partitions.numbered(spark, shards).map(shard -> new Tuple2<>(new int[0], new Ids(text))),
        new long[shards]);
  }

  /** Looks in the shards that may hold an id from {@code lowest} up. */
  static Matches find(JavaSparkContext spark, SavedIndex index, IdSet wanted, long lowest) {
    IndexFolder folder = index.folder();
    boolean text = index.metadata().sharding().textIds();
    List<List<StoredFile>> files =
        IntStream.range(0, index.files().size())
            .mapToObj(
                shard ->
                    index.metadata().shards().get(shard).mayHoldFrom(lowest)
                        ? index.files().get(shard)
                        : List.<StoredFile>of())
            .toList();
    JavaRDD<Tuple2<int[], Ids>> found =
        Partitions.numbered(spark, files.size())
            .map(
                shard ->
                    find(
                        files.get(shard).stream()
                            .map(file -> folder.readStart(file, Segment::readKeys))
                            .toList(),
                        wanted,
                        text))
            .persist(StorageLevel.MEMORY_AND_DISK());
    try {
      return new Matches(
          found,
          found.map(rows -> rows._1().length).collect().stream()
              .mapToLong(count -> count)
              .toArray());
    } catch (Exception e) {
      found.unpersist(false);
      throw e;
    }
  }

  private static Tuple2<int[], Ids> find(List<Segment.Keys> files, IdSet wanted, boolean text) {
    BitSet removed = Segment.Keys.removedBy(files);
    IntStream.Builder numbers = IntStream.builder();
    Ids ids = new Ids(text);
    int first = 0;
    for (Segment.Keys file : files) {
      for (int row : wanted.among(file.ids()).stream().toArray()) {
        if (!removed.get(first + row)) {
          numbers.add(first + row);
          ids.add(file.ids(), row);
        }
      }
      first += file.ids().size();
    }
    return new Tuple2<>(numbers.build().toArray(), ids.trim());
  }

  /** The union of these rows and the others. The two must have no row in common. */
  Matches plus(Matches others) {
    long[] both = counts.clone();
    Arrays.setAll(both, shard -> counts[shard] + others.counts[shard]);
    return new Matches(
        found.zipPartitions(
            others.found, (own, more) -> List.of(concat(own.next(), more.next())).iterator()),
        both);
  }

  private static Tuple2<int[], Ids> concat(Tuple2<int[], Ids> first, Tuple2<int[], Ids> second) {
    Ids ids = new Ids(first._2().isText());
    ids.addAll(first._2());
    ids.addAll(second._2());
    return new Tuple2<>(
        IntStream.concat(Arrays.stream(first._1()), Arrays.stream(second._1())).sorted().toArray(),
        ids.trim());
  }

  long total() {
    return Arrays.stream(counts).sum();
  }

  JavaRDD<int[]> numbers() {
    return found.map(Tuple2::_1);
  }

  JavaRDD<Ids> ids() {
    return found.map(Tuple2::_2);
  }

  /** The smallest of the ids, of which there must be one. */
  Object smallest() {
    List<Ids> firsts =
        ids()
            .filter(ids -> ids.size() > 0)
            .map(ids -> ids.select(new int[] {ids.sortedOrder()[0]}))
            .collect();
    return Collections.min(firsts, (a, b) -> a.compare(0, b, 0)).get(0);
  }

  @Override
  public void close() {
    found.unpersist(false);
  }
}
