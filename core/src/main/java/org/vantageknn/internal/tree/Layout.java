package org.vantageknn.internal.tree;

import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.Expansion;
import org.vantageknn.internal.rows.Background;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.sparse.PeakTiles;

/** How a tree's rows are held and searched. It is chosen when the tree is built, and stored. */
public enum Layout {
  /** Every bucket is scanned. It is for few rows, and where nothing else can serve the distance. */
  SCAN,
  /** Bounding boxes rule out buckets, whose tiles have a column for each bin. */
  BOXES,
  /** The same, for rows that are a shared background and a few peaks. Tiles hold only the peaks. */
  PEAKS,
  /**
   * Buckets are ranked by their centres. It is for wide dense rows, which boxes do not rule out.
   */
  CENTRES,
  /** Inverted lists, for sparse rows and for peaked rows of hundreds of bins. */
  LISTS;

  /** A wider margin for a background's tolerance would let too many rows through. */
  private static final double MOST_MISFIT = 0.01;

  /** Whether this layout gives right answers for such rows, however slowly. */
  public boolean serves(DistanceSpec spec, Rows rows, Background background) {
    Expansion expansion = spec.expansion();
    boolean modelled = expansion != null && expansion.misfit(background.tolerance()) < MOST_MISFIT;
    return switch (this) {
      case SCAN -> true;
      case BOXES, CENTRES -> spec.binwise() != null && !rows.isSparse();
      case PEAKS ->
          modelled
              && expansion != null
              && expansion.shortfall() < Double.POSITIVE_INFINITY
              && !rows.isSparse()
              && rows.dim() <= PeakTiles.MOST_BINS;
      case LISTS -> modelled;
    };
  }

  /** Whether dense rows are modelled as a background and peaks. */
  boolean needsBackground() {
    return this == PEAKS || this == LISTS;
  }
}
