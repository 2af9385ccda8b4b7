package org.vantageknn.spark;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses JOBS = new ClassFileImporter().importPath("target/classes");

  @Test
  void importsRunOneWay() {
    slices().matching("org.vantageknn.spark.internal.(**)").should().beFreeOfCycles().check(JOBS);
    noClasses()
        .that()
        .resideInAPackage("..internal..")
        .and()
        .resideOutsideOfPackage("..cli")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.vantageknn.spark", "org.vantageknn.spark.ml")
        .check(JOBS);
  }

  @Test
  void onlyThePipelineStagesNeedMllib() {
    noClasses()
        .that()
        .resideOutsideOfPackage("org.vantageknn.spark.ml")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.spark.ml..", "org.apache.spark.mllib..")
        .check(JOBS);
  }

  /** These differ between Scala 2.12 and 2.13, and one jar runs on both. */
  @Test
  void nothingCallsScalasCollections() {
    noClasses().should().accessClassesThat().resideInAPackage("scala.collection..").check(JOBS);
  }

  @Test
  void theMainCommandsUseOnlyThePublicApi() {
    noClasses()
        .that()
        .haveNameMatching(".*\\.(Knn|Build|Query|Append)Command")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "..internal.build", "..internal.query", "..internal.store", "..internal.read..")
        .check(JOBS);
  }
}
