package org.vantageknn.internal.tree;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.vantageknn.internal.distance.Rows;

/**
 * The input positions behind each distinct row. A tree stores equal rows once, so that any number
 * of copies costs a query one evaluation.
 */
public final class Copies {
  /** For each row its only position, or the complement of its group's number. */
  final int[] entries;

  final int[] groupStarts;

  /** The positions in each group, ascending. */
  final int[] members;

  Copies(int[] entries, int[] groupStarts, int[] members) {
    this.entries = entries;
    this.groupStarts = groupStarts;
    this.members = members;
  }

  /** For each row, the position of the first row that equals it. */
  static int[] firstEquals(Rows rows) {
    int dim = rows.dim();
    float[] values = rows.values();
    int[] table = new int[(int) Math.min(Integer.MAX_VALUE - 8, 2L * rows.count() + 1)];
    int[] firsts = new int[rows.count()];
    for (int i = 0; i < firsts.length; i++) {
      int from = i * dim;
      long hash = 0;
      for (int j = 0; j < dim; j++) {
        hash =
            (Long.rotateLeft(hash, 29) + Float.floatToRawIntBits(values[from + j]))
                * 0x9E3779B97F4A7C15L;
      }
      int slot = (int) (((hash >>> 32) * table.length) >>> 32);
      while (table[slot] != 0) {
        int other = (table[slot] - 1) * dim;
        if (Arrays.equals(values, from, from + dim, values, other, other + dim)) {
          break;
        }
        slot = (slot + 1) % table.length;
      }
      if (table[slot] == 0) {
        table[slot] = i + 1;
      }
      firsts[i] = table[slot] - 1;
    }
    return firsts;
  }

  /** Groups the positions, for the distinct rows in the given order. */
  static Copies of(int[] firsts, int[] order) {
    int[] counts = new int[firsts.length];
    for (int first : firsts) {
      counts[first]++;
    }
    int[] entries = order.clone();
    int[] next = new int[firsts.length];
    IntStream.Builder groupStarts = IntStream.builder();
    int groups = 0;
    int total = 0;
    for (int row = 0; row < order.length; row++) {
      if (counts[order[row]] > 1) {
        entries[row] = ~groups++;
        groupStarts.add(total);
        next[order[row]] = total;
        total += counts[order[row]];
      }
    }
    int[] members = new int[total];
    for (int position = 0; position < firsts.length; position++) {
      if (counts[firsts[position]] > 1) {
        members[next[firsts[position]]++] = position;
      }
    }
    return new Copies(entries, groupStarts.add(total).build().toArray(), members);
  }

  /** The number of positions. */
  int total() {
    return entries.length - (groupStarts.length - 1) + members.length;
  }

  /** The handle on the positions of a row, which is numbered in tree order. */
  public int entry(int row) {
    return entries[row];
  }

  /** How many positions hold a row. */
  public int count(int entry) {
    return entry >= 0 ? 1 : groupStarts[~entry + 1] - groupStarts[~entry];
  }

  /** The row's positions, ascending in {@code copy}. */
  public int position(int entry, int copy) {
    return entry >= 0 ? entry : members[groupStarts[~entry] + copy];
  }
}
