package org.vantageknn.internal.scan;

import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.Form;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.rows.RowStore;
import org.vantageknn.internal.rows.Rows;

/** A tree's rows in the form that its scans read. Any number of threads may share it. */
public interface Tiles {
  /** The rows, bit for bit. */
  RowStore rows();

  /** Only the boxes of a distance that is not in product form need these. */
  default Totals totals() {
    return Totals.UNKNOWN;
  }

  /** A scanner for one thread, and for batches of up to so many queries. */
  Scanner scanner(int capacity);

  /** Tiles with a column for each bin, or none at all if no kernel serves these rows. */
  static Tiles of(DistanceSpec spec, Rows rows, Tiling tiling, Threads threads) {
    Form form = rows.isSparse() ? null : spec.form();
    if (form instanceof Form.Product product) {
      return new ProductTiles(spec, product, rows, tiling, threads);
    }
    if (form instanceof Form.Direct direct) {
      return new TermTiles(spec, direct.term(), rows, tiling, threads);
    }
    return new NoTiles(rows, tiling);
  }
}
