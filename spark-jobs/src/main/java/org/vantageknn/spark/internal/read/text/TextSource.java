package org.vantageknn.spark.internal.read.text;

import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.internal.read.delimited.DelimitedSource;
import org.vantageknn.spark.internal.read.file.FileSet;
import org.vantageknn.spark.internal.read.json.JsonSource;
import org.vantageknn.spark.internal.read.line.Head;
import org.vantageknn.spark.internal.read.market.MarketSource;
import org.vantageknn.spark.internal.read.row.Damage;
import org.vantageknn.spark.internal.read.row.Format;
import org.vantageknn.spark.internal.read.row.Hints;
import org.vantageknn.spark.internal.read.row.Limits;
import org.vantageknn.spark.internal.read.row.Source;

/** Tells the text formats apart by their first lines, and opens them. */
public final class TextSource {
  private TextSource() {}

  /** Opens files of the stated text format, or for null of the one that they turn out to have. */
  public static Source open(FileSet files, @Nullable Format stated, Hints hints) {
    Head head = Head.of(files, files.sample(), hints.format().charset());
    try {
      Format format = stated != null ? stated : detect(head, hints);
      if (head.content().isEmpty() && format != Format.CSV) {
        throw Limits.noRows(files.name());
      }
      return switch (format) {
        case MALLET, MALLET_DENSE, MALLET_PAIRS -> Mallet.open(files, head, format, hints);
        case LIBSVM -> Libsvm.open(files, hints);
        case NMSLIB -> Nmslib.open(files, head, hints);
        case JSONL -> JsonSource.open(files, head, hints);
        case MATRIX_MARKET -> MarketSource.open(files, hints);
        default -> DelimitedSource.open(files, head, stated, hints);
      };
    } catch (Damage e) {
      throw e.at(head.file());
    }
  }

  private static Format detect(Head head, Hints hints) {
    if (MarketSource.detect(head)) {
      return Format.MATRIX_MARKET;
    }
    if (JsonSource.detect(head)) {
      return Format.JSONL;
    }
    if (Libsvm.detect(head)) {
      return Format.LIBSVM;
    }
    if (Nmslib.detect(head)) {
      return Format.NMSLIB;
    }
    Format mallet = Mallet.detect(head);
    return mallet != null && hints.format().header() == null ? mallet : Format.CSV;
  }
}
