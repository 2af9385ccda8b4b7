package org.vantageknn.internal.local;

import org.vantageknn.VantageException;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.RowRules;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.rows.RowsBuilder;
import org.vantageknn.internal.spi.RawRows;

/** Checks a caller's rows and brings them into a distance's domain. */
final class Preparation {
  private Preparation() {}

  /** Rows that fix their own width, in the layout that suits them. Errors call one {@code what}. */
  static Rows ofData(DistanceSpec spec, RawRows raw, String what, Threads threads) {
    if (raw instanceof RawRows.Sparse rows) {
      boolean sparse = spec.holdsSparse(rows.dim(), rows.count(), rows.bins().length);
      RowsBuilder out = new RowsBuilder(rows.dim(), sparse);
      return spec.rules().prepareAll(rows.starts(), rows.bins(), rows.values(), out, what);
    }
    if (raw.dim() < 1 || raw.dim() > RowRules.MAX_BINS) {
      throw new VantageException(
          "a row has from 1 to "
              + RowRules.MAX_BINS
              + " bins, and "
              + what
              + " 0 has "
              + raw.dim());
    }
    return spec.rules().prepareAll((RawRows.Dense) raw, raw.dim(), what, threads);
  }

  /** Queries for an index of so many bins. */
  static Rows ofQueries(DistanceSpec spec, RawRows raw, int dim, Threads threads) {
    if (!(raw instanceof RawRows.Sparse queries)) {
      return spec.rules().prepareAll((RawRows.Dense) raw, dim, "query", threads);
    }
    if (queries.dim() != dim) {
      throw new VantageException("the queries have " + queries.dim() + " bins, not " + dim);
    }
    RowsBuilder out = new RowsBuilder(dim, true);
    return spec.rules()
        .prepareAll(queries.starts(), queries.bins(), queries.values(), out, "query");
  }
}
