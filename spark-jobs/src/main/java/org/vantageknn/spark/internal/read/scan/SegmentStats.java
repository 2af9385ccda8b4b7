package org.vantageknn.spark.internal.read.scan;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** What a task found in one segment. Faults travel here, since a failed task would be retried. */
public final class SegmentStats implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The task's partition in the upper half, and the segment's number in the task in the lower. */
  final long key;

  final String file;
  final long offset;
  long consumed;

  /** Rows and skipped rows together. */
  public long positions;

  public long rows;
  public long nonZeros;
  public long rescaled;
  public long floored;
  public long zeroed;
  boolean textIds;

  /** A sum of hashes of each id with its row, which shows whether a second reading differs. */
  long digest;

  /** Whether the ids are integers that rise from {@link #firstId} to {@link #lastId}. */
  boolean ascending = true;

  long idChars;

  long firstId;
  long lastId;
  boolean needsWholeFiles;
  @Nullable Fault fatal;

  String[] notes = new String[0];

  long badRows() {
    return positions - rows;
  }

  SegmentStats(int partition, int segment, String file, long offset) {
    this.key = (long) partition << Integer.SIZE | segment;
    this.file = file;
    this.offset = offset;
  }

  /** A bad row or a damaged place, counted from the start of its segment. */
  public static final class Fault implements Serializable {
    private static final long serialVersionUID = 1L;

    final long place;

    /** The row's position, or -1 for damage. */
    final long position;

    /** Null where ids are positions, or the row has none. */
    final @Nullable String id;

    /** How a message names the row, such as "id 7". */
    final @Nullable String label;

    final String cause;

    Fault(long place, long position, @Nullable String id, @Nullable String label, String cause) {
      this.place = place;
      this.position = position;
      this.id = id;
      this.label = label;
      this.cause = cause;
    }
  }
}
