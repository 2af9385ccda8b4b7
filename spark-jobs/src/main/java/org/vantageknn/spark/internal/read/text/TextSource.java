package org.vantageknn.spark.internal.read.text;

import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.internal.read.delimited.DelimitedSource;
import org.vantageknn.spark.internal.read.file.FileSet;
import org.vantageknn.spark.internal.read.line.Head;
import org.vantageknn.spark.internal.read.row.Damage;
import org.vantageknn.spark.internal.read.row.Format;
import org.vantageknn.spark.internal.read.row.Hints;
import org.vantageknn.spark.internal.read.row.Source;

/** Tells the text formats apart by their first lines, and opens them. */
public final class TextSource {
  private TextSource() {}

  /** Opens files of the stated text format, or for null of the one that they turn out to have. */
  public static Source open(FileSet files, @Nullable Format stated, Hints hints) {
    Head head = Head.of(files, files.sample(), hints.format().charset());
    try {
      Format format = stated != null ? stated : detect(head, hints);
      return switch (format) {
        case MALLET, MALLET_DENSE, MALLET_PAIRS -> Mallet.open(files, head, format, hints);
        default -> DelimitedSource.open(files, head, stated, hints);
      };
    } catch (Damage e) {
      throw e.at(head.file());
    }
  }

  private static Format detect(Head head, Hints hints) {
    Format mallet = Mallet.detect(head);
    return mallet != null ? mallet : Format.CSV;
  }
}
