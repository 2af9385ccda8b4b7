package org.vantageknn.internal.tune;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/** Runs independent pieces of tuning: in this thread, or as the tasks of a Spark job. */
public interface Workers {
  /** One piece after another. */
  Workers SEQUENTIAL =
      new Workers() {
        @Override
        public <T extends Serializable> List<T> run(int pieces, Piece<T> work) {
          return IntStream.range(0, pieces).mapToObj(work::run).toList();
        }
      };

  /** The results of pieces 0 up to {@code pieces}, in order. */
  <T extends Serializable> List<T> run(int pieces, Piece<T> work);

  /** Work that can be sent to another process. */
  interface Piece<T> extends Serializable {
    T run(int piece);
  }
}
