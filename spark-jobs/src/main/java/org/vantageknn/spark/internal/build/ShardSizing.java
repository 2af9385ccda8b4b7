package org.vantageknn.spark.internal.build;

import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;

/** How large shards should be, from the data's shape and the memory that one task has. */
final class ShardSizing {
  /** Beyond these, a shard takes long to load and to rebuild, and searches no faster. */
  private static final long MOST_ROWS = 1 << 20;

  private static final long MOST_VALUES = 1 << 26;

  /** Below this, a shard is not worth making only to occupy a core. */
  private static final long LEAST_ROWS = 50_000;

  /** A build may take this share of its task's heap; the rest is Spark's and the cache's. */
  private static final double HEAP_SHARE = 0.3;

  private ShardSizing() {}

  static long capacity(JavaSparkContext spark, int dim) {
    // At its peak a build holds about four copies of the rows, and a few integers for each.
    long bytesPerRow = 16L * dim + 100;
    long fitting = (long) (HEAP_SHARE * heapPerTask(spark) / bytesPerRow);
    return Math.max(1, Math.min(fitting, Math.min(MOST_ROWS, MOST_VALUES / dim)));
  }

  static int count(JavaSparkContext spark, long rows, long capacity) {
    long forCores = Math.min(spark.defaultParallelism(), rows / LEAST_ROWS);
    return Math.toIntExact(Math.max(forCores, (rows + capacity - 1) / capacity));
  }

  private static long heapPerTask(JavaSparkContext spark) {
    if (spark.isLocal()) {
      return Runtime.getRuntime().maxMemory() / spark.defaultParallelism();
    }
    SparkConf conf = spark.getConf();
    // The status tracker lists the driver too.
    int executors = Math.max(1, spark.sc().statusTracker().getExecutorInfos().length - 1);
    int cores =
        conf.getInt("spark.executor.cores", Math.max(1, spark.defaultParallelism() / executors));
    return ((long) spark.sc().executorMemory() << 20) / cores;
  }
}
