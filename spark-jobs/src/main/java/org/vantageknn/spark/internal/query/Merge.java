package org.vantageknn.spark.internal.query;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.vantageknn.spark.internal.block.Hits;
import org.vantageknn.spark.internal.block.Outbox;
import org.vantageknn.spark.internal.block.Packed;
import org.vantageknn.spark.internal.block.Partitions;
import scala.Tuple2;

/** The top-k merge: brings each query's partial answers together, and keeps the best. */
final class Merge {
  private Merge() {}

  /**
   * The merged answers and the work behind them.
   *
   * @param hits computed on demand from shuffle files, in the order of the query ids
   */
  record Outcome(JavaRDD<Hits> hits, Tally tally) {}

  /** Runs all the searches, and leaves their results in shuffle files. */
  static Outcome run(JavaRDD<Searched> searched, IdRanges ranges, int k) {
    // Tallies travel in a partition of their own. Unlike accumulators, they count a retried task
    // once.
    int tallyPartition = ranges.count();
    JavaRDD<Serializable> delivered =
        Outbox.deliver(searched.flatMapToPair(batch -> spread(batch, ranges)), tallyPartition + 1);
    Tally tally =
        Partitions.keep(delivered, partition -> partition == tallyPartition)
            .mapPartitions(Merge::total)
            .collect()
            .get(0)
            .get();
    JavaRDD<Hits> hits =
        Partitions.keep(delivered, partition -> partition < tallyPartition)
            .mapPartitions(parts -> merge(parts, k));
    return new Outcome(hits, tally);
  }

  private static Iterator<Tuple2<Integer, Serializable>> spread(Searched batch, IdRanges ranges) {
    Hits hits = batch.hits;
    Outbox<Hits> outbox = new Outbox<>(hits::emptyCopy);
    for (int i = 0; i < hits.queries().size(); i++) {
      outbox.to(ranges.rangeOf(hits.queries(), i)).add(hits, i);
    }
    List<Tuple2<Integer, Serializable>> parcels = new ArrayList<>();
    outbox.seal(Hits::trim).forEachRemaining(p -> parcels.add(new Tuple2<>(p._1(), p._2())));
    parcels.add(new Tuple2<>(ranges.count(), batch.tally));
    return parcels.iterator();
  }

  private static Iterator<Packed<Tally>> total(Iterator<Serializable> tallies) {
    Tally total = Tally.NONE;
    while (tallies.hasNext()) {
      total = total.plus((Tally) ((Packed<?>) tallies.next()).get());
    }
    return List.of(new Packed<>(total)).iterator();
  }

  private static Iterator<Hits> merge(Iterator<Serializable> parts, int k) {
    Hits all = null;
    long compactAt = 1 << 21;
    while (parts.hasNext()) {
      Hits part = (Hits) parts.next();
      all = all == null ? part.emptyCopy() : all;
      for (int i = 0; i < part.queries().size(); i++) {
        all.add(part, i);
      }
      // Many shards may answer each query, and only k answers need be held.
      if (all.neighbors().size() > compactAt) {
        all = all.merged(k);
        compactAt = Math.max(compactAt, 2L * all.neighbors().size());
      }
    }
    return all == null ? Collections.emptyIterator() : List.of(all.merged(k)).iterator();
  }
}
