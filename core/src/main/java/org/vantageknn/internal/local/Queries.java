package org.vantageknn.internal.local;

import java.util.List;
import org.vantageknn.internal.collect.Acceptance;
import org.vantageknn.internal.rows.Copies;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.rows.RowsBuilder;
import org.vantageknn.internal.tree.VpTree;

/** The prepared queries of one call, from which any can be taken: a batch, or an index's rows. */
interface Queries {
  int count();

  /** See {@link Rows#width}. */
  int width();

  Rows select(int[] chosen);

  /** Which of the call's answers is this query's. */
  int place(int query);

  /** What the chosen queries may find among the accepted rows. */
  Acceptance acceptance(int[] chosen, Acceptance rows);

  /** A caller's batch. */
  record Given(Rows rows) implements Queries {
    @Override
    public int count() {
      return rows.count();
    }

    @Override
    public int width() {
      return rows.width();
    }

    @Override
    public Rows select(int[] chosen) {
      return rows.select(chosen);
    }

    @Override
    public int place(int query) {
      return query;
    }

    @Override
    public Acceptance acceptance(int[] chosen, Acceptance accepted) {
      return accepted;
    }
  }

  /** An index's own rows, in the order of its trees, where neighbours are near in memory too. */
  final class Own implements Queries {
    /** So many rows tell the width well enough to size a batch. */
    private static final int WIDTH_SAMPLE = 64;

    private final VpTree[] trees;
    private final int[] stored;
    private final int[] positions;

    Own(List<Searchable.Part> parts, int size) {
      trees = new VpTree[size];
      stored = new int[size];
      positions = new int[size];
      int next = 0;
      for (Searchable.Part part : parts) {
        Copies copies = part.tree().copies();
        for (int row = 0; row < copies.entries().length; row++) {
          int entry = copies.entry(row);
          for (int copy = 0; copy < copies.count(entry); copy++) {
            int position = part.positions().applyAsInt(copies.position(entry, copy));
            if (position >= 0) {
              trees[next] = part.tree();
              stored[next] = row;
              positions[next++] = position;
            }
          }
        }
      }
    }

    @Override
    public int count() {
      return positions.length;
    }

    @Override
    public int width() {
      int[] spread = new int[WIDTH_SAMPLE];
      for (int i = 0; i < spread.length; i++) {
        spread[i] = (int) ((long) i * count() / spread.length);
      }
      return count() == 0 ? 1 : select(spread).width();
    }

    @Override
    public Rows select(int[] chosen) {
      RowsBuilder rows = new RowsBuilder(trees[0].dim(), trees[0].isSparse());
      rows.reserve(chosen.length, 0);
      for (int query : chosen) {
        trees[query].rows().addTo(rows, stored[query]);
      }
      return rows.view();
    }

    @Override
    public int place(int query) {
      return positions[query];
    }

    @Override
    public Acceptance acceptance(int[] chosen, Acceptance accepted) {
      return (query, at) -> at != positions[chosen[query]] && accepted.accepts(query, at);
    }
  }
}
