package org.vantageknn.spark.internal.read.scan;

import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.internal.block.Ids;
import org.vantageknn.spark.internal.block.RowBlock;
import org.vantageknn.spark.internal.read.row.Batches;
import scala.Tuple2;

/** Finds an id that occurs twice, by shuffling columns of ids to the tasks that own their hash. */
final class RepeatedIds {
  private static final int IDS_PER_TASK = 500_000;

  private RepeatedIds() {}

  /** The smallest repeated id, as a {@code Long} or a {@code String}, or null. */
  static @Nullable Object smallest(JavaRDD<RowBlock> blocks, boolean text, long rows) {
    int tasks = Math.toIntExact(1 + rows / IDS_PER_TASK);
    JavaRDD<Ids> grouped =
        tasks == 1 && blocks.getNumPartitions() == 1
            ? blocks.map(RowBlock::ids)
            : blocks
                .mapPartitionsToPair(part -> Batches.flatten(() -> deal(part, text, tasks)))
                .partitionBy(new HashPartitioner(tasks))
                .values();
    Ids repeated = new Ids(text);
    grouped
        .mapPartitions(part -> smallestRepeated(part, text))
        .collect()
        .forEach(found -> repeated.add(found, 0));
    return repeated.size() == 0 ? null : repeated.get(repeated.sortedOrder()[0]);
  }

  private static List<Tuple2<Integer, Ids>> deal(
      Iterator<RowBlock> blocks, boolean text, int tasks) {
    Ids[] hands = new Ids[tasks];
    Arrays.setAll(hands, task -> new Ids(text));
    for (int dealt = 0; dealt < IDS_PER_TASK && blocks.hasNext(); ) {
      Ids ids = blocks.next().ids();
      for (int i = 0; i < ids.size(); i++) {
        hands[Math.floorMod(ids.hash(i, 0), tasks)].add(ids, i);
      }
      dealt += ids.size();
    }
    return IntStream.range(0, tasks)
        .filter(task -> hands[task].size() > 0)
        .mapToObj(task -> new Tuple2<>(task, hands[task].trim()))
        .toList();
  }

  private static Iterator<Ids> smallestRepeated(Iterator<Ids> columns, boolean text) {
    Ids all = new Ids(text);
    columns.forEachRemaining(
        ids -> {
          for (int i = 0; i < ids.size(); i++) {
            all.add(ids, i);
          }
        });
    if (hashesDiffer(all)) {
      return Collections.emptyIterator();
    }
    int[] order = all.sortedOrder();
    for (int i = 1; i < order.length; i++) {
      if (all.compare(order[i - 1], all, order[i]) == 0) {
        Ids found = new Ids(text);
        found.add(all, order[i]);
        return List.of(found.trim()).iterator();
      }
    }
    return Collections.emptyIterator();
  }

  /** Sorting hashes is much quicker than sorting text, and nearly always settles the matter. */
  private static boolean hashesDiffer(Ids ids) {
    long[] hashes = new long[ids.size()];
    Arrays.setAll(hashes, i -> ids.hash(i, 1));
    Arrays.sort(hashes);
    return IntStream.range(1, hashes.length).noneMatch(i -> hashes[i - 1] == hashes[i]);
  }
}
