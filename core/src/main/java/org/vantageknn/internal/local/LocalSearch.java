package org.vantageknn.internal.local;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.IntPredicate;
import org.vantageknn.internal.collect.Acceptance;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.spi.Answers;
import org.vantageknn.internal.spi.Engine;
import org.vantageknn.internal.spi.RawRows;
import org.vantageknn.internal.tune.RecallContract;
import org.vantageknn.internal.tune.RecallMeter;
import org.vantageknn.internal.tune.TreeRecallMeter;
import org.vantageknn.internal.tune.Tuning;
import org.vantageknn.internal.walk.Walk;

/**
 * A search of one index with fixed options.
 *
 * @param idle walks that no thread is using. They depend only on k and the setting.
 */
record LocalSearch(
    Searchable index,
    int k,
    double maxDistance,
    Acceptance acceptance,
    PrunerSetting setting,
    BatchSearch batches,
    Queue<Walk> idle)
    implements Engine.Search {
  LocalSearch(Searchable index, int k) {
    this(
        index,
        k,
        Double.POSITIVE_INFINITY,
        Acceptance.ALL,
        PrunerSetting.EXACT,
        BatchSearch.DEFAULT,
        newPool());
  }

  private static Queue<Walk> newPool() {
    return new ConcurrentLinkedQueue<>();
  }

  private LocalSearch with(Acceptance rows, PrunerSetting next) {
    return new LocalSearch(
        index, k, maxDistance, rows, next, batches, next.equals(setting) ? idle : newPool());
  }

  private LocalSearch with(BatchSearch next) {
    return new LocalSearch(index, k, maxDistance, acceptance, setting, next, idle);
  }

  @Override
  public LocalSearch maxDistance(double distance) {
    return new LocalSearch(
        index, k, Walk.checkMaxDistance(distance), acceptance, setting, batches, idle);
  }

  @Override
  public LocalSearch restrictedTo(IntPredicate positions) {
    Acceptance both = (query, at) -> acceptance.accepts(query, at) && positions.test(at);
    return with(both, PrunerSetting.EXACT);
  }

  @Override
  public LocalSearch tunedFor(double recall, RawRows sampleQueries) {
    return with(new BatchSearch(batches.threads(), 1))
        .tunedFor(recall, prepare(sampleQueries), acceptance);
  }

  /** The sample's queries may find only what {@code theirs} accepts. */
  LocalSearch tunedFor(double recall, Rows sample, Acceptance theirs) {
    if (Tuning.checkRecall(recall) == 1 || sample.count() == 0) {
      return with(acceptance, PrunerSetting.EXACT);
    }
    RecallMeter meter =
        new TreeRecallMeter(
            next -> index.walk(next, k), index.size(), sample, k, maxDistance, theirs);
    return with(acceptance, RecallContract.choose(index.tuning(), meter, recall, false).setting());
  }

  @Override
  public LocalSearch recall(double recall) {
    return with(acceptance, PrunerSetting.EXACT)
        .with(new BatchSearch(batches.threads(), Tuning.checkRecall(recall)));
  }

  @Override
  public LocalSearch threads(int count) {
    return with(new BatchSearch(Threads.of(count).count(), batches.recall()));
  }

  @Override
  public boolean isExact() {
    return setting.isExact() && batches.recall() == 1;
  }

  @Override
  public Answers search(RawRows queries) {
    return batches.run(this, new Queries.Given(prepare(queries)));
  }

  @Override
  public Answers selfJoin() {
    return batches.run(this, new Queries.Own(index.parts(), index.size()));
  }

  void walk(Rows queries, Acceptance accepted, Answers answers) {
    Walk walk = idle.poll();
    if (walk == null) {
      walk = index.walk(setting, k);
    }
    walk.search(queries, query -> maxDistance, accepted, answers);
    idle.add(walk);
  }

  private Rows prepare(RawRows queries) {
    return Preparation.ofQueries(
        index.distanceSpec(), queries, index.dim(), new Threads(batches.threads()));
  }

  @Override
  public String toString() {
    if (batches.recall() < 1) {
      return k + " nearest, at recall " + batches.recall();
    }
    return k + " nearest, " + (isExact() ? "exact" : setting.name() + ", " + setting.describe());
  }
}
