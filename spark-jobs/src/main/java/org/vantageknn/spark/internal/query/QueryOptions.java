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

  /**
   * Whether the search must leave out the indexed row that has the query's id. A self-join among
   * other groups need not, since a row is always in its own group. A separate batch of queries may
   * put that id in another group, so there {@code excludeSelf} applies whatever the groups.
   */
  boolean dropsSelf() {
    return selfJoin ? groups != Groups.OTHER : excludeSelf;
  }

  /** The groups, once they are settled. */
  Groups allowed() {
    return requireNonNull(groups);
  }
}
