package org.vantageknn.spark.internal.query;

import java.util.OptionalLong;
import java.util.function.IntPredicate;
import org.vantageknn.VantageException;
import org.vantageknn.internal.folder.Ids;
import org.vantageknn.spark.internal.block.IdType;
import org.vantageknn.spark.internal.index.IndexMetadata;
import org.vantageknn.spark.internal.job.JobLog;
import org.vantageknn.spark.internal.read.Corpus;

/** Tells which indexed row has a query's own id. */
final class SelfMatch {
  private SelfMatch() {}

  /**
   * A test of positions among the indexed ids. One side may hold its ids as text and the other not,
   * since a file whose ids are all digits is read as integers.
   */
  static IntPredicate of(Ids queries, int query, Ids indexed, IdType type) {
    if (queries.isText() == indexed.isText()) {
      return position -> queries.compare(query, indexed, position) == 0;
    }
    String id = queries.get(query).toString();
    if (indexed.isText()) {
      return position -> id.equals(indexed.get(position));
    }
    OptionalLong parsed = type.parse(id);
    return position -> parsed.isPresent() && parsed.getAsLong() == indexed.values()[position];
  }

  /** Refuses ids that are equal only by accident, or that never can be. */
  static void check(IndexMetadata index, Corpus queries, JobLog log) {
    Boolean positional = index.provenance().positionalIds();
    IdType indexed = index.provenance().idType();
    String name = queries.summary().name();
    if (Boolean.TRUE.equals(positional)) {
      throw new VantageException(
          "`excludeSelf` compares ids, but the indexed rows are known by their positions; index rows that have a column of ids");
    }
    if (queries.summary().rows() == 0) {
      return;
    }
    if (queries.repeatedId() != null) {
      throw new VantageException("`excludeSelf` needs distinct ids, but " + name + " repeats one");
    }
    if (queries.summary().idColumn() == null) {
      throw new VantageException(
          "`excludeSelf` compares ids, but the rows of %s are known by their positions; name their column of ids with `idColumn`"
              .formatted(name));
    }
    IdType own = queries.idType();
    if (!own.equals(indexed) && (own.isTime() || (indexed.isTime() && !queries.textIds()))) {
      throw new VantageException(
          "`excludeSelf` compares ids, but those of %s are of type %s and the index's of type %s; give them the same type"
              .formatted(name, own.name(), indexed.name()));
    }
    if (positional == null
        && indexed.equals(IdType.LONG)
        && index.shards().stream()
            .noneMatch(
                shard ->
                    shard.highestId() != null
                        && shard.mayHoldFrom(index.provenance().positions()))) {
      log.note(
          "this index is too old to record whether its ids are positions; if they are, `excludeSelf` left out the row whose position is the query's id");
    }
  }
}
