package org.vantageknn.benchmarks.peers;

import com.github.jelmerk.hnswlib.core.Item;
import com.github.jelmerk.hnswlib.core.SearchResult;
import com.github.jelmerk.hnswlib.core.hnsw.HnswIndex;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** hnswlib-core, with a graph built and searched under KL itself. */
final class HnswlibEngine implements Engine {
  private final RowFile data;
  private final float[][] queries;
  private final int links;
  private final int efConstruction;
  private final List<List<SearchResult<Row, Float>>> found = new ArrayList<>();
  private HnswIndex<Integer, float[], Row, Float> graph = HnswIndex.empty();

  HnswlibEngine(RowFile data, float[][] queries, int links, int efConstruction) {
    this.data = data;
    this.queries = queries;
    this.links = links;
    this.efConstruction = efConstruction;
  }

  @Override
  public void search() {
    found.clear();
    for (float[] query : queries) {
      found.add(graph.findNearest(LoggedKl.expand(query), K));
    }
  }

  @Override
  public List<int[]> answers() {
    return found.stream()
        .map(results -> results.stream().mapToInt(result -> result.item().id()).toArray())
        .toList();
  }

  @Override
  public String obey(String order, String argument) throws IOException {
    switch (order) {
      case "build" -> {
        float[][] rows = data.read();
        return Worker.seconds(() -> build(rows));
      }
      case "set" -> graph.setEf(Integer.parseInt(argument));
      case "save" -> {
        try (OutputStream out =
            new BufferedOutputStream(Files.newOutputStream(Path.of(argument)))) {
          graph.save(out);
        }
      }
      case "load" -> {
        try (InputStream in = new BufferedInputStream(Files.newInputStream(Path.of(argument)))) {
          graph = HnswIndex.load(in);
        }
      }
      default -> throw new IllegalArgumentException("Unknown order " + order);
    }
    return "";
  }

  private void build(float[][] rows) {
    graph =
        HnswIndex.newBuilder(data.bins(), new LoggedKl(), rows.length)
            .withM(links)
            .withEfConstruction(efConstruction)
            .build();
    for (int i = 0; i < rows.length; i++) {
      graph.add(new Row(i, LoggedKl.expand(rows[i])));
    }
  }

  private static final class Row implements Item<Integer, float[]> {
    private static final long serialVersionUID = 1L;

    private final int position;
    private final float[] vector;

    Row(int position, float[] vector) {
      this.position = position;
      this.vector = vector;
    }

    @Override
    public Integer id() {
      return position;
    }

    @Override
    public float[] vector() {
      return vector;
    }

    @Override
    public int dimensions() {
      return vector.length / 2;
    }
  }
}
