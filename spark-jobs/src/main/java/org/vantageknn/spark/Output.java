package org.vantageknn.spark;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintStream;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;
import org.vantageknn.spark.internal.block.RowBlock;
import org.vantageknn.spark.internal.write.BadRowList;
import org.vantageknn.spark.internal.write.Destination;
import org.vantageknn.spark.internal.write.HistogramFiles;
import org.vantageknn.spark.internal.write.NeighborCsv;
import org.vantageknn.spark.internal.write.RandHist;
import org.vantageknn.spark.internal.write.SingleFile;

/**
 * A place for a result. Opening it checks, before any work, that it can be written. What is written
 * appears there at {@link #commit}; until then, and after any failure, an earlier output stands.
 */
public final class Output implements AutoCloseable {
  private final String path;
  private final @Nullable Destination destination;
  private final @Nullable PrintStream stream;
  private final boolean folder;

  private Output(
      String path,
      @Nullable Destination destination,
      @Nullable PrintStream stream,
      boolean folder) {
    this.path = path;
    this.destination = destination;
    this.stream = stream;
    this.folder = folder;
  }

  /**
   * Opens one file on any Hadoop file system. Tables go into it as CSV.
   *
   * @param inputs paths that the job uses, which the output must neither be nor hold
   */
  public static Output file(
      String path, boolean overwrite, List<String> inputs, Configuration hadoop) {
    Destination destination = Destination.open(path, overwrite, inputs, hadoop);
    try {
      destination.expectFile();
    } catch (VantageException e) {
      destination.close();
      throw e;
    }
    return new Output(path, destination, null, false);
  }

  /**
   * Opens a folder. Tables go into it as Parquet.
   *
   * @param inputs paths that the job uses, which the output must neither be nor hold
   */
  public static Output folder(
      String path, boolean overwrite, List<String> inputs, Configuration hadoop) {
    return new Output(path, Destination.open(path, overwrite, inputs, hadoop), null, true);
  }

  /**
   * Opens a file that accompanies other outputs, such as a report. It replaces an earlier file, and
   * may not lie within them.
   */
  public static Output sideFile(
      String path, List<String> outputs, List<String> inputs, Configuration hadoop) {
    Destination.checkPlainFile(path, outputs, hadoop);
    return file(path, true, Stream.concat(inputs.stream(), outputs.stream()).toList(), hadoop);
  }

  /**
   * Opens a place for {@link #writeBadRows}: a CSV file if the path ends in .csv, and otherwise a
   * Parquet folder. It replaces an earlier list of bad rows, so that a job can be retried.
   *
   * @param overwrite whether it may also replace another file or output
   * @param others paths that the job reads or writes, which it must not be, hold or lie within
   */
  public static Output badRows(
      String path, boolean overwrite, List<String> others, Configuration hadoop) {
    BadRowList.checkPlace(path, overwrite, others, hadoop);
    return path.toLowerCase(Locale.ROOT).endsWith(".csv")
        ? sideFile(path, List.of(), others, hadoop)
        : folder(path, true, others, hadoop);
  }

  /** Returns an output that prints at once, with tables as CSV. */
  public static Output stream(PrintStream out) {
    return new Output("-", null, out, false);
  }

  /**
   * Writes the rows of {@link KnnResult#neighbors}.
   *
   * @param escapeFormulas whether, in CSV, an id that a spreadsheet would run gets an apostrophe
   */
  public void write(KnnResult result, boolean escapeFormulas) {
    result
        .job()
        .perform(
            "write",
            () -> {
              if (folder) {
                destination().writeParquet(result.neighbors());
              } else {
                writeChunks(
                    NeighborCsv.HEADER.getBytes(UTF_8),
                    NeighborCsv.chunks(result.neighborsRdd(), escapeFormulas));
              }
            });
    if (stream == null) {
      result.job().log().say("Output: %s", path);
    }
  }

  /**
   * Writes the rows of {@link JobReport#badRows}.
   *
   * @param escapeFormulas whether, in CSV, text that a spreadsheet would run gets an apostrophe
   */
  public void writeBadRows(JobReport report, boolean escapeFormulas) {
    if (folder) {
      destination().writeParquet(report.badRows());
    } else {
      writeChunks(
          BadRowList.HEADER.getBytes(UTF_8),
          report.badRows(SparkSession.active()).map(row -> csvLine(row, escapeFormulas)));
    }
  }

  private static byte[] csvLine(Row row, boolean escapeFormulas) {
    return IntStream.range(0, row.size())
        .mapToObj(i -> row.isNullAt(i) ? "" : NeighborCsv.field(row.get(i), escapeFormulas))
        .collect(Collectors.joining(",", "", "\n"))
        .getBytes(UTF_8);
  }

  /** Writes histograms. A file named x.npy gets NumPy's format, and x.txt bare numbers. */
  public void write(GenerateResult result) {
    RandHist rows = result.rows;
    JavaRDD<RowBlock> blocks = rows.blocks(result.job.context());
    String name = path.toLowerCase(Locale.ROOT);
    result.job.perform(
        "write",
        () -> {
          if (folder) {
            destination().writeParquet(result.histograms());
          } else if (name.endsWith(".npy")) {
            writeChunks(
                HistogramFiles.npyHeader(rows.rows(), rows.dim()), blocks.map(HistogramFiles::npy));
          } else {
            boolean csv = !name.endsWith(".txt");
            writeChunks(
                csv ? HistogramFiles.csvHeader(rows.dim()) : new byte[0],
                blocks.map(block -> HistogramFiles.text(block, csv)));
          }
        });
    result.job.log().say("Output: %,d rows of %d bins in %s", rows.rows(), rows.dim(), path);
  }

  /** Writes results.csv and report.html into a folder. */
  public void write(EvaluationResult result) {
    destination().writeText("results.csv", result.toCsv());
    destination().writeText("report.html", result.toHtml());
  }

  /** Writes text into a file, as UTF-8. */
  public void write(String text) {
    destination().writeText(null, text);
  }

  /** Puts what was written in its place. */
  public void commit() {
    if (destination != null) {
      destination.commit();
    }
  }

  /** Discards what was not committed. */
  @Override
  public void close() {
    if (destination != null) {
      destination.close();
    }
  }

  private Destination destination() {
    if (destination == null) {
      throw new VantageException("only tables can be written to a stream");
    }
    return destination;
  }

  private void writeChunks(byte[] header, JavaRDD<byte[]> chunks) {
    if (stream != null) {
      SingleFile.print(stream, header, chunks);
    } else {
      SingleFile.write(destination(), header, chunks);
    }
  }
}
