package org.vantageknn.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KernelChoiceTest {
  @ParameterizedTest
  @CsvSource({
    "17, amd64,   UseAVX,            2,     simd",
    "17, aarch64, UseSVE,            0,     simd",
    "17, aarch64, UseSVE,            1,     -XX:UseSVE=0",
    "17, aarch64, UseSVE,            2,     -XX:UseSVE=0",
    "21, aarch64, UseSVE,            2,     simd",
    "21, amd64,   UseJVMCICompiler,  true,  Graal",
    "17, ppc64le, UseCompiler,       true,  ppc64le",
    "25, amd64,   TieredStopAtLevel, 1,     compiler is off"
  })
  void fallsBackWhereVectorsAreBoxed(int jdk, String arch, String flag, String value, String why) {
    Map<String, String> flags = new HashMap<>(Map.of("TieredStopAtLevel", "4"));
    flags.put(flag, value);
    String obstacle =
        KernelChoice.compilerObstacle(jdk, arch, name -> flags.getOrDefault(name, ""));
    assertThat(obstacle == null ? "simd" : obstacle).contains(why);
  }

  @Test
  void aRealJvmWithOnlyTheQuickCompilerFallsBack() throws Exception {
    Process child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--add-modules=jdk.incubator.vector",
                "-XX:CompilationMode=quick-only",
                "-cp",
                System.getProperty("java.class.path"),
                Describe.class.getName())
            .redirectErrorStream(true)
            .start();
    assertThat(new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
        .contains("plain (the JVM's optimising compiler is off)");
  }

  static final class Describe {
    public static void main(String[] args) {
      System.out.println(KernelChoice.describe());
    }
  }
}
