package org.vantageknn.internal.local;

import java.util.Random;
import java.util.stream.IntStream;
import org.vantageknn.VantageException;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.spi.Answers;
import org.vantageknn.internal.tune.RecallContract;
import org.vantageknn.internal.walk.Walk;

/**
 * How one call is answered: whether it is tuned on a sample of its own queries, and on how many
 * threads.
 *
 * @param threads 0 for the calling thread, deaf to interrupts as it was in release 1.0.0
 * @param recall the target for each call; 1 to search with the setting as it is
 */
record BatchSearch(int threads, double recall) {
  static final BatchSearch DEFAULT = new BatchSearch(0, 1);

  /** Tuning searches its sample several times, which a smaller batch would not repay. */
  private static final int LEAST_SAMPLES_IN_BATCH = 8;

  Answers run(LocalSearch search, Queries queries) {
    int k = Math.min(search.k(), search.index().size());
    if ((long) queries.count() * k > Integer.MAX_VALUE - 8) {
      throw new VantageException(
          "one call returns fewer than 2^31 neighbours, and %d queries with k = %d have more"
              .formatted(queries.count(), k));
    }
    LocalSearch tuned = tune(search, queries);
    Answers answers = new Answers(queries.count(), k);
    if (threads == 0 && queries instanceof Queries.Given given) {
      tuned.walk(given.rows(), search.acceptance(), answers);
      return answers;
    }
    int share = 1 + (queries.count() - 1) / Math.max(1, threads);
    int size = Math.max(1, Math.min(share, Walk.batchSize(queries.width(), k)));
    new Threads(Math.max(1, threads))
        .run(
            queries.count(),
            size,
            (from, to) -> answer(tuned, queries, IntStream.range(from, to).toArray(), answers));
    return answers;
  }

  private LocalSearch tune(LocalSearch search, Queries queries) {
    int size = RecallContract.sampleSize(recall);
    if (recall == 1 || queries.count() < LEAST_SAMPLES_IN_BATCH * size) {
      return search;
    }
    int[] chosen = new Random(0).ints(0, queries.count()).distinct().limit(size).toArray();
    return search.tunedFor(
        recall, queries.select(chosen), queries.acceptance(chosen, search.acceptance()));
  }

  private static void answer(LocalSearch search, Queries queries, int[] chosen, Answers answers) {
    int k = answers.k();
    Rows rows = queries.select(chosen);
    Answers found = new Answers(chosen.length, k);
    search.walk(rows, queries.acceptance(chosen, search.acceptance()), found);
    for (int i = 0; i < chosen.length; i++) {
      int place = queries.place(chosen[i]);
      answers.counts()[place] = found.count(i);
      answers.evaluations()[place] = found.evaluations(i);
      System.arraycopy(found.positions(), i * k, answers.positions(), place * k, k);
      System.arraycopy(found.distances(), i * k, answers.distances(), place * k, k);
    }
  }
}
