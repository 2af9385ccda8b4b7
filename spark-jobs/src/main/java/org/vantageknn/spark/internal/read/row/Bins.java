package org.vantageknn.spark.internal.read.row;

import java.util.List;

/**
 * What a source knows of its bins before it is read.
 *
 * @param count for sparse rows the least number that they need, or 0 if only reading them tells
 * @param firstIndex the index by which sparse rows mean the first bin, or {@link #UNKNOWN}
 * @param names empty if the bins have none
 */
public record Bins(int count, boolean sparse, int firstIndex, List<String> names) {
  public static final int UNKNOWN = -1;

  public static Bins dense(int count, List<String> names) {
    return new Bins(count, false, 0, names);
  }

  public static Bins sparse(int least, int firstIndex) {
    return new Bins(least, true, firstIndex, List.of());
  }
}
