package org.vantageknn.spark.internal.read;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;
import org.vantageknn.internal.distance.RowRules;
import org.vantageknn.internal.folder.Ids;
import org.vantageknn.internal.formats.parser.LongRows;
import org.vantageknn.internal.formats.row.DamagedFileException;
import org.vantageknn.internal.formats.row.Messages;
import org.vantageknn.internal.formats.row.RawRow;
import org.vantageknn.internal.formats.row.ReadOptions;
import org.vantageknn.internal.formats.row.RowReader;
import org.vantageknn.internal.formats.row.Schema;
import org.vantageknn.internal.formats.row.Schema.Bins;
import org.vantageknn.internal.formats.row.Tokens;
import org.vantageknn.spark.internal.read.scan.Source;

/** Sends the lines of a long table, which may be in any order, to the task that owns their id. */
final class LongShuffle {
  /** A task holds about 30 bytes an entry, and 200 an id. */
  private static final long ENTRIES_PER_TASK = 1 << 20;

  private static final int BATCH = 1 << 18;

  /** Ends a batch early where ids or names are long. */
  private static final int BATCH_BYTES = 16 << 20;

  private LongShuffle() {}

  /**
   * Turns a source of entries into one of rows.
   *
   * @param other the bins of the index or the data that the rows must agree with, if any
   */
  static Source toRows(Source lines, ReadOptions options, @Nullable Layout other) {
    Source.Reading reading = lines.reading();
    List<Survey> segments = Survey.of(reading, 0);
    boolean hasLines = lines.unit() == Source.Unit.LINE;
    Survey.requireSound(segments, hasLines);
    JavaRDD<LongRows> gathered =
        gather(
            lines.schema().input(),
            reading.readers(segments.stream().anyMatch(segment -> segment.wholeFiles)),
            segments,
            lines.idsByFile(),
            hasLines);
    Schema schema = lines.schema();
    if (!options.isLong()
        && reading.explaining(
            () -> gathered.filter(LongRows::hasSeveralToAnId).map(rows -> 1).isEmpty())) {
      throw LongRows.holdsNoHistograms(schema);
    }
    Bins bins = bins(schema.input(), segments, options, other);
    boolean byIndex = !bins.isNamedByRows();
    if (byIndex) {
      schema =
          schema
              .withBins(bins)
              .withNote("the bins are indices, which count from " + bins.firstIndex());
    }
    String input = schema.input();
    JavaRDD<RowReader> rows =
        gathered.mapPartitionsWithIndex(
            (task, part) -> List.of(part.next().toRows(input, task, byIndex)).iterator(), false);
    return new Source(schema, Source.Unit.NONE, reading.through(wholeFiles -> rows));
  }

  /** Whole numbers from 0 or 1 on are indices. Years, codes and words are names. */
  private static Bins bins(
      String input, List<Survey> segments, ReadOptions options, @Nullable Layout other) {
    long least = segments.stream().mapToLong(segment -> segment.least).min().orElse(-1);
    long highest = segments.stream().mapToLong(segment -> segment.highest).max().orElse(-1);
    Boolean zeroBased = options.zeroBased();
    boolean named =
        other == null
            ? least > 1 && zeroBased == null
            : other.vocabulary() != null
                || (zeroBased == null
                    && !other.binNames().isEmpty()
                    && other.binNames().stream().allMatch(Tokens::isNumber));
    if (named
        || highest < 0
        || highest >= RowRules.MAX_SPARSE_BINS
        || segments.stream().anyMatch(segment -> segment.hasOtherNames)) {
      return Bins.NAMED_BY_ROWS;
    }
    int first;
    if (zeroBased != null) {
      first = zeroBased ? 0 : 1;
    } else if (other != null && other.firstIndex() != null) {
      first = other.firstIndex();
    } else if (least == 0 || other == null || highest == other.dim()) {
      first = least == 0 ? 0 : 1;
    } else {
      throw new VantageException(
          "%s has bins from %s to %s, which may count from 0 or from 1; give %s or %s"
              .formatted(
                  input,
                  least,
                  highest,
                  Messages.option("format", options.formatWith("auto", "zero-based")),
                  Messages.option("format", options.formatWith("auto", "one-based"))));
    }
    return Bins.sparse((int) Math.max(1, highest - first + 1), first);
  }

  private static JavaRDD<LongRows> gather(
      String input,
      JavaRDD<RowReader> readers,
      List<Survey> segments,
      Map<String, String> idsByFile,
      boolean hasLines) {
    long entries = segments.stream().mapToLong(segment -> segment.rows).sum();
    int tasks =
        Math.toIntExact(
            Math.max(
                1 + entries / ENTRIES_PER_TASK,
                Math.min(readers.getNumPartitions(), entries / BATCH)));
    Map<String, Long> before = new HashMap<>();
    segments.forEach(segment -> before.put(segment.offset + segment.file, segment.before));
    boolean oneFile = segments.stream().map(segment -> segment.file).distinct().count() == 1;
    return EntryShuffle.send(
            readers,
            tasks,
            reader -> {
              long start = before.getOrDefault(reader.offset() + reader.file(), 0L);
              Supplier<String> place =
                  () ->
                      (oneFile ? "" : reader.file() + ", ")
                          + (hasLines
                              ? "line " + (start + reader.place())
                              : "row " + (start + reader.place() - 1));
              return nextBatch(reader, idsByFile.get(reader.file()), place, tasks);
            })
        .mapPartitions(
            parts -> {
              LongRows rows = new LongRows();
              try {
                while (parts.hasNext()) {
                  rows.add(parts.next());
                }
              } catch (DamagedFileException e) {
                throw e.at(input);
              }
              return List.of(rows).iterator();
            });
  }

  private static Map<Integer, byte[]> nextBatch(
      RowReader reader, @Nullable String idInPath, Supplier<String> place, int tasks)
      throws IOException {
    Map<Integer, ByteArrayOutputStream> byTask = new HashMap<>();
    RawRow entry = new RawRow(0, 0);
    for (int i = 0, bytes = 0;
        i < BATCH && bytes < BATCH_BYTES && reader.next(entry);
        i++, entry.clear()) {
      if (idInPath != null) {
        entry.id(idInPath);
      }
      Object id = LongRows.id(entry);
      int task = Math.floorMod(Ids.mix(id == null ? i : id.hashCode()), tasks);
      DataOutputStream out =
          new DataOutputStream(byTask.computeIfAbsent(task, key -> new ByteArrayOutputStream()));
      LongRows.write(entry, place, out);
      bytes += out.size();
    }
    return byTask.entrySet().stream()
        .collect(Collectors.toMap(Map.Entry::getKey, part -> part.getValue().toByteArray()));
  }
}
