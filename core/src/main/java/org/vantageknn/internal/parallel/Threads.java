package org.vantageknn.internal.parallel;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.vantageknn.VantageException;

/**
 * Runs the independent pieces of one call on threads that end with it. The pieces must not affect
 * one another, so the result does not depend on the number of threads.
 *
 * @param count the most threads to use; see {@link #CALLER} for 0
 */
public record Threads(int count) {
  /** Runs everything on the calling thread, and ignores interrupts. */
  public static final Threads CALLER = new Threads(0);

  /** A piece of work on the items {@code from} up to {@code to}. */
  public interface RangeWork {
    void run(int from, int to);
  }

  /** The number of threads that a user asked for, which must be positive. */
  public static Threads of(int count) {
    if (count < 1) {
      throw new VantageException("`threads` must be at least 1, not " + count);
    }
    return new Threads(count);
  }

  /**
   * Works through {@code items} items in pieces of {@code pieceSize}. If several pieces fail, the
   * error of the first is thrown.
   *
   * @throws CancellationException if the calling thread is interrupted. It stays interrupted, and
   *     the pieces that have not begun are dropped.
   */
  public void run(int items, int pieceSize, RangeWork work) {
    List<Runnable> pieces = new ArrayList<>();
    for (long start = 0; start < items; start += pieceSize) {
      int from = (int) start;
      int to = (int) Math.min(items, start + pieceSize);
      pieces.add(() -> work.run(from, to));
    }
    if (Math.min(pieces.size(), count) > 1) {
      runInPool(pieces);
      return;
    }
    for (Runnable piece : pieces) {
      if (count > 0 && Thread.currentThread().isInterrupted()) {
        throw interrupted();
      }
      piece.run();
    }
  }

  /** The same, in pieces of about a million values when each item has {@code width} of them. */
  public void runOverValues(int items, int width, RangeWork work) {
    run(items, Math.max(1, (1 << 20) / Math.max(8, width)), work);
  }

  private void runInPool(List<Runnable> pieces) {
    ExecutorService pool =
        Executors.newFixedThreadPool(Math.min(pieces.size(), count), Threads::daemon);
    try {
      List<Future<?>> results = new ArrayList<>();
      for (Runnable piece : pieces) {
        results.add(pool.submit(piece));
      }
      for (Future<?> result : results) {
        result.get();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw interrupted();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } finally {
      stop(pool);
    }
  }

  /** Waits for the pieces that have begun, since they may be reading the caller's data. */
  private static void stop(ExecutorService pool) {
    pool.shutdownNow();
    boolean interrupted = false;
    while (!pool.isTerminated()) {
      try {
        pool.awaitTermination(1, TimeUnit.DAYS);
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "vantage-worker");
    thread.setDaemon(true);
    return thread;
  }

  private static CancellationException interrupted() {
    return new CancellationException("the work was interrupted");
  }
}
