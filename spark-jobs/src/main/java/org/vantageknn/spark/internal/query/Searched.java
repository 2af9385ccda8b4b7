package org.vantageknn.spark.internal.query;

import java.io.Serializable;
import org.vantageknn.spark.internal.block.Hits;
import org.vantageknn.spark.internal.block.Packed;
import org.vantageknn.spark.internal.block.QueryBlock;

/** One batch after its search in one shard: what it found, and where its queries must still go. */
final class Searched implements Serializable {
  private static final long serialVersionUID = 1L;

  final Hits hits;

  /** The queries that other shards may improve on, with their radii. */
  final QueryBlock unfinished;

  /** Pairs of an index in {@link #unfinished} and a shard. */
  final int[] errands;

  final Packed<Tally> tally;

  Searched(Hits hits, QueryBlock unfinished, int[] errands, Tally tally) {
    this.hits = hits;
    this.unfinished = unfinished;
    this.errands = errands;
    this.tally = new Packed<>(tally);
  }
}
