package org.vantageknn.internal.scan;

import java.util.Arrays;
import org.vantageknn.internal.kernel.Tile;

/**
 * How the stored rows are cut into tiles. A bucket of more than {@link Tile#ROWS} rows takes
 * several.
 *
 * @param firstTiles the first tile of each bucket, and then the number of tiles
 * @param starts the first row of each tile, and then the number of rows
 */
public record Tiling(int[] firstTiles, int[] starts) {
  /** From the first row of each bucket, and then the number of rows. */
  public static Tiling of(int[] bucketStarts) {
    int buckets = bucketStarts.length - 1;
    int[] firstTiles = new int[buckets + 1];
    int[] starts = new int[buckets + bucketStarts[buckets] / Tile.ROWS + 1];
    int tiles = 0;
    for (int bucket = 0; bucket < buckets; bucket++) {
      for (int row = bucketStarts[bucket]; row < bucketStarts[bucket + 1]; row += Tile.ROWS) {
        starts[tiles++] = row;
      }
      firstTiles[bucket + 1] = tiles;
    }
    starts[tiles] = bucketStarts[buckets];
    return new Tiling(firstTiles, Arrays.copyOf(starts, tiles + 1));
  }

  public int tiles() {
    return starts.length - 1;
  }

  public int start(int tile) {
    return starts[tile];
  }

  public int rows(int tile) {
    return starts[tile + 1] - starts[tile];
  }
}
