package org.vantageknn.internal.scan;

import java.util.function.Supplier;
import org.vantageknn.internal.kernel.Tile;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.rows.RowStore;
import org.vantageknn.internal.rows.Rows;

/**
 * All of a tree's tiles in one array. Where their first columns are the rows' own bins, it serves
 * as the store of the rows too.
 */
final class TileArray implements RowStore {
  private static final int ROWS_PER_HINT = 32;

  /**
   * G1 puts a large array at the start of a region, behind a 16-byte header. Skipping this many
   * floats as well aligns vector loads with cache lines.
   */
  private static final int ALIGNMENT = 12;

  /** In floats. */
  private static final int CACHE_LINE = 16;

  final Tiling tiling;
  private final float[] values;
  private final int[] offsets;

  /** The tile of every 32nd row, from which any row's tile is found in a step or two. */
  private final int[] hints;

  /** Writes the values of one stored row to a row of a tile. It is for one thread. */
  interface RowWriter {
    void write(int storedRow, Tile tile, int row);
  }

  /**
   * Makes tiles of {@code width} columns, and fills them with one writer for each piece of work.
   */
  TileArray(Tiling tiling, int width, Threads threads, Supplier<RowWriter> writers) {
    this.tiling = tiling;
    offsets = new int[tiling.tiles()];
    hints = new int[(tiling.start(tiling.tiles()) + ROWS_PER_HINT - 1) / ROWS_PER_HINT];
    long size = 0;
    for (int tile = 0, hint = 0; tile < offsets.length; tile++) {
      // Full tiles begin on a cache line, and then so do all their columns.
      size = tiling.rows(tile) == Tile.ROWS ? (size + CACHE_LINE - 1) & -CACHE_LINE : size;
      offsets[tile] = Rows.checkLength(ALIGNMENT + size);
      size += (long) tiling.rows(tile) * width;
      while ((long) hint * ROWS_PER_HINT < tiling.start(tile + 1)) {
        hints[hint++] = tile;
      }
    }
    values = Rows.allocate(ALIGNMENT + size + Tile.ROWS);
    threads.runOverValues(
        offsets.length, Tile.ROWS * width, (from, to) -> fill(from, to, writers.get()));
  }

  private void fill(int from, int to, RowWriter writer) {
    Tile view = newView();
    for (int tile = from; tile < to; tile++) {
      move(view, tile);
      for (int row = 0; row < view.rows(); row++) {
        writer.write(tiling.start(tile) + row, view, row);
      }
    }
  }

  Tile newView() {
    return new Tile(values);
  }

  void move(Tile view, int tile) {
    view.moveTo(offsets[tile], tiling.rows(tile), tiling.rows(tile));
  }

  /**
   * Reads a word of each cache line of a tile. Memory delivers a tile much faster in sequence than
   * column by column, as many queries with few peaks would ask for it.
   */
  void fetch(int tile) {
    int end = tile + 1 < offsets.length ? offsets[tile + 1] : values.length;
    int sum = 0;
    for (int at = offsets[tile]; at < end; at += CACHE_LINE) {
      sum += Float.floatToRawIntBits(values[at]);
    }
    // Using the sum keeps the reads from being optimised away.
    if (sum == 1) {
      Thread.onSpinWait();
    }
  }

  @Override
  public float[] copy(int row, float[] out) {
    int tile = hints[row / ROWS_PER_HINT];
    while (tiling.start(tile + 1) <= row) {
      tile++;
    }
    int stride = tiling.rows(tile);
    int at = offsets[tile] + row - tiling.start(tile);
    for (int j = 0; j < out.length; j++, at += stride) {
      out[j] = values[at];
    }
    return out;
  }
}
