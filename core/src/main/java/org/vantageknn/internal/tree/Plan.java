package org.vantageknn.internal.tree;

import org.vantageknn.internal.rows.Background;

/**
 * All that is decided when a tree is built, and so all that its file holds besides the rows.
 *
 * @param groups empty unless the rows are sorted by their highest bins. Then it has three numbers
 *     for each of the {@link Cells}' groups, in ascending order: its highest bin, its second bin,
 *     and its first bucket. The rows that a cell has left over count as a group whose second bin is
 *     the greatest int.
 */
public record Plan(Layout layout, Background background, Splits splits, int[] groups) {
  /** The number of the group where a query with these two highest bins belongs, or −1. */
  public int groupOf(int highest, int second) {
    int low = 0;
    for (int high = groups.length / 3; low < high; ) {
      int middle = (low + high) >>> 1;
      int order = Integer.compare(groups[3 * middle], highest);
      if (order < 0 || (order == 0 && groups[3 * middle + 1] < second)) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    for (int group = low; group < groups.length / 3; group++) {
      boolean same = groups[3 * group] == highest && groups[3 * group + 1] == second;
      if (same || groups[3 * group + 1] == Integer.MAX_VALUE) {
        return group;
      }
    }
    return -1;
  }

  /** The first bucket of a group, or the number of buckets if it is one past the last. */
  public int firstBucket(int group) {
    return 3 * group < groups.length ? groups[3 * group + 2] : splits.buckets();
  }
}
