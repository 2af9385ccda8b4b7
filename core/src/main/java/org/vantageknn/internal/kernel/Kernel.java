package org.vantageknn.internal.kernel;

import java.util.concurrent.atomic.AtomicBoolean;

/**
 * One of the loops in {@link Kernels}, and the implementation of it that is faster at the moment.
 *
 * <p>Vector API code is far slower than plain code until the JIT has optimised it, which takes
 * about a third of a second for each loop. So each loop starts plain. Once it has done enough work
 * to be worth that cost, {@link WarmUp} exercises its SIMD version in the background, and switches
 * to it when it is fast.
 */
@SuppressWarnings("ImmutableEnumChecker") // The state changes only the speed.
public enum Kernel {
  PRODUCTS(1),
  ABSOLUTE(2),
  ROOT(4),
  POWER(40),
  SERIES(8),
  LOGARITHM(12),
  CLAMP(4),
  PRODUCT_BOUNDS(6),
  NEXT_RUN(2),
  KL_TERMS(20);

  /** The work, in multiply-adds, that takes plain code about a tenth of a second. */
  private static final long WORTH_WARMING = 1 << 28;

  private final AtomicBoolean warming = new AtomicBoolean();
  private volatile Kernels current = KernelChoice.INITIAL;

  /** Threads may lose each other's updates, which only delays the warm-up a little. */
  private long valuesUntilWarmUp;

  /** Takes the cost of one value in plain code, in multiply-adds. */
  Kernel(int cost) {
    valuesUntilWarmUp = WORTH_WARMING / cost;
  }

  /** The implementation to use for about so many values. */
  public Kernels get(long values) {
    if (valuesUntilWarmUp > 0) {
      valuesUntilWarmUp -= values;
      if (valuesUntilWarmUp <= 0 && current == KernelChoice.PLAIN && !warming.getAndSet(true)) {
        WarmUp.start(this);
      }
    }
    return current;
  }

  void switchTo(Kernels faster) {
    current = faster;
  }
}
