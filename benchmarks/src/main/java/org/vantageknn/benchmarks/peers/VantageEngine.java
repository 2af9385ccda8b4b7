package org.vantageknn.benchmarks.peers;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vantageknn.Distance;
import org.vantageknn.KnnIndex;
import org.vantageknn.Neighbors;
import org.vantageknn.Searcher;

/** Vantage core, through its public API and with its default settings. */
final class VantageEngine implements Engine {
  private final RowFile data;
  private final float[][] queries;
  private final Distance distance;
  private @Nullable KnnIndex index;
  private @Nullable Searcher searcher;
  private List<Neighbors> found = List.of();

  VantageEngine(RowFile data, float[][] queries, String distance) {
    this.data = data;
    this.queries = queries;
    this.distance = Distance.named(distance);
  }

  @Override
  public void search() {
    found = requireNonNull(searcher).search(queries);
  }

  @Override
  public List<int[]> answers() {
    return found.stream()
        .map(each -> IntStream.range(0, each.size()).map(each::position).toArray())
        .toList();
  }

  @Override
  public String obey(String order, String argument) throws IOException {
    return switch (order) {
      case "kernel" -> "Java " + Runtime.version() + ", " + KnnIndex.kernel();
      case "build" -> build();
      case "set" -> aimAt(Double.parseDouble(argument));
      case "evaluations" ->
          Double.toString(found.stream().mapToDouble(Neighbors::evaluations).average().orElse(0));
      case "save" -> save(Path.of(argument));
      case "release" -> Long.toString(release());
      default -> throw new IllegalArgumentException("Unknown order " + order);
    };
  }

  private String build() throws IOException {
    float[][] rows = data.read();
    return Worker.seconds(() -> index = KnnIndex.builder(distance).build(rows));
  }

  private String aimAt(double recall) {
    Searcher exact = requireNonNull(index).searcher(K);
    searcher = recall < 1 ? exact.tunedFor(recall, queries) : exact;
    return "";
  }

  private String save(Path path) throws IOException {
    requireNonNull(index).save(path);
    return "";
  }

  /** Drops the index, and returns the heap bytes that this frees: all that it kept alive. */
  private long release() {
    searcher = null;
    found = List.of();
    long before = liveBytes();
    index = null;
    return before - liveBytes();
  }

  private static long liveBytes() {
    ManagementFactory.getMemoryMXBean().gc();
    // As the collection left it: the present usage also counts whole allocation buffers.
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .filter(pool -> pool.getType() == MemoryType.HEAP)
        .mapToLong(pool -> pool.getCollectionUsage().getUsed())
        .sum();
  }
}
