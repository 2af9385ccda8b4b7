package org.vantageknn.internal.shard;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.vantageknn.internal.collect.Acceptance;
import org.vantageknn.internal.collect.Collector;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.RowDistance;
import org.vantageknn.internal.rows.Copies;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.rows.RowsBuilder;
import org.vantageknn.internal.spi.Answers;
import org.vantageknn.internal.walk.Walk;

/** Measures every row, where there are too few rows or queries to repay a tree. */
record ScanWalk(DistanceSpec spec, Rows rows, int k) implements Walk {
  @Override
  public void search(
      Rows queries, IntToDoubleFunction maxDistances, Acceptance acceptance, Answers answers) {
    Copies each = new Copies(IntStream.range(0, rows.count()).toArray(), new int[1], new int[0]);
    Collector collector =
        new Collector(rows, each, Math.min(k, rows.count()), new RowDistance(spec));
    RowsBuilder query = new RowsBuilder(rows.dim(), rows.isSparse());
    for (int i = 0; i < queries.count(); i++) {
      Rows row = query.clear().add(queries, i).view();
      collector.start(row, 0, i, maxDistances.applyAsDouble(i), acceptance);
      collector.count(rows.count());
      for (int stored = 0; stored < rows.count(); stored++) {
        collector.rescore(stored);
      }
      collector.finish(answers);
    }
  }
}
