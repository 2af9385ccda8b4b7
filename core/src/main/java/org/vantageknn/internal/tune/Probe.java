package org.vantageknn.internal.tune;

import org.vantageknn.internal.prune.Pruning;

/** Runs a fixed set of queries, whose true neighbours it knows, under any setting. */
public interface Probe {
  Measurement measure(Pruning pruning);

  /** The mean cost of answering these queries exactly. */
  double exactEvaluations();
}
