package org.vantageknn.internal.rows;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.vantageknn.internal.parallel.Threads;

/**
 * The input positions behind each distinct row. A tree stores equal rows once, so that any number
 * of copies costs a query one evaluation.
 *
 * @param entries for each stored row its only position, or the complement of its list's number
 * @param listStarts where each list begins in {@code members}, and where the last one ends
 * @param members the positions in each list, ascending
 */
public record Copies(int[] entries, int[] listStarts, int[] members) {

  /** For each row, the position of the first row that equals it. */
  public static int[] firstEquals(Rows rows, Threads threads) {
    int[] hashes = new int[rows.count()];
    threads.runOverValues(
        rows.count(),
        rows.width(),
        (from, to) -> {
          for (int i = from; i < to; i++) {
            hashes[i] = (int) (rows.hash(i, 0) >>> 32);
          }
        });
    int[] table = new int[(int) Math.min(Integer.MAX_VALUE - 8, 2L * rows.count() + 1)];
    int[] firsts = new int[rows.count()];
    for (int i = 0; i < firsts.length; i++) {
      int slot = (int) ((Integer.toUnsignedLong(hashes[i]) * table.length) >>> 32);
      while (table[slot] != 0
          && !(hashes[i] == hashes[table[slot] - 1] && rows.same(i, table[slot] - 1))) {
        slot = (slot + 1) % table.length;
      }
      if (table[slot] == 0) {
        table[slot] = i + 1;
      }
      firsts[i] = table[slot] - 1;
    }
    return firsts;
  }

  /** Lists the positions of the distinct rows in the given order. */
  public static Copies of(int[] firsts, int[] order) {
    int[] counts = new int[firsts.length];
    for (int first : firsts) {
      counts[first]++;
    }
    int[] entries = order.clone();
    int[] next = new int[firsts.length];
    IntStream.Builder listStarts = IntStream.builder();
    int lists = 0;
    int total = 0;
    for (int row = 0; row < order.length; row++) {
      if (counts[order[row]] > 1) {
        entries[row] = ~lists++;
        listStarts.add(total);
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
    return new Copies(entries, listStarts.add(total).build().toArray(), members);
  }

  /** The same positions, after stored row {@code order[i]} has become stored row i. */
  public Copies reordered(int[] order) {
    int[] moved = new int[order.length];
    Arrays.setAll(moved, row -> entries[order[row]]);
    return new Copies(moved, listStarts, members);
  }

  /** The number of positions. */
  public int total() {
    return entries.length - (listStarts.length - 1) + members.length;
  }

  /** What {@link #count} and {@link #position} take to find a stored row's positions. */
  public int entry(int row) {
    return entries[row];
  }

  /** How many positions hold a row. */
  public int count(int entry) {
    return entry >= 0 ? 1 : listStarts[~entry + 1] - listStarts[~entry];
  }

  /** The row's positions, ascending in {@code copy}. */
  public int position(int entry, int copy) {
    return entry >= 0 ? entry : members[listStarts[~entry] + copy];
  }
}
