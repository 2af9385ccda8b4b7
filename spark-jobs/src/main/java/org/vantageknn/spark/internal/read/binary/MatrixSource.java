package org.vantageknn.spark.internal.read.binary;

import java.util.List;
import java.util.Set;
import org.vantageknn.spark.internal.read.file.FileSet;
import org.vantageknn.spark.internal.read.file.InputFile;
import org.vantageknn.spark.internal.read.row.Bins;
import org.vantageknn.spark.internal.read.row.Format;
import org.vantageknn.spark.internal.read.row.Source;

/** Opens .npy and .fvecs files. */
public final class MatrixSource {
  private MatrixSource() {}

  public static Source open(FileSet files, Format format, Matrix.Header header) {
    InputFile sample = files.sample();
    int dim = files.inspect(sample, content -> header.read(content, sample.length())).dim();
    return new Source(
        files.name(),
        format,
        Bins.dense(dim, List.of()),
        null,
        Set.of(),
        List.of(),
        wholeFiles ->
            files.map(wholeFiles, (split, conf) -> new MatrixCursor(split, conf, header, dim)));
  }
}
