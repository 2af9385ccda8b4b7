package org.vantageknn.spark.internal.read;

import java.util.List;

/** What rows must agree with: an index, or the data of a join. {@code binNames} may be empty. */
public record Layout(int dim, List<String> binNames) {
  public Layout {
    binNames = List.copyOf(binNames);
  }
}
