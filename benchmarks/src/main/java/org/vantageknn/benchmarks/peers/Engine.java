package org.vantageknn.benchmarks.peers;

import java.io.IOException;
import java.util.List;

/** A search library, loaded with the data and the queries of one run. */
interface Engine {
  /** Neighbours a query. */
  int K = 10;

  /** Answers the whole batch of queries. This alone is timed. */
  void search();

  /** The row positions that the last search found, one array a query. */
  List<int[]> answers();

  /** Carries out an order of the engine's own, and returns a reply of one line. */
  String obey(String order, String argument) throws IOException;
}
