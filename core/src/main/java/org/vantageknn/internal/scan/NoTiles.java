package org.vantageknn.internal.scan;

import org.vantageknn.internal.collect.Candidates;
import org.vantageknn.internal.rows.Rows;

/** For sparse rows and for a user's distance: a scan computes the exact distance of every row. */
public record NoTiles(Rows rows, Tiling tiling) implements Tiles {
  @Override
  public Scanner scanner(int capacity) {
    return new Scanner(tiling, 0, 1) {
      @Override
      public void setQuery(int slot, Query query) {}

      @Override
      protected void scanTile(int tile, int[] queries, int count, Candidates candidates) {
        for (int i = 0; i < count; i++) {
          for (int row = tiling.start(tile); row < tiling.start(tile + 1); row++) {
            candidates.rescore(queries[i], row);
          }
        }
      }
    };
  }
}
