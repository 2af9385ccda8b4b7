package org.vantageknn.spark.internal.read.scan;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.folder.Ids;
import org.vantageknn.internal.formats.row.DamagedFileException;
import org.vantageknn.internal.formats.row.Limits;
import org.vantageknn.internal.formats.row.Messages;
import org.vantageknn.internal.formats.row.RawRow;
import org.vantageknn.internal.formats.row.RowReader;
import org.vantageknn.internal.formats.row.RowReader.MultilineRecordException;
import org.vantageknn.spark.internal.block.CarriedRows;
import org.vantageknn.spark.internal.block.RowBlock;
import org.vantageknn.spark.internal.read.scan.Scan.Preparation;
import org.vantageknn.spark.internal.read.scan.SegmentStats.Fault;

/** Checks and prepares the raw rows of one task, whatever their format, and builds their blocks. */
final class BlockBuilder implements Iterator<ScanItem> {
  /** A block ends after so many skipped rows, which it holds too. */
  private static final int MAX_SKIPPED = 1 << 14;

  /**
   * So many rows are read after a bad one that ends the job, to learn whether such rows are few.
   */
  private static final int ROWS_AFTER_FAULT = 1000;

  private static final int MAX_BYTES_BESIDE_BINS = 1 << 22;

  private final int partition;
  private final Iterator<RowReader> readers;
  private final Preparation preparation;
  private final Map<String, String> idsByFile;
  private final RawRow row;
  private final RowPreparer prepared;
  private final List<Fault> skipped = new ArrayList<>();
  private int segments;
  private @Nullable RowReader reader;
  private @Nullable SegmentStats stats;
  private boolean exhausted;

  /** The length of the block's ids and groups. */
  private int textChars;

  private Ids ids = new Ids(false);
  private Ids groups = new Ids(true);
  private CarriedRows.Builder carried = new CarriedRows.Builder(0);

  BlockBuilder(
      int partition,
      Iterator<RowReader> readers,
      Preparation preparation,
      Map<String, String> idsByFile) {
    this.idsByFile = idsByFile;
    this.partition = partition;
    this.readers = readers;
    this.preparation = preparation;
    NameMatcher.Plan names = preparation.names();
    this.row =
        new RawRow(
            names == null ? preparation.dim() : names.columns().size(), preparation.firstIndex());
    this.prepared = new RowPreparer(preparation);
  }

  static JavaRDD<ScanItem> items(Source source, Preparation preparation, boolean wholeFiles) {
    Map<String, String> idsByFile = source.idsByFile();
    return source
        .reading()
        .readers(wholeFiles)
        .mapPartitionsWithIndex(
            (partition, readers) -> new BlockBuilder(partition, readers, preparation, idsByFile),
            false);
  }

  @Override
  public boolean hasNext() {
    return reader != null || readers.hasNext();
  }

  @Override
  public ScanItem next() {
    if (reader == null) {
      reader = readers.next();
      stats = new SegmentStats(partition, segments++, reader.file(), reader.offset());
      exhausted = false;
    }
    try {
      return next(reader, requireNonNull(stats));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private ScanItem next(RowReader rows, SegmentStats counts) throws IOException {
    ids = new Ids(false);
    groups = new Ids(true);
    textChars = 0;
    carried = new CarriedRows.Builder(counts.positions);
    skipped.clear();
    fill(rows, counts);
    if (ids.size() > 0 || !skipped.isEmpty() || carried.bytes() > 0) {
      return new ScanItem(
          counts.key,
          new RowBlock(ids.trim(), prepared.take(), preparation.grouped() ? groups.trim() : null),
          preparation.carry() ? carried.build(ids) : null,
          skipped.toArray(Fault[]::new));
    }
    counts.consumed = rows.consumed();
    counts.notes = rows.notes().toArray(String[]::new);
    rows.close();
    reader = null;
    return new ScanItem(counts);
  }

  private void fill(RowReader rows, SegmentStats counts) throws IOException {
    String idInPath = idsByFile.get(rows.file());

    try {
      while (!exhausted
          && !prepared.isFull()
          && carried.bytes() + textChars < MAX_BYTES_BESIDE_BINS
          && skipped.size() < MAX_SKIPPED) {
        row.clear();
        if (idInPath != null) {
          row.id(idInPath);
        }
        Fault fatal = counts.fatal;
        if ((fatal == null || counts.positions <= fatal.position + ROWS_AFTER_FAULT)
            && rows.next(row)) {
          take(rows, counts);
        } else {
          exhausted = true;
        }
      }
    } catch (DamagedFileException e) {
      if (counts.fatal == null) {
        counts.fatal = new Fault(rows.place(), -1, null, null, String.valueOf(e.getMessage()));
      }
      exhausted = true;
    } catch (MultilineRecordException e) {
      counts.needsWholeFiles = true;
      exhausted = true;
    }
  }

  private void take(RowReader rows, SegmentStats counts) {
    long position = counts.positions++;
    String cause = prepared.fault(row);
    if (cause == null && preparation.grouped()) {
      cause = groupFault(row.group());
    }
    if (preparation.carry()) {
      carried.add(((Source.WholeRows) rows).wholeRow(), cause != null);
    }
    if (cause != null) {
      if (preparation.skipBadRows()) {
        skipped.add(fault(rows, position, cause));
      } else if (counts.fatal == null) {
        counts.fatal = fault(rows, position, cause);
      }
      return;
    }
    prepared.add(row, counts);
    addId(position, counts);
    long seed = 0;
    if (preparation.grouped()) {
      groups.add(requireNonNull(row.group()));
      textChars += requireNonNull(row.group()).length();
      seed = groups.hash(groups.size() - 1, 0);
    }
    counts.digest += Ids.mix(prepared.hashOfLast(ids.hash(ids.size() - 1, seed)));
    counts.rows++;
  }

  private static @Nullable String groupFault(@Nullable String group) {
    if (group == null) {
      return "the group is missing";
    }
    return group.length() > Limits.MAX_ID_CHARS
        ? "the group has " + group.length() + " characters; the limit is " + Limits.MAX_ID_CHARS
        : null;
  }

  private void addId(long position, SegmentStats counts) {
    String text = preparation.positional() ? null : row.textId();
    if (text != null) {
      ids = ids.asText();
      ids.add(text);
      textChars += text.length();
      counts.idChars += text.length();
      counts.textIds = true;
      counts.ascending = false;
      return;
    }
    long id = preparation.positional() ? position : row.integerId();
    if (counts.rows == 0) {
      counts.firstId = id;
    } else {
      counts.ascending &= id > counts.lastId;
    }
    counts.lastId = id;
    ids.add(id);
  }

  private Fault fault(RowReader rows, long position, String cause) {
    if (preparation.positional() || !row.hasId()) {
      String label = rows instanceof Source.WholeRows whole ? whole.label() : null;
      return new Fault(rows.place(), position, null, label, cause);
    }
    String text = row.textId();
    String id = text == null ? preparation.idType().show(row.integerId()) : text;
    return new Fault(
        rows.place(), position, id, "id " + (text == null ? id : Messages.quote(id)), cause);
  }
}
