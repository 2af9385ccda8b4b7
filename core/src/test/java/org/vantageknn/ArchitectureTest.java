package org.vantageknn;

import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
  private static final JavaClasses CORE = new ClassFileImporter().importPath("target/classes");

  @Test
  void noPackagesFormACycleThePublicOneIncluded() {
    slices().matching("org.(**)").should().beFreeOfCycles().check(CORE);
  }

  @Test
  void coreUsesOnlyTheJdkAndJacksonAndSoNoSparkOrHadoop() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..folder")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("com.fasterxml..")
        .check(CORE);
    classes()
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            "org.vantageknn..",
            "java..",
            "jdk.incubator.vector",
            "com.sun.management",
            "com.fasterxml.jackson..",
            "org.jspecify..")
        .check(CORE);
  }

  /** Each part may use only the listed ones, so that it can be replaced without the rest. */
  @ParameterizedTest
  @CsvSource({
    "rows, parallel",
    "collect, rows spi distance",
    "scan, parallel kernel rows distance collect",
    "bound, parallel kernel rows distance scan",
    "sparse, parallel kernel rows distance collect scan",
    "walk, kernel rows scan bound sparse collect prune tree spi distance.DistanceSpec distance.RowDistance"
  })
  void thePartsOfASearchStayApart(String part, String allowed) {
    String others =
        "org.vantageknn.internal.(?!(%s|%s)\\b).*".formatted(part, allowed.replace(' ', '|'));
    noClasses()
        .that()
        .resideInAPackage("..internal." + part)
        .should()
        .dependOnClassesThat(nameMatching(others))
        .check(CORE);
  }

  /** The JIT compiles these only where the JDK ships a maths library for that very width. */
  @Test
  void noKernelUsesAVectorOperationThatSomeProcessorsBox() {
    String names = "(?i)pow|exp|expm1|log|log1p|log10|cbrt|hypot|a?(sin|cos|tan)[h2]?";
    assertThat(CORE.stream().flatMap(type -> type.getAccessesFromSelf().stream()))
        .filteredOn(access -> access.getTargetOwner().getName().startsWith("jdk.incubator"))
        .isNotEmpty()
        .noneMatch(access -> access.getName().matches(names));
  }

  @Test
  void onlyTheKernelsUseTheVectorApi() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..kernel")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("jdk.incubator..")
        .check(CORE);
  }
}
