package org.vantageknn.spark.internal.read.scan;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.internal.block.CarriedRows;
import org.vantageknn.spark.internal.block.RowBlock;
import org.vantageknn.spark.internal.read.scan.SegmentStats.Fault;

/** An element of the cached RDD. A segment gives its blocks, and then its stats. */
public final class ScanItem implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The segment's {@link SegmentStats#key}. */
  final long key;

  /** Positional ids count from the segment's start; others are integers where they all can be. */
  final @Nullable RowBlock block;

  final @Nullable CarriedRows carried;
  final @Nullable SegmentStats stats;

  /** The bad rows that were passed over while the block was filled. */
  final Fault[] skipped;

  ScanItem(long key, RowBlock block, @Nullable CarriedRows carried, Fault[] skipped) {
    this.carried = carried;
    this.key = key;
    this.block = block;
    this.stats = null;
    this.skipped = skipped;
  }

  ScanItem(SegmentStats stats) {
    this.key = stats.key;
    this.block = null;
    this.carried = null;
    this.stats = stats;
    this.skipped = new Fault[0];
  }
}
