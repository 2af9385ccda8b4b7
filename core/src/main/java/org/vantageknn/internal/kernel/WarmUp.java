package org.vantageknn.internal.kernel;

import java.util.concurrent.locks.LockSupport;

/**
 * Runs a SIMD loop on made-up data until the JIT has made it faster than the plain one.
 *
 * <p>The JIT optimises a method after some thousands of calls. Until then each real call is very
 * slow, so most calls here have no data and return at once. The few real ones must take every
 * branch of the loop: the JIT leaves out the branches that it has not seen, and falls back to slow
 * code when a search takes one.
 */
final class WarmUp implements Runnable {
  private static final int BINS = 12;
  private static final int REAL_CALLS = 48;
  private static final int EMPTY_CALLS = 4000;

  /**
   * These first rounds make only real calls, so that the JIT profiles the Vector API's own code.
   */
  private static final int REAL_ROUNDS = 8;

  private static final long[] SOME_ROWS = {-1L, 0xFFFF};
  private static final long PAUSE_NANOS = 10_000_000;

  /** If the loop is still slow after this many rounds, this JVM cannot compile it. */
  private static final int MOST_ROUNDS = 2000;

  private final Kernel kernel;
  private final float[] values = new float[(BINS + 1) * Tile.ROWS];
  private final Tile tile = new Tile(values);
  private final Columns columns = new Columns();
  private final int[] pairs = new int[2 * BINS];
  private final float[] sums = new float[BINS * Tile.ROWS];
  private final double[][] rows = {{}, new double[4 * BINS + 1], new double[4 * BINS + 1]};
  private final double[] terms = new double[3 * rows[1].length];

  /** One for each number of square roots. */
  private final Term[] powers = new Term[3];

  WarmUp(Kernel kernel) {
    this.kernel = kernel;
    for (int i = 0; i < values.length; i++) {
      values[i] = 1 + i % 13;
    }
    for (int j = 0; j < BINS; j++) {
      columns.add(j, 1 + j % 5);
      pairs[2 * j] = 2 * Kernels.FANOUT * j;
      pairs[2 * j + 1] = j;
    }
    for (int j = 0; j < rows[1].length; j++) {
      rows[1][j] = values[j];
      rows[2][j] = values[j + 5];
    }
    for (int i = 0; i < powers.length; i++) {
      powers[i] = new Term(kernel, 0.5f / (1 << i), 1, 1, 1, 1);
    }
  }

  static void start(Kernel kernel) {
    Thread thread = new Thread(new WarmUp(kernel), "vantage-warm-up");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void run() {
    Kernels simd = KernelChoice.simd();
    long plainNanos = Long.MAX_VALUE;
    for (int round = 0; simd != null && round < MOST_ROUNDS; round++) {
      plainNanos = Math.min(plainNanos, timeRealCalls(KernelChoice.PLAIN));
      if (timeRealCalls(simd) < plainNanos && round > 1) {
        kernel.switchTo(simd);
        return;
      }
      for (int call = 0; call < EMPTY_CALLS && round >= REAL_ROUNDS; call++) {
        call(simd, 0, 0);
      }
      LockSupport.parkNanos(PAUSE_NANOS);
    }
  }

  private long timeRealCalls(Kernels kernels) {
    long start = System.nanoTime();
    for (int call = 1; call <= REAL_CALLS; call++) {
      call(kernels, 1 + call % (BINS - 1), call % 2 == 0 ? -1 : Float.MAX_VALUE);
    }
    return System.nanoTime() - start;
  }

  private void call(Kernels kernels, int bins, float limit) {
    tile.moveTo(0, Tile.ROWS, bins == 0 ? 0 : Tile.ROWS);
    switch (kernel) {
      case PRODUCTS -> kernels.products(tile, columns, 0, bins, 0, values, 0, limit, sums);
      case CLAMP -> kernels.clamp(values, columns, 0, bins, sums);
      case PRODUCT_BOUNDS -> kernels.productBounds(values, pairs, 0, 2 * bins, values, sums);
      case NEXT_RUN -> kernels.nextRun(sums, 0, bins * Tile.ROWS, limit);
      case KL_TERMS -> kernels.klTerms(rows[bins == 0 ? 0 : 1], rows[2], terms);
      default ->
          kernels.terms(
              powers[bins % 3],
              tile,
              bins == 0 ? 0 : SOME_ROWS[bins % 2],
              columns,
              0,
              1 + bins,
              sums);
    }
  }
}
