package org.vantageknn.spark.internal.query;

import java.io.Serializable;

/**
 * The work that some searches did.
 *
 * @param visits pairs of a query and a shard that it searched
 * @param kernel the executors' kernel, the slower one if they differ; empty if nothing ran
 */
public record Tally(long evaluations, long visits, String kernel) implements Serializable {
  static final Tally NONE = new Tally(0, 0, "");

  Tally plus(Tally other) {
    boolean keepOwn = other.kernel.isEmpty() || kernel.startsWith("plain");
    return new Tally(
        evaluations + other.evaluations, visits + other.visits, keepOwn ? kernel : other.kernel);
  }
}
