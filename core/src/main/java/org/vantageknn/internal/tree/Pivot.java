package org.vantageknn.internal.tree;

import java.io.Serializable;
import org.vantageknn.internal.distance.BinwiseDistance;

/** What a node measures rows from: a corner of the simplex, or a data row. */
public final class Pivot implements Serializable {
  private static final long serialVersionUID = 1L;

  private final int bin;
  private final float[] row;

  private Pivot(int bin, float[] row) {
    this.bin = bin;
    this.row = row;
  }

  public static Pivot corner(int bin) {
    return new Pivot(bin, new float[0]);
  }

  public static Pivot of(float[] row) {
    return new Pivot(-1, row);
  }

  public boolean isCorner() {
    return bin >= 0;
  }

  public int bin() {
    return bin;
  }

  public float[] row() {
    return row;
  }

  /** The value on which rows are split: the distance, or for a corner the row's coordinate. */
  public double measure(TreeSpec spec, float[] other, double[] scratch) {
    if (!isCorner()) {
      return spec.pivots().fromPivot(spec.space(), row, other, scratch);
    }
    BinwiseDistance distance = spec.space().binwise();
    return other[bin] * (distance == null ? 1 : distance.scale(other));
  }
}
