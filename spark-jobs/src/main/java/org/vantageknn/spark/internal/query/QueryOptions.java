package org.vantageknn.spark.internal.query;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import org.vantageknn.Groups;
import org.vantageknn.spark.internal.index.RecallTarget;

/**
 * All the options of one search.
 *
 * @param groups null for what the index was built for
 * @param seed samples the queries for the recall check; null for the index's own
 * @param selfJoin whether the queries are the indexed rows, so that none is its own neighbour
 * @param excludeSelf whether other queries, too, never get the row that has their id
 */
public record QueryOptions(
    int k,
    double maxDistance,
    RecallTarget target,
    @Nullable Groups groups,
    @Nullable Long seed,
    boolean selfJoin,
    boolean excludeSelf)
    implements Serializable {
  QueryOptions withK(int neighbors) {
    return new QueryOptions(neighbors, maxDistance, target, groups, seed, selfJoin, excludeSelf);
  }

  QueryOptions withGroups(Groups settled) {
    return new QueryOptions(k, maxDistance, target, settled, seed, selfJoin, excludeSelf);
  }

  /** Whether a search may find the query's own row, and must then drop it. */
  boolean dropsSelf() {
    // Another batch may give a row another group than it has in the index.
    return selfJoin ? groups != Groups.OTHER : excludeSelf;
  }

  /** The groups, once they are settled. */
  Groups allowed() {
    return requireNonNull(groups);
  }
}
