package org.vantageknn.internal.spi;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * The implementation behind the public classes, whose methods these mirror. It uses the public
 * value types, so the public classes find it at run time instead of importing it. For the same
 * reason those types are parameters here: D is the distance, S the side and P the pruner.
 */
public interface Engine<D, S, P> {
  double DEFAULT_FLOOR = 1e-9;

  D distance(String name);

  String kernel();

  int checkBucketSize(int bucketSize);

  int checkThreads(int count);

  Index build(Options<D, S, P> options, RawRows rows);

  Index load(Path file) throws IOException;

  Rules<D, S> rulesOf(Index index);

  void check(Rules<D, S> rules);

  boolean ignoresEmptyBins(Rules<D, S> rules);

  double[] between(Rules<D, S> rules, RawRows x, RawRows y);

  record Rules<D, S>(D distance, S side, double floor, double pseudocount) {}

  /** A bucket size of 0 is chosen to suit the rows. With 0 threads, the caller's builds alone. */
  record Options<D, S, P>(
      D distance,
      S side,
      P pruner,
      double floor,
      double pseudocount,
      int bucketSize,
      long seed,
      int threads) {}

  interface Index {
    int size();

    int dim();

    Object id(int position);

    List<String> binNames();

    void save(Path file) throws IOException;

    Search exact(int k);
  }

  interface Search {
    Search maxDistance(double distance);

    Search restrictedTo(IntPredicate positions);

    Search tunedFor(double recall, RawRows sampleQueries);

    Search recall(double recall);

    Search threads(int count);

    boolean isExact();

    Answers search(RawRows queries);

    Answers selfJoin();
  }
}
