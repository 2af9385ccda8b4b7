package org.vantageknn.internal.formats.row;

import org.vantageknn.VantageException;
import org.vantageknn.internal.distance.RowRules;

/** Bounds that keep a damaged file from taking much time or memory. */
public final class Limits {
  /** Room for the most bins at 250 characters each. */
  public static final int MAX_LINE_BYTES = 16 << 20;

  public static final int MAX_ID_CHARS = 4096;

  /** A small archive may unpack to a thousand times its size, and one task reads all of it. */
  public static final long MAX_UNPACKED_BYTES = 16L << 30;

  /** Gzip cannot pass this, and tables that are nearly all zeros stay below it under xz. */
  public static final int MAX_STREAM_RATIO = 2000;

  /** Real workbooks unpack to 5 to 20 times their size. */
  public static final int MAX_WORKBOOK_RATIO = 100;

  /** So much is unpacked in a moment, whatever the ratio. */
  private static final long SMALL_BYTES = 64 << 20;

  private static final long ROWS_PER_ENTRY = 100;

  private Limits() {}

  /** Rows without entries take no room in a file, and repeated entries hardly any. */
  public static void requireEntries(long rows, long entries) {
    if (rows / ROWS_PER_ENTRY > entries) {
      throw new DamagedFileException(
          "the header promises %s rows but only %s entries; the limit is %s rows an entry"
              .formatted(rows, entries, ROWS_PER_ENTRY));
    }
    if (entries / Math.max(1, rows) > RowRules.MAX_SPARSE_BINS) {
      throw new DamagedFileException(
          "the header promises %s entries in %s rows; the limit is %s entries a row"
              .formatted(entries, rows, RowRules.MAX_SPARSE_BINS));
    }
  }

  public static void requireUnpacked(long unpacked, long packed, int ratio) {
    if (unpacked > SMALL_BYTES && unpacked / ratio > packed) {
      throw new DamagedFileException(
          "the file unpacks to more than the limit of %s times its size; unpack it, or save it as CSV"
              .formatted(ratio));
    }
  }

  public static void requireBins(String name, Schema.Bins bins) {
    boolean sparse = bins.sparse() || bins.sparseVectors();
    int limit = sparse ? RowRules.MAX_SPARSE_BINS : RowRules.MAX_BINS;
    if (bins.count() > limit) {
      throw new VantageException(
          "%s has %s bins; the limit is %s for %s rows"
              .formatted(name, bins.count(), limit, sparse ? "sparse" : "dense"));
    }
  }

  /** Stops a line from being cut into millions of strings. Pairs take two fields a bin. */
  public static void requireFields(int fields) {
    if (fields > 4 * RowRules.MAX_BINS) {
      throw new DamagedFileException(
          "a line has more than %s values, the limit for one line; dense rows have a limit of %s bins"
              .formatted(4 * RowRules.MAX_BINS, RowRules.MAX_BINS));
    }
  }

  public static VantageException noRows(String name) {
    return new VantageException(name + " has no rows");
  }
}
