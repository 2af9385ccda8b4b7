package org.vantageknn.internal.kernel;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Finds out whether this process can use the SIMD kernels, and says why not. Where the JIT cannot
 * compile a vector operation it boxes each vector on the heap, which is far slower than plain code.
 */
public final class KernelChoice {
  /**
   * Set by tests, to use SIMD from the first call on. It is the vectors' width, which the JVM
   * emulates if the processor lacks it, or 0 for the processor's own. Otherwise it is −1.
   */
  static final int FORCED_BITS = Integer.getInteger("vantage.test.vectorBits", -1);

  public static final Kernels PLAIN = new PlainKernels();

  /** What every {@link Kernel} starts with. */
  static final Kernels INITIAL =
      FORCED_BITS < 0 ? PLAIN : Objects.requireNonNullElse(simd(), PLAIN);

  private KernelChoice() {}

  /** Reading the JVM's flags takes a tenth of a second, so it waits until someone asks. */
  private static final class Probe {
    static final @Nullable String OBSTACLE = obstacle();
    static final @Nullable Kernels SIMD = OBSTACLE == null ? VectorKernels.create() : null;
  }

  /** The SIMD kernels, or null if this process cannot use them. */
  public static @Nullable Kernels simd() {
    return Probe.SIMD;
  }

  /** For example "simd (512-bit)", or "plain" with the reason. */
  public static String describe() {
    return Probe.OBSTACLE == null
        ? "simd (" + VectorKernels.bits() + "-bit)"
        : "plain (" + Probe.OBSTACLE + ")";
  }

  private static @Nullable String obstacle() {
    if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
      return "the JVM was started without --add-modules jdk.incubator.vector";
    }
    String obstacle =
        compilerObstacle(
            Runtime.version().feature(), System.getProperty("os.arch", ""), KernelChoice::flag);
    if (obstacle != null && FORCED_BITS <= 0) {
      return obstacle;
    }
    try {
      return VectorKernels.bits() < 128 ? "the processor has no 128-bit vectors" : null;
    } catch (LinkageError e) {
      return "this JVM's Vector API does not link: " + e;
    }
  }

  /** Why a JVM with these HotSpot flags would box the kernels' vectors, or null if it would not. */
  static @Nullable String compilerObstacle(int jdk, String arch, UnaryOperator<String> flags) {
    boolean reachesC2 =
        flags.apply("TieredStopAtLevel").equals("4")
            || flags.apply("TieredCompilation").equals("false");
    if (!reachesC2
        || flags.apply("UseCompiler").equals("false")
        || flags.apply("CompilationMode").equals("quick-only")) {
      return "the JVM's optimising compiler is off";
    }
    if (flags.apply("UseJVMCICompiler").equals("true")) {
      return "the JVM compiles with Graal, which may box vectors;"
          + " -XX:-UseJVMCICompiler turns SIMD on";
    }
    if (!Set.of("amd64", "x86_64", "aarch64").contains(arch)) {
      return "the JVM is not known to compile vector comparisons on " + arch;
    }
    // Comparisons and blends came to SVE in JDK 18 (JDK-8267356). Before, SVE also displaces NEON.
    if (jdk < 18 && flags.apply("UseSVE").matches("[1-9]")) {
      return "JDK 17 boxes vectors on ARM with SVE; -XX:UseSVE=0 or a later JDK turns SIMD on";
    }
    return null;
  }

  /** A HotSpot flag's value, or "" where it cannot be read. */
  static String flag(String name) {
    try {
      HotSpotDiagnosticMXBean bean =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      return bean == null ? "" : bean.getVMOption(name).getValue();
    } catch (IllegalArgumentException | LinkageError e) {
      return "";
    }
  }
}
