package org.vantageknn.benchmarks.peers;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Serves one engine to the peers command, which sweeps, repeats and checks all engines alike. The
 * protocol is described in peerbench/worker.py.
 */
public final class Worker {
  private Worker() {}

  /** Takes ENGINE DATA QUERIES BINS, and then the engine's own arguments. */
  public static void main(String[] args) throws IOException {
    int bins = Integer.parseInt(args[3]);
    RowFile data = new RowFile(Path.of(args[1]), bins);
    float[][] queries = new RowFile(Path.of(args[2]), bins).read();
    Engine engine =
        switch (args[0]) {
          case "vantage" -> new VantageEngine(data, queries, args[4]);
          case "hnswlib" ->
              new HnswlibEngine(
                  data, queries, Integer.parseInt(args[4]), Integer.parseInt(args[5]));
          default -> throw new IllegalArgumentException("Unknown engine " + args[0]);
        };
    BufferedReader orders = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = orders.readLine(); line != null; line = orders.readLine()) {
      String[] words = line.split(" ", 2);
      String reply =
          switch (words[0]) {
            case "search" -> seconds(engine::search);
            case "answers" -> answers(engine);
            default -> engine.obey(words[0], words.length > 1 ? words[1] : "");
          };
      System.out.println("= " + reply);
    }
  }

  /** Runs the work, and returns its time as a reply. */
  static String seconds(Runnable work) {
    long start = System.nanoTime();
    work.run();
    return Double.toString((System.nanoTime() - start) / 1e9);
  }

  private static String answers(Engine engine) {
    return engine.answers().stream()
        .flatMapToInt(
            found ->
                IntStream.concat(Arrays.stream(found), IntStream.generate(() -> -1))
                    .limit(Engine.K))
        .mapToObj(Integer::toString)
        .collect(Collectors.joining(" "));
  }
}
