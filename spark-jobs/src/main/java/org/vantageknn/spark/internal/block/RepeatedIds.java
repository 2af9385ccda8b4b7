package org.vantageknn.spark.internal.block;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.folder.Ids;
import scala.Tuple2;

/** Finds an id that occurs twice, by shuffling ids to the tasks that own their hash. */
public final class RepeatedIds {
  private static final int IDS_PER_TASK = 1 << 20;
  private static final int CHARS_PER_TASK = 1 << 25;

  private RepeatedIds() {}

  /**
   * The smallest repeated id, as a {@code Long} or a {@code String}, or null.
   *
   * @param ids columns that are all text, or all integers
   * @param chars the length of all the ids that are text
   */
  public static @Nullable Object smallest(JavaRDD<Ids> ids, boolean text, long total, long chars) {
    int tasks = Math.toIntExact(1 + Math.max(total / IDS_PER_TASK, chars / CHARS_PER_TASK));
    JavaRDD<Ids> grouped = tasks == 1 && ids.getNumPartitions() == 1 ? ids : byHash(ids, tasks);
    Ids repeated = new Ids(text);
    grouped
        .mapPartitions(part -> List.of(smallestRepeated(part, text)).iterator())
        .collect()
        .forEach(repeated::addAll);
    return repeated.size() == 0 ? null : repeated.get(repeated.sortedOrder()[0]);
  }

  /** Moves each id to the partition of its {@link #owner}. */
  public static JavaRDD<Ids> byHash(JavaRDD<Ids> ids, int partitions) {
    return BlockSplitter.shuffle(
        ids.flatMapToPair(column -> spread(column, partitions)), partitions);
  }

  /** It takes a hash of its own, so that a partition's ids still spread over a hash table. */
  public static int owner(Ids ids, int i, int partitions) {
    return Math.floorMod(ids.hash(i, 2), partitions);
  }

  private static Iterator<Tuple2<Integer, Ids>> spread(Ids ids, int tasks) {
    BlockSplitter<Ids> splitter = new BlockSplitter<>(() -> new Ids(ids.isText()));
    for (int i = 0; i < ids.size(); i++) {
      splitter.to(owner(ids, i, tasks)).add(ids, i);
    }
    return splitter.parts(Ids::trim);
  }

  /** A column of that one id, or an empty one. */
  private static Ids smallestRepeated(Iterator<Ids> columns, boolean text) {
    Ids all = new Ids(text);
    columns.forEachRemaining(all::addAll);
    Ids found = new Ids(text);
    int[] order = hashesDiffer(all) ? new int[0] : all.sortedOrder();
    for (int i = 1; i < order.length && found.size() == 0; i++) {
      if (all.compare(order[i - 1], all, order[i]) == 0) {
        found.add(all, order[i]);
      }
    }
    return found.trim();
  }

  /** Sorting hashes is much quicker than sorting text, and nearly always settles the matter. */
  private static boolean hashesDiffer(Ids ids) {
    long[] hashes = new long[ids.size()];
    Arrays.setAll(hashes, i -> ids.hash(i, 1));
    Arrays.sort(hashes);
    return IntStream.range(1, hashes.length).noneMatch(i -> hashes[i - 1] == hashes[i]);
  }
}
