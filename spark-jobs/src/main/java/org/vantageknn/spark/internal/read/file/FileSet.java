package org.vantageknn.spark.internal.read.file;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;
import org.vantageknn.spark.internal.read.row.Damage;
import org.vantageknn.spark.internal.read.row.Limits;

/** The files of one input, and the tasks that read them. */
public final class FileSet {
  /** Below this a task costs more than it reads. */
  private static final long MIN_SPLIT = 1 << 20;

  /** A task's rows are cached as one partition, which should fit a small executor many times. */
  private static final long MAX_SPLIT = 32 << 20;

  /** What opening a file costs, in bytes that could be read in that time. */
  private static final long OPEN_COST = 64 << 10;

  private final SparkSession spark;
  private final String name;
  private final Configuration conf;
  private final List<InputFile> files;
  private @Nullable Broadcast<SerializableConfiguration> sharedConf;

  /** Work on a file's content that may fail. */
  public interface Inspection<T> {
    T apply(Content content) throws IOException;
  }

  private FileSet(SparkSession spark, String name) {
    this.spark = spark;
    this.name = name;
    this.conf = spark.sessionState().newHadoopConf();
    this.files = FileFinder.of(name, conf);
    if (files.isEmpty()) {
      throw Limits.noRows(name);
    }
  }

  /** Lists a file, a folder or a glob. */
  public static FileSet of(SparkSession spark, String path) {
    return new FileSet(spark, path);
  }

  public String name() {
    return name;
  }

  public List<InputFile> files() {
    return files;
  }

  /** The file to detect the form from: the largest, since a small one may be only a header. */
  public InputFile sample() {
    return Collections.max(files, Comparator.comparingLong(InputFile::length));
  }

  /** Looks into a file on the driver. */
  public <T> T inspect(InputFile file, Inspection<T> inspection) {
    try (Content content = file.open(conf)) {
      return inspection.apply(content);
    } catch (Damage e) {
      throw e.at(file.name());
    } catch (IOException e) {
      throw new VantageException("cannot read " + file.name() + ": " + e.getMessage(), e);
    }
  }

  /**
   * Cuts large files and packs small ones into tasks, in order, and applies a function to each
   * split. It must leave all of a file that cannot be cut to the first split.
   */
  public <T> JavaRDD<T> map(boolean wholeFiles, Function2<Split, Configuration, T> function) {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    if (sharedConf == null) {
      sharedConf = context.broadcast(new SerializableConfiguration(conf));
    }
    Broadcast<SerializableConfiguration> shared = sharedConf;
    List<List<Split>> tasks = tasks(wholeFiles, context.defaultParallelism());
    // The splits travel in the closure: Kryo, which would ship a collection, cannot write records.
    return context
        .parallelize(Collections.<Integer>emptyList(), tasks.size())
        .<Split>mapPartitionsWithIndex((task, none) -> tasks.get(task).iterator(), false)
        .map(split -> function.call(split, shared.value().value()));
  }

  private List<List<Split>> tasks(boolean wholeFiles, int cores) {
    long total = files.stream().mapToLong(file -> file.length() + OPEN_COST).sum();
    long target = Math.max(MIN_SPLIT, Math.min(MAX_SPLIT, total / cores + 1));
    List<List<Split>> tasks = new ArrayList<>();
    long load = target;
    for (InputFile file : files) {
      long count =
          wholeFiles || file.name().endsWith(".gz") ? 1 : (file.length() + target - 1) / target;
      long size = file.length() / count;
      for (long i = 0; i < count; i++) {
        if (load + size > target) {
          tasks.add(new ArrayList<>());
          load = 0;
        }
        tasks
            .get(tasks.size() - 1)
            .add(new Split(file, i * size, i == count - 1 ? file.length() : (i + 1) * size));
        load += size + OPEN_COST;
      }
    }
    return tasks;
  }
}
