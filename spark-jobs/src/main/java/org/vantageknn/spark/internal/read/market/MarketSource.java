package org.vantageknn.spark.internal.read.market;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.vantageknn.VantageException;
import org.vantageknn.spark.internal.read.file.FileSet;
import org.vantageknn.spark.internal.read.file.InputFile;
import org.vantageknn.spark.internal.read.line.Head;
import org.vantageknn.spark.internal.read.line.Lines;
import org.vantageknn.spark.internal.read.row.Batches;
import org.vantageknn.spark.internal.read.row.Bins;
import org.vantageknn.spark.internal.read.row.Format;
import org.vantageknn.spark.internal.read.row.Hints;
import org.vantageknn.spark.internal.read.row.Limits;
import org.vantageknn.spark.internal.read.row.RowCursor;
import org.vantageknn.spark.internal.read.row.Source;
import scala.Tuple2;

/**
 * Opens MatrixMarket corpora. gensim writes the entries by row, but R and SciPy may write them by
 * column, so they are shuffled to the task that owns their row.
 */
public final class MarketSource {
  private static final long VALUES_PER_TASK = 1 << 22;

  private MarketSource() {}

  public static boolean detect(Head head) {
    return head.content().stream()
        .limit(3)
        .anyMatch(line -> line.toLowerCase(Locale.ROOT).contains(MarketHeader.BANNER));
  }

  public static Source open(FileSet files, Hints hints) {
    String charset = hints.format().charset();
    Map<String, MarketHeader> headers = new LinkedHashMap<>();
    Map<String, Long> firstRows = new HashMap<>();
    long rows = 0;
    for (InputFile file : files.files()) {
      MarketHeader header =
          files.inspect(file, content -> MarketHeader.read(Lines.of(content, charset)));
      headers.put(file.name(), header);
      firstRows.put(file.name(), rows);
      rows += header.rows();
    }
    JavaRDD<EntryCursor> cursors =
        files.map(
            false,
            (split, conf) ->
                new EntryCursor(
                    split, conf, charset, requireNonNull(headers.get(split.file().name()))));
    check(cursors.map(EntryCursor::count).collect(), headers);
    if (rows == 0) {
      throw Limits.noRows(files.name());
    }
    int columns = headers.values().stream().mapToInt(MarketHeader::columns).max().orElseThrow();
    JavaRDD<RowCursor> gathered = gather(files.name(), cursors, firstRows, rows, columns);
    return new Source(
        files.name(),
        Format.MATRIX_MARKET,
        Bins.sparse(columns, 1),
        null,
        Set.of(),
        List.of(),
        wholeFiles -> gathered);
  }

  private static void check(List<EntryCount> counts, Map<String, MarketHeader> headers) {
    Map<String, Long> lines = new HashMap<>();
    Map<String, Long> entries = new HashMap<>();
    for (EntryCount count : counts) {
      long line = lines.merge(count.file, count.lines, Long::sum);
      if (count.fault != null) {
        throw new VantageException(count.file + ", line " + line + ": " + count.fault);
      }
      entries.merge(count.file, count.entries, Long::sum);
    }
    headers.forEach(
        (file, header) -> {
          long held = entries.getOrDefault(file, 0L);
          if (held != header.entries()) {
            throw new VantageException(
                file
                    + ": the header promises "
                    + header.entries()
                    + " entries, but the file holds "
                    + held);
          }
        });
  }

  private static JavaRDD<RowCursor> gather(
      String name,
      JavaRDD<EntryCursor> cursors,
      Map<String, Long> firstRows,
      long rows,
      int columns) {
    int rowsPerTask =
        (int) Math.min(VALUES_PER_TASK / columns, 1 + rows / cursors.getNumPartitions());
    return cursors
        .flatMapToPair(
            cursor -> {
              long firstRow = requireNonNull(firstRows.get(cursor.file()));
              return Batches.<Tuple2<Integer, Entries>>flatten(
                  () -> cursor.deal(firstRow, rowsPerTask));
            })
        .partitionBy(new HashPartitioner(Math.toIntExact((rows + rowsPerTask - 1) / rowsPerTask)))
        .values()
        .mapPartitionsWithIndex(
            (task, parts) -> {
              long first = (long) task * rowsPerTask;
              return List.<RowCursor>of(
                      new GatheredRows(
                          name, first, (int) Math.min(rowsPerTask, rows - first), parts))
                  .iterator();
            },
            false);
  }
}
