package org.vantageknn.spark;

import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.internal.index.Aim;
import org.vantageknn.spark.internal.index.Description;
import org.vantageknn.spark.internal.index.OpenIndex;
import org.vantageknn.spark.internal.query.Answered;
import org.vantageknn.spark.internal.query.Queries;
import org.vantageknn.spark.internal.query.QueryJob;
import org.vantageknn.spark.internal.query.Question;
import org.vantageknn.spark.internal.read.Corpus;
import org.vantageknn.spark.internal.run.Run;

/** A {@link KnnQuery}'s options at the moment that it runs. */
record Request(@Nullable Input queries, int k, double maxDistance, Aim aim, @Nullable Long seed) {
  KnnResult answer(Run run, OpenIndex index, Corpus batch) {
    run.account().read("queries", batch.summary());
    return answer(run, index, Queries.of(batch), false, batch.summary().idColumn());
  }

  KnnResult answerOwnRows(Run run, OpenIndex index, @Nullable String idColumn) {
    return answer(run, index, Queries.of(index), true, idColumn);
  }

  private KnnResult answer(
      Run run, OpenIndex index, Queries batch, boolean selfJoin, @Nullable String idColumn) {
    Description about = index.description();
    Answered answered =
        QueryJob.run(
            run,
            index,
            batch,
            new Question(k, maxDistance, selfJoin),
            aim.applyTo(about.tuning()),
            seed == null ? about.spec().seed() : seed);
    return new KnnResult(
        run, answered, queries == null ? null : queries.spec().dataset(), idColumn);
  }
}
