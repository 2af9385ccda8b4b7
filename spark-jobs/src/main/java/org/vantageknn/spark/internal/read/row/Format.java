package org.vantageknn.spark.internal.read.row;

import java.util.List;

/** The formats that can be read. */
public enum Format {
  PARQUET("parquet", "parquet", "pq"),
  ORC("orc", "orc"),
  NPY("npy", "npy"),
  FVECS("fvecs", "fvecs"),
  CSV("csv", "csv"),
  TSV("tsv", "tsv", "tab"),
  TEXT("text"),
  NMSLIB("nmslib"),
  LDA_C("lda-c", "gamma"),
  JSONL("jsonl", "jsonl", "ndjson", "json"),
  MALLET("mallet"),
  MALLET_DENSE("mallet-dense"),
  MALLET_PAIRS("mallet-pairs"),
  LIBSVM("libsvm", "libsvm", "svm", "svmlight"),
  MATRIX_MARKET("matrix-market", "mm", "mtx"),
  /** Not a file format, and so not a value of {@code --format}. */
  DATASET("dataset");

  private final String label;
  private final String extensions;

  Format(String label, String... extensions) {
    this.label = label;
    this.extensions = String.join(" ", extensions);
  }

  /** The name in {@code --format} and in the summary. */
  public String label() {
    return label;
  }

  public boolean hasExtension(String extension) {
    return !extension.isEmpty() && List.of(extensions.split(" ", -1)).contains(extension);
  }

  public boolean isText() {
    return switch (this) {
      case PARQUET, ORC, NPY, FVECS, DATASET -> false;
      default -> true;
    };
  }
}
