package org.vantageknn.spark.internal.read;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.vantageknn.VantageException;
import org.vantageknn.internal.formats.parser.Entries;
import org.vantageknn.internal.formats.parser.Parser;
import org.vantageknn.internal.formats.row.DamagedFileException;
import org.vantageknn.internal.formats.row.Limits;
import org.vantageknn.internal.formats.row.RawRow;
import org.vantageknn.internal.formats.row.RowReader;
import org.vantageknn.spark.internal.read.file.FileSet;
import scala.Tuple2;

/** Sends the entries of a matrix, which may be in any order, to the task that owns their row. */
final class EntryShuffle {
  private static final long ENTRIES_PER_TASK = 1 << 21;
  private static final int BATCH = 1 << 19;

  /** Gives a reader's next entries, by the task that owns them; none at the end. */
  interface Batches<T> extends Serializable {
    Map<Integer, T> next(RowReader reader) throws IOException;

    default Map<Integer, T> nextOrClose(RowReader reader) {
      try {
        Map<Integer, T> batch = next(reader);
        if (batch.isEmpty()) {
          reader.close();
        }
        return batch;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private EntryShuffle() {}

  static JavaRDD<RowReader> toRows(FileSet files, Parser parser, boolean isText) {
    Parser.EntryTotals totals = requireNonNull(parser.entries());
    JavaRDD<RowReader> readers = files.readers(false, parser.readers());
    check(readers, totals.entriesByFile(), isText);
    String name = files.name();
    Entries.Repeats repeats = totals.repeats();
    long rows = totals.rows();
    if (rows == 0) {
      throw Limits.noRows(name);
    }
    long entries = totals.entriesByFile().values().stream().mapToLong(count -> count).sum();
    long fitting = Math.max(1, ENTRIES_PER_TASK / (entries / rows + 1));
    int perTask = (int) Math.min(fitting, 1 + rows / readers.getNumPartitions());
    return send(
            readers,
            Math.toIntExact((rows + perTask - 1) / perTask),
            reader -> nextBatch(reader, perTask))
        .mapPartitionsWithIndex(
            (task, parts) -> {
              Entries all = new Entries();
              try {
                parts.forEachRemaining(all::addAll);
              } catch (DamagedFileException e) {
                throw e.at(name);
              }
              long first = (long) task * perTask;
              return List.of(
                      all.toRows(name, first, (int) Math.min(perTask, rows - first), repeats))
                  .iterator();
            },
            false);
  }

  /** Reads in batches, so that no task holds its whole split, and sends each part to its task. */
  static <T> JavaRDD<T> send(JavaRDD<RowReader> readers, int tasks, Batches<T> batches) {
    return readers
        .flatMapToPair(
            reader ->
                Stream.generate(() -> batches.nextOrClose(reader))
                    .takeWhile(batch -> !batch.isEmpty())
                    .flatMap(batch -> batch.entrySet().stream())
                    .map(part -> new Tuple2<>(part.getKey(), part.getValue()))
                    .iterator())
        .partitionBy(new HashPartitioner(tasks))
        .values();
  }

  /** A pass before the shuffle, which would lose the line of any damage. */
  private static void check(
      JavaRDD<RowReader> readers, Map<String, Long> promised, boolean isText) {
    Map<String, Long> entries = new HashMap<>();
    List<Survey> splits = Survey.of(wholeFiles -> readers, 0);
    Survey.requireSound(splits, isText);
    splits.forEach(split -> entries.merge(split.file, split.rows, Long::sum));
    promised.forEach(
        (file, count) -> {
          long held = entries.getOrDefault(file, 0L);
          if (held != count) {
            throw new VantageException(
                file + ": the header promises " + count + " entries, but the file holds " + held);
          }
        });
  }

  private static Map<Integer, Entries> nextBatch(RowReader reader, int rowsPerTask)
      throws IOException {
    Map<Integer, Entries> byTask = new HashMap<>();
    RawRow entry = new RawRow(2, 0);
    for (int i = 0; i < BATCH && reader.next(entry); i++, entry.clear()) {
      long row = entry.integerId();
      byTask
          .computeIfAbsent((int) (row / rowsPerTask), task -> new Entries())
          .add((int) (row % rowsPerTask), (int) entry.values()[0], entry.values()[1]);
    }
    byTask.values().forEach(Entries::trim);
    return byTask;
  }
}
