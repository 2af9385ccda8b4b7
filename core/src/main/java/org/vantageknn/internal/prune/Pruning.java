package org.vantageknn.internal.prune;

import java.io.Serializable;

/** One setting of a pruner: all that a search needs in order to decide what to skip. */
public sealed interface Pruning extends Serializable permits BoxPruning, PivotPruning {
  /** The pruner's name in reports. */
  String name();

  /** The parameters, in a few words. */
  String describe();

  /** Whether the search is sure to find the true neighbours. */
  default boolean isExact() {
    return false;
  }
}
