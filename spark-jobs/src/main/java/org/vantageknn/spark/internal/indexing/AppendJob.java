package org.vantageknn.spark.internal.indexing;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;
import org.vantageknn.internal.distance.EmptyBins;
import org.vantageknn.internal.distance.RowRules;
import org.vantageknn.internal.folder.Ids;
import org.vantageknn.internal.formats.column.ColumnSelector.MissingColumnException;
import org.vantageknn.internal.formats.row.Messages;
import org.vantageknn.internal.formats.row.ReadOptions;
import org.vantageknn.internal.formats.row.ReadOptions.ColumnOption;
import org.vantageknn.internal.formats.row.Tokens;
import org.vantageknn.spark.internal.block.IdType;
import org.vantageknn.spark.internal.block.RowBlock;
import org.vantageknn.spark.internal.index.IndexMetadata;
import org.vantageknn.spark.internal.index.SavedIndex;
import org.vantageknn.spark.internal.indexing.DeleteJob.Deletion;
import org.vantageknn.spark.internal.job.JobContext;
import org.vantageknn.spark.internal.read.Corpus;
import org.vantageknn.spark.internal.read.IdList;
import org.vantageknn.spark.internal.read.InputSpec;
import org.vantageknn.spark.internal.read.InputSummary;
import org.vantageknn.spark.internal.read.scan.SkippedRows;

/**
 * Adds rows to a saved index, perhaps in place of those that have their ids, and deletes others in
 * the same commit.
 */
public final class AppendJob {
  private final JobContext job;
  private final SavedIndex saved;
  private final IndexMetadata index;
  private final boolean replace;
  private final boolean text;
  private final DeleteJob deletes;

  public AppendJob(JobContext job, String path, boolean replace) {
    this.job = job;
    this.replace = replace;
    saved = SavedIndex.openToChange(job, path);
    index = saved.metadata();
    text = index.sharding().textIds();
    deletes = new DeleteJob(job, saved);
  }

  /**
   * The rows of an input that are to be added, and the indexed ones that are to be deleted.
   *
   * @param count the number of rows, which leave out those that are listed for deletion
   * @param unknown the listed ids that are neither in the index nor in the input
   */
  private record Change(
      EarlierInput earlier, JavaRDD<RowBlock> rows, long count, Matches deleted, long unknown) {}

  public void append(InputSpec given, @Nullable InputSpec deleteIds) {
    InputSpec input = withGroups(given);
    try (Corpus data =
            job.read(input, index.distanceSpec(), index.layout(), index.provenance().positions());
        Deletion deletion = deleteIds == null ? deletes.none() : findToDelete(deleteIds, given)) {
      InputSummary summary = data.summary();
      if (summary.positions() > 0) {
        checkIds(data);
      }
      if (replace && summary.skipped() > 0) {
        job.perform("check_ids", () -> noteKeptVersions(data, deletion));
      }
      if (summary.rows() == 0) {
        addNothing(
            summary.name() + " has no rows" + (summary.skipped() > 0 ? " but bad ones" : ""),
            "",
            deletion.found(),
            deletion.unknown());
        return;
      }
      EarlierInput earlier =
          job.stage("fingerprint", () -> EarlierInput.find(job, saved, input, data));
      if (earlier.isIntact()) {
        addNothing("the index has this input already", "", deletion.found(), deletion.unknown());
        return;
      }
      JavaRDD<RowBlock> rows =
          renumbered(
              data.blocks(isWider(data) || index.sharding().sparse()), earlier.shift(), text);
      add(job.stage("check_ids", () -> withoutListed(earlier, rows, deletion)));
    }
  }

  /** Both inputs have a format and an id column, so advice on the list must say whose it means. */
  private Deletion findToDelete(InputSpec list, InputSpec rows) {
    try {
      return findListed(list, rows);
    } catch (VantageException e) {
      throw new VantageException(
          String.valueOf(e.getMessage()).replaceAll("`(format|idColumn)", "`deleteIds.$1"), e);
    }
  }

  /**
   * Reads the list of ids to delete. If it has no id column of its own, the column that was named
   * for the new rows is used, provided that the list has it. A column's number, a header or an
   * encoding that was stated for the rows may or may not be meant for the list too. A wrong guess
   * would delete the wrong rows, so the user is asked.
   */
  private Deletion findListed(InputSpec list, InputSpec rows) {
    ReadOptions stated = rows.options();
    if (list.path() != null
        && list.options().format() == null
        && (Objects.equals(stated.header(), true) || stated.charset() != null)) {
      throw new VantageException(
          "the format of the new rows states a header or an encoding, which %s may not share; give the list's own with `format`, or `format(\"auto\")` to detect it"
              .formatted(list.path()));
    }
    String column = stated.idColumn();
    if (list.options().idColumn() == null && column != null && !stated.noId()) {
      try {
        if (Tokens.index(column) < 0) {
          return deletes.find(withIdColumn(list, column));
        }
        // This opens only if the list has a second column, or has no files and so no partitions.
        IdList table = IdList.open(job.session(), withIdColumn(list, "2"));
        if (!table.ids().partitions().isEmpty()) {
          throw new VantageException(
              "%s has several columns, and the number of the new rows' id column may not apply to it; name its column of ids with `idColumn`"
                  .formatted(table.name()));
        }
      } catch (MissingColumnException e) {
        // The list has one column, another name for its ids, or no header.
      }
    }
    return deletes.find(list);
  }

  private static InputSpec withIdColumn(InputSpec list, String column) {
    return list.with(list.options().with(ColumnOption.ID, column), null, list.skipBadRows());
  }

  private Change withoutListed(EarlierInput earlier, JavaRDD<RowBlock> rows, Deletion deletion) {
    long total = earlier.data().summary().rows();
    JavaRDD<Ids> both = deletion.listed().filter(rows.map(RowBlock::ids), true);
    long listed = deletion.listed().size() == 0 ? 0 : count(both);
    if (listed == 0) {
      return new Change(earlier, rows, total, deletion.found(), deletion.unknown());
    }
    job.log().note("rows whose ids are listed for deletion were not added: " + listed + " of them");
    try (IdSet indexed = new IdSet(job.context(), deletion.found().ids(), text)) {
      return new Change(
          earlier,
          without(rows, deletion.listed()),
          total - listed,
          deletion.found(),
          deletion.unknown() - count(indexed.filter(both, false)));
    }
  }

  private static long count(JavaRDD<Ids> ids) {
    return ids.map(column -> (long) column.size()).fold(0L, Long::sum);
  }

  private void add(Change change) {
    JavaRDD<Ids> ids = change.rows().map(RowBlock::ids);
    long lowest = text ? Long.MIN_VALUE : job.stage("check_ids", () -> lowest(ids));
    if (change.count() > 0
        && index.shards().stream().noneMatch(shard -> shard.mayHoldFrom(lowest))) {
      write(change, Matches.none(job.context(), saved));
      return;
    }
    try (IdSet wanted = job.stage("check_ids", () -> new IdSet(job.context(), ids, text));
        Matches present =
            job.stage("check_ids", () -> Matches.find(job.context(), saved, wanted, lowest))) {
      boolean repeat = change.count() == 0 && change.earlier().isKnown();
      if (!repeat && (replace || present.total() == 0)) {
        write(change, present);
      } else {
        restore(change, present);
      }
    }
  }

  /** A bad row replaces nothing, so searches go on finding the row that it was meant to correct. */
  private void noteKeptVersions(Corpus data, Deletion deletion) {
    JavaRDD<Ids> good = renumbered(data.blocks(), 0, text).map(RowBlock::ids);
    try (IdSet skipped = deletes.parse(data.summary().skippedRows().ids());
        IdSet replaced = new IdSet(job.context(), skipped.filter(good, true), text);
        Matches old = Matches.find(job.context(), saved, skipped, Long.MIN_VALUE)) {
      JavaRDD<Ids> kept = replaced.filter(deletion.listed().filter(old.ids(), false), false);
      long count = count(kept);
      if (count == 0) {
        return;
      }
      IdType type = index.provenance().idType();
      List<String> ids =
          kept.flatMap(
                  column ->
                      IntStream.range(0, column.size())
                          .mapToObj(i -> Messages.quote(type.show(column.get(i))))
                          .iterator())
              .take(SkippedRows.MAX_EXAMPLES);
      job.log()
          .note(
              "the index keeps its old rows for these ids, whose new rows were skipped: "
                  + ids.stream().sorted().collect(Collectors.joining(", "))
                  + (count > ids.size()
                      ? " and " + (count - ids.size()) + " more; `badRows` lists all skipped rows"
                      : ""));
    }
  }

  private InputSpec withGroups(InputSpec input) {
    if (input.groupColumn() == null) {
      return input.withGroups(index.groupColumn(), false);
    }
    if (index.groupColumn() == null) {
      throw new VantageException(
          saved.folder().path()
              + " has no groups, and its rows cannot be given any; build it again from all the rows, with `groupColumn`");
    }
    return input;
  }

  private void checkIds(Corpus data) {
    IdType own = index.provenance().idType();
    IdType added = data.idType();
    if ((data.textIds() && !text) || (!own.equals(added) && (own.isTime() || added.isTime()))) {
      throw new VantageException(
          "%s has %s ids, and those of %s are %s; give the ids that type, or build the index again from all the rows"
              .formatted(
                  data.summary().name(),
                  data.textIds() ? "text" : added.name(),
                  saved.folder().path(),
                  own.equals(IdType.LONG) ? "integers" : "of type " + own.name()));
    }
    if (replace && data.summary().idColumn() == null) {
      throw new VantageException(
          data.summary().name()
              + " has no ids, so `replace` cannot tell which rows it replaces; name their column with `idColumn`");
    }
  }

  private boolean isWider(Corpus data) {
    return data.layout().dim() > index.sharding().dim();
  }

  private static JavaRDD<RowBlock> renumbered(JavaRDD<RowBlock> blocks, long shift, boolean text) {
    return blocks.map(
        block -> {
          RowBlock shifted =
              shift == 0
                  ? block
                  : block.withIds(
                      new Ids(
                          false,
                          Arrays.stream(block.ids().values()).map(id -> id + shift).toArray(),
                          new byte[0]));
          return shifted.withTextIds(text);
        });
  }

  private static long lowest(JavaRDD<Ids> ids) {
    return ids.map(column -> Arrays.stream(column.values()).min().orElse(Long.MAX_VALUE))
        .fold(Long.MAX_VALUE, Math::min);
  }

  /** An input that was added before brings back those of its rows that were deleted. */
  private void restore(Change change, Matches present) {
    EarlierInput earlier = change.earlier();
    InputSummary input = earlier.data().summary();
    if (!earlier.isKnown()) {
      throw new VantageException(
          "id %s of %s is in the index already; nothing was appended. To put the new rows in place of the old, use `replace`"
              .formatted(index.provenance().idType().show(present.smallest()), input.name()));
    }
    String left = "; a row that has been replaced since stays as it is, unless you use `replace`";
    if (present.total() == change.count()) {
      addNothing(
          "the index has taken this input already and has all its ids",
          left,
          change.deleted(),
          change.unknown());
      return;
    }
    job.log()
        .note(
            "the index has taken this input already, so only its deleted rows were added again"
                + left);
    try (IdSet there =
        job.stage("check_ids", () -> new IdSet(job.context(), present.ids(), text))) {
      write(
          new Change(
              earlier,
              without(change.rows(), there),
              change.count() - present.total(),
              change.deleted(),
              change.unknown()),
          Matches.none(job.context(), saved));
    }
  }

  private static JavaRDD<RowBlock> without(JavaRDD<RowBlock> rows, IdSet ids) {
    return rows.map(
        block -> {
          BitSet found = ids.among(block.ids());
          return block.select(i -> !found.get(i));
        });
  }

  private void addNothing(String reason, String remark, Matches deleted, long unknown) {
    job.log()
        .note(reason + ", so nothing was " + (deleted.total() == 0 ? "changed" : "added") + remark);
    deletes.commit(deleted, unknown);
  }

  private void write(Change change, Matches replaced) {
    Corpus data = change.earlier().data();
    long count = change.count();
    Matches removed = replaced.plus(change.deleted());
    Revision revision =
        new Revision(
            job,
            saved,
            removed,
            change
                .earlier()
                .provenance(idType(data), removed.total() > 0, count == data.summary().rows()));
    long kept = index.rows() - removed.total();
    double words =
        (double) index.sharding().width() * kept
            + (double) data.width(index.sharding().sparse()) * count;
    Revision.Outcome outcome;
    if (isWider(data)) {
      outcome = widen(revision, change.rows(), kept + count, data.layout().dim());
    } else if (count == 0) {
      // The input is still recorded, so that the next one's positions follow its own.
      outcome = revision.apply(false);
    } else {
      outcome = revision.add(change.rows(), (int) Math.round(words / (kept + count)));
    }
    outcome.report(
        job.log(),
        count - replaced.total(),
        replaced.total(),
        change.deleted().total(),
        change.unknown());
  }

  /** New names are new bins of every row, so every shard is written again. */
  private Revision.Outcome widen(Revision revision, JavaRDD<RowBlock> added, long count, int dim) {
    RowRules rules = index.distanceSpec().rules();
    JavaRDD<RowBlock> rows =
        revision
            .survivors(shard -> true)
            .map(block -> block.withRows(EmptyBins.add(rules, block.rows(), dim)))
            .union(added)
            .persist(StorageLevel.MEMORY_AND_DISK());
    try {
      return revision.rewrite(
          job.stage("sample", () -> Resharding.wider(job, index, rows, count, dim)), count);
    } finally {
      rows.unpersist(false);
    }
  }

  private IdType idType(Corpus data) {
    IdType old = index.provenance().idType();
    IdType both = old.widen(data.idType(), text);
    if (!both.equals(old)) {
      job.log()
          .note(
              "the index's ids are now of type "
                  + both.name()
                  + ", to hold those that were appended");
    }
    return both;
  }
}
