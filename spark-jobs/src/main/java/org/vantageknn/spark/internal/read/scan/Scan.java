package org.vantageknn.spark.internal.read.scan;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;
import org.vantageknn.internal.distance.RowRules;
import org.vantageknn.internal.folder.Ids;
import org.vantageknn.internal.formats.row.Limits;
import org.vantageknn.internal.formats.row.Messages;
import org.vantageknn.spark.internal.block.CarriedRows;
import org.vantageknn.spark.internal.block.IdType;
import org.vantageknn.spark.internal.block.RepeatedIds;
import org.vantageknn.spark.internal.block.RowBlock;
import org.vantageknn.spark.internal.read.scan.SegmentStats.Fault;
import scala.Tuple2;

/**
 * The one pass over an input. Tasks cannot know how many rows precede theirs, or whether all ids
 * are integers, so they cache blocks with provisional ids and {@link #blocks} corrects those.
 */
public final class Scan implements AutoCloseable {
  private static final int MAX_NOTES = 10;

  private final Source source;
  private final Preparation preparation;
  private final boolean wholeFiles;
  private final JavaRDD<ScanItem> items;

  /** In the order of the input. */
  private final List<SegmentStats> segments;

  private final Map<Long, Start> starts = new HashMap<>();
  private @Nullable SkippedRows skipped;
  private @Nullable String repeatedId;

  /**
   * Where a segment begins in its file and among all rows, and the digest of the rows that it kept.
   */
  private record Start(String file, long place, long position, long digest)
      implements Serializable {
    /** The fault in the form of {@link SkippedRows}. */
    @Nullable String[] locate(Fault fault, Source.Unit unit, boolean positional) {
      long at = place + fault.place;
      String where =
          switch (unit) {
            case LINE -> ", line " + Math.max(1, at);
            case ROW -> fault.position < 0 ? "" : ", row " + (at - 1);
            case NONE -> "";
          };
      String id =
          positional && fault.position >= 0 ? Long.toString(position + fault.position) : fault.id;
      String label = fault.label == null && id != null ? "id " + id : fault.label;
      return SkippedRows.row(id, label, file + where, fault.cause);
    }
  }

  /**
   * How raw rows become prepared ones.
   *
   * @param order for each bin as read its place in the prepared row; empty to keep the order
   * @param names set if values go to bins by name
   * @param grouped whether each row must have a group, and keeps it
   * @param carry whether rows are also kept whole
   */
  public record Preparation(
      RowRules rules,
      int dim,
      int firstIndex,
      int[] order,
      NameMatcher.@Nullable Plan names,
      boolean positional,
      boolean skipBadRows,
      boolean grouped,
      boolean carry,
      IdType idType)
      implements Serializable {
    Preparation byPosition() {
      return new Preparation(
          rules, dim, firstIndex, order, names, true, skipBadRows, grouped, carry, IdType.LONG);
    }
  }

  private Scan(Source source, Preparation preparation, long firstPosition, boolean wholeFiles) {
    this.source = source;
    this.preparation = preparation;
    this.wholeFiles = wholeFiles;
    this.items =
        BlockBuilder.items(source, preparation, wholeFiles)
            .setName("rows of " + source.schema().input())
            .persist(StorageLevel.MEMORY_AND_DISK());
    this.segments = collectStats();
    long place = 0;
    long position = firstPosition;
    String file = "";
    for (SegmentStats stats : segments) {
      place = stats.file.equals(file) ? place : 0;
      file = stats.file;
      starts.put(stats.key, new Start(file, place, position, stats.digest));
      place += stats.consumed;
      position += stats.positions;
    }
  }

  /**
   * Reads the source, and refuses it for its first fault.
   *
   * @param mayBeEmpty whether it may have no good row
   * @param mayRepeat whether it may repeat an id, in which case its rows are numbered
   */
  public static Scan run(
      Source source,
      Preparation preparation,
      long firstPosition,
      boolean mayBeEmpty,
      boolean mayRepeat) {
    Scan scan = new Scan(source, preparation, firstPosition, false);
    if (scan.segments.stream().anyMatch(stats -> stats.needsWholeFiles)) {
      scan.close();
      scan = new Scan(source, preparation, firstPosition, true);
    }
    try {
      scan.check(mayBeEmpty);
      String repeated = scan.findRepeatedId();
      if (repeated == null) {
        return scan;
      }
      if (!mayRepeat) {
        throw new VantageException(repeated);
      }
      scan.close();
      Scan numbered = run(source, preparation.byPosition(), firstPosition, mayBeEmpty, true);
      numbered.repeatedId = repeated;
      return numbered;
    } catch (Exception e) {
      scan.close();
      throw e;
    }
  }

  public long sum(ToLongFunction<SegmentStats> count) {
    return segments.stream().mapToLong(count).sum();
  }

  public boolean textIds() {
    return segments.stream().anyMatch(stats -> stats.textIds);
  }

  public List<String> notes() {
    return segments.stream()
        .flatMap(stats -> Stream.of(stats.notes))
        .distinct()
        .limit(MAX_NOTES)
        .toList();
  }

  /** Why the rows are numbered although they have ids, if they are. */
  public @Nullable String repeatedId() {
    return repeatedId;
  }

  public IdType idType() {
    return preparation.idType().equals(IdType.LONG)
        ? IdType.untyped(textIds())
        : preparation.idType();
  }

  /** The blocks with their final ids. */
  public JavaRDD<RowBlock> blocks() {
    return finalItems()
        .filter(item -> item.block != null && item.block.size() > 0)
        .map(item -> requireNonNull(item.block));
  }

  /** The whole rows with their final ids, where they were kept. */
  public JavaRDD<CarriedRows> carried() {
    return finalItems()
        .filter(item -> item.carried != null)
        .map(item -> requireNonNull(item.carried));
  }

  /** Spark reads a lost partition again, and a task fails here if that gave other rows. */
  private JavaRDD<ScanItem> finalItems() {
    Map<Long, Start> known = starts;
    boolean positional = preparation.positional();
    boolean text = textIds();
    String changed =
        source.schema().input()
            + " changed while it was in use"
            + (source.schema().format().equals(Source.DATASET)
                ? ": Spark computed part of it again and got other rows; write it to files first"
                : "");
    return items.map(
        item -> {
          Start start = known.get(item.key);
          SegmentStats stats = item.stats;
          if (start == null
              || (stats != null && (stats.fatal != null || stats.digest != start.digest()))) {
            throw new VantageException(changed);
          }
          RowBlock block = item.block;
          if (block == null) {
            return item;
          }
          long shift = positional ? start.position() : 0;
          CarriedRows rows = item.carried;
          return new ScanItem(
              item.key,
              block.withIds(finalIds(block.ids(), shift, text)),
              rows == null
                  ? null
                  : rows.renumbered(
                      start.position() + rows.firstPosition(), finalIds(rows.ids(), shift, text)),
              item.skipped);
        });
  }

  public SkippedRows skipped() {
    if (skipped == null) {
      Map<Long, Start> known = starts;
      Source.Unit unit = source.unit();
      boolean positional = preparation.positional();
      skipped =
          SkippedRows.of(
              finalItems()
                  .flatMapToPair(
                      item -> {
                        Start start = requireNonNull(known.get(item.key));
                        return Stream.of(item.skipped)
                            .map(
                                fault ->
                                    new Tuple2<>(
                                        start.position() + fault.position,
                                        start.locate(fault, unit, positional)))
                            .iterator();
                      }),
              sum(SegmentStats::badRows));
    }
    return skipped;
  }

  @Override
  public void close() {
    if (!items.context().isStopped()) {
      items.unpersist(false);
    }
  }

  private List<SegmentStats> collectStats() {
    try {
      return source
          .reading()
          .explaining(
              () ->
                  items
                      .filter(item -> item.stats != null)
                      .map(item -> requireNonNull(item.stats))
                      .collect())
          .stream()
          .sorted(
              Comparator.<SegmentStats, String>comparing(stats -> stats.file)
                  .thenComparingLong(stats -> stats.offset))
          .toList();
    } catch (Exception e) {
      close();
      throw e;
    }
  }

  private void check(boolean mayBeEmpty) {
    for (SegmentStats stats : segments) {
      Fault fatal = stats.fatal;
      if (fatal != null) {
        Advice advice = new Advice(source, preparation, wholeFiles, stats);
        throw new VantageException(
            SkippedRows.describe(
                    requireNonNull(starts.get(stats.key))
                        .locate(fatal, source.unit(), preparation.positional()))
                + (fatal.position < 0
                    ? ""
                    : advice.onBadRow(sum(SegmentStats::badRows), sum(all -> all.positions))));
      }
    }
    List<String> examples = skipped().examples();
    if (sum(stats -> stats.rows) == 0 && !mayBeEmpty) {
      throw examples.isEmpty()
          ? Limits.noRows(source.schema().input())
          : new VantageException(
              source.schema().input()
                  + " has no rows but bad ones; the first is "
                  + examples.get(0));
    }
  }

  /** The refusal for the smallest id that is repeated, or null. */
  private @Nullable String findRepeatedId() {
    Object id =
        preparation.positional() || idsAscend()
            ? null
            : RepeatedIds.smallest(
                blocks().map(RowBlock::ids),
                textIds(),
                sum(stats -> stats.rows),
                sum(stats -> stats.idChars));
    return id == null
        ? null
        : source.schema().input()
            + ": id "
            + (id instanceof String text ? Messages.quote(text) : idType().show(id))
            + " occurs more than once in "
            + Messages.quote(String.valueOf(source.schema().idColumn()))
            + Advice.onRepeatedId(source.schema());
  }

  private boolean idsAscend() {
    SegmentStats previous = null;
    for (SegmentStats stats : segments) {
      if (stats.rows > 0) {
        if (!stats.ascending || (previous != null && previous.lastId >= stats.firstId)) {
          return false;
        }
        previous = stats;
      }
    }
    return true;
  }

  private static Ids finalIds(Ids provisional, long shift, boolean text) {
    Ids ids = text ? provisional.asText() : provisional;
    if (shift != 0) {
      long[] positions = ids.values().clone();
      for (int i = 0; i < positions.length; i++) {
        positions[i] += shift;
      }
      ids = new Ids(false, positions, new byte[0]);
    }
    return ids;
  }
}
