package org.vantageknn.spark.internal.indexing;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import org.vantageknn.VantageException;
import org.vantageknn.internal.folder.Ids;
import org.vantageknn.internal.formats.row.Messages;
import org.vantageknn.spark.internal.block.IdType;
import org.vantageknn.spark.internal.index.SavedIndex;
import org.vantageknn.spark.internal.job.JobContext;
import org.vantageknn.spark.internal.read.IdList;
import org.vantageknn.spark.internal.read.InputSpec;
import scala.Tuple2;

/** Removes rows from a saved index by their ids. */
public final class DeleteJob {
  private final JobContext job;
  private final SavedIndex saved;
  private final IdType type;
  private final boolean text;

  /**
   * A list of ids, and the indexed rows that have them.
   *
   * @param unknown how many of the ids the index lacks
   */
  record Deletion(IdSet listed, Matches found, long unknown) implements AutoCloseable {
    @Override
    public void close() {
      listed.close();
      found.close();
    }
  }

  public DeleteJob(JobContext job, String path) {
    this(job, SavedIndex.openToChange(job, path));
  }

  DeleteJob(JobContext job, SavedIndex saved) {
    this.job = job;
    this.saved = saved;
    type = saved.metadata().provenance().idType();
    text = saved.metadata().sharding().textIds();
  }

  public void delete(InputSpec input) {
    try (Deletion deletion = find(input)) {
      commit(deletion.found(), deletion.unknown());
    }
  }

  /** Removes the rows, if there are any, and reports. */
  void commit(Matches found, long unknown) {
    Revision.Outcome outcome =
        found.total() == 0
            ? new Revision.Outcome(saved.metadata(), 0)
            : new Revision(job, saved, found, saved.metadata().provenance().afterRemoval())
                .apply(false);
    outcome.report(job.log(), 0, 0, found.total(), unknown);
  }

  Deletion none() {
    return new Deletion(
        new IdSet(job.context(), job.context().emptyRDD(), text),
        Matches.none(job.context(), saved),
        0);
  }

  /** Converts ids from text to the index's id type, and drops those that are not of that type. */
  IdSet parse(JavaRDD<String> ids) {
    return new IdSet(job.context(), sortOut(IdList.blocks(ids), type, text).map(Tuple2::_1), text);
  }

  Deletion find(InputSpec input) {
    IdList list = job.stage("read", () -> IdList.open(job.session(), input));
    job.log().skip(list.skipped());
    if (list.skipped().count() > 0) {
      job.log()
          .note(
              "%s rows of the list of ids were skipped; the first is %s"
                  .formatted(list.skipped().count(), list.skipped().examples().get(0)));
    }
    if (list.type().isTime() && !list.type().equals(type)) {
      throw new VantageException(
          "%s has ids of type %s, and those of %s are of type %s"
              .formatted(list.name(), list.type().name(), saved.folder().path(), type.name()));
    }
    JavaRDD<Ids> listed = list.ids().persist(StorageLevel.MEMORY_AND_DISK());
    // Times that come typed are integers already.
    JavaRDD<Tuple2<Ids, Ids>> sorted =
        sortOut(listed, list.type().isTime() ? IdType.LONG : type, text);
    try {
      IdSet wanted =
          job.stage("read", () -> new IdSet(job.context(), sorted.map(Tuple2::_1), text));
      long misfits =
          text
              ? 0
              : job.stage("read", () -> countMisfits(list, sorted.map(Tuple2::_2), wanted.size()));
      checkHeader(list);
      Matches found =
          job.stage("check_ids", () -> Matches.find(job.context(), saved, wanted, Long.MIN_VALUE));
      return new Deletion(wanted, found, wanted.size() + misfits - found.total());
    } finally {
      listed.unpersist(false);
    }
  }

  /**
   * Parts each block into the ids as the index holds them, and those that cannot be of its type.
   */
  private static JavaRDD<Tuple2<Ids, Ids>> sortOut(JavaRDD<Ids> listed, IdType type, boolean text) {
    return listed.map(
        block -> {
          Ids held = text ? block : new Ids(false);
          Ids misfits = new Ids(true);
          for (int i = 0; !text && i < block.size(); i++) {
            OptionalLong id = type.parse(block.get(i).toString());
            if (id.isPresent()) {
              held.add(id.getAsLong());
            } else {
              misfits.add(block, i);
            }
          }
          return new Tuple2<>(held.trim(), misfits.trim());
        });
  }

  /**
   * A few such ids are merely unknown. If there are no others, this is the wrong file or column.
   */
  private long countMisfits(IdList list, JavaRDD<Ids> misfits, long fitting) {
    JavaRDD<Ids> some = misfits.filter(ids -> ids.size() > 0);
    List<Ids> first = some.map(ids -> ids.select(new int[] {0})).collect();
    if (first.isEmpty()) {
      return 0;
    }
    String fault =
        "%s lists %s, but the index's ids are %s"
            .formatted(
                list.name(),
                Messages.quote(first.get(0).get(0).toString()),
                type.isTime() ? "of type " + type.name() + ", written as in ISO 8601" : "integers");
    if (fitting == 0) {
      throw new VantageException(
          fault
              + ", and none in the list is; nothing was deleted. If it is a table, name the column of ids with `idColumn`");
    }
    job.log().note(fault + "; such ids count as unknown");
    try (IdSet distinct = new IdSet(job.context(), some, true)) {
      return distinct.size();
    }
  }

  /** Either guess would be silently wrong: a row that stays, or one that goes. */
  private void checkHeader(IdList list) {
    String header = list.guessedHeader();
    if (header == null || !text) {
      return;
    }
    Ids one = new Ids(true);
    one.add(header);
    JavaRDD<Ids> ids = job.context().parallelize(new ArrayList<>(List.of(one.trim())), 1);
    try (IdSet wanted = new IdSet(job.context(), ids, true);
        Matches found =
            job.stage(
                "check_ids", () -> Matches.find(job.context(), saved, wanted, Long.MIN_VALUE))) {
      if (found.total() > 0) {
        throw new VantageException(
            "%s begins with %s, which may be a header but is also an id in the index; give `format(\"csv:header\")` or `format(\"csv:no-header\")`"
                .formatted(list.name(), Messages.quote(header)));
      }
    }
  }
}
