package org.vantageknn.internal.tree;

import java.io.Serializable;
import org.vantageknn.VantageException;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.kernel.Tile;

/**
 * How a tree is built.
 *
 * @param bucketSize the most rows in a bucket, or 0 for the default. Sparse rows ignore it, unless
 *     they are split about data pivots.
 */
public record TreeSpec(DistanceSpec distanceSpec, PivotKind pivots, int bucketSize, long seed)
    implements Serializable {
  public static final int MAX_BUCKET_SIZE = 1 << 20;
  private static final int PAPER_BUCKET_SIZE = 50;

  /** Refuses a bucket size that a user cannot have meant. */
  public static int checkBucketSize(int bucketSize) {
    if (bucketSize < 1 || bucketSize > MAX_BUCKET_SIZE) {
      throw new VantageException(
          "`bucketSize` must be from 1 to " + MAX_BUCKET_SIZE + ", not " + bucketSize);
    }
    return bucketSize;
  }

  /**
   * The most rows in a bucket. Unless the user has chosen, that is one tile, or as in the paper.
   */
  public int rowsPerBucket() {
    return bucketSize > 0 ? bucketSize : pivots == PivotKind.CORNER ? Tile.ROWS : PAPER_BUCKET_SIZE;
  }
}
