package org.vantageknn.internal.kernel;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import org.jspecify.annotations.Nullable;

/** Chooses SIMD or plain kernels, once a process, and says why. */
public final class KernelChoice {
  private static final @Nullable String OBSTACLE = obstacle();

  /** A constant, so that the JIT binds calls to the one implementation. */
  public static final Kernels KERNELS = OBSTACLE == null ? simd() : plain();

  private KernelChoice() {}

  /** For example "simd (512-bit)", or "plain" with the reason. */
  public static String describe() {
    return OBSTACLE == null
        ? "simd (" + VectorKernels.bits() + "-bit)"
        : "plain (" + OBSTACLE + ")";
  }

  public static Kernels plain() {
    return new PlainKernels();
  }

  private static Kernels simd() {
    return new VectorKernels();
  }

  private static @Nullable String obstacle() {
    if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
      return "the JVM was started without --add-modules jdk.incubator.vector";
    }
    if (!flagIs("UseFMA", "true")) {
      return "the JVM reports no hardware fused multiply-add";
    }
    boolean optimising = flagIs("TieredStopAtLevel", "4") || flagIs("TieredCompilation", "false");
    if (!optimising || flagIs("UseCompiler", "false")) {
      return "the JVM's optimising compiler is off";
    }
    try {
      return VectorKernels.bits() < 128 ? "the processor has no 128-bit vectors" : null;
    } catch (LinkageError e) {
      return "this JVM's Vector API does not link: " + e;
    }
  }

  /** Whether a HotSpot flag has the given value; false where it cannot be read. */
  static boolean flagIs(String name, String value) {
    try {
      HotSpotDiagnosticMXBean bean =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      return bean != null && bean.getVMOption(name).getValue().equals(value);
    } catch (IllegalArgumentException | LinkageError e) {
      return false;
    }
  }
}
