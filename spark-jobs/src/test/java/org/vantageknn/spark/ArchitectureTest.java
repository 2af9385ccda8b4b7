package org.vantageknn.spark;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import org.junit.jupiter.api.Test;
import org.vantageknn.spark.internal.write.ModelFolder;

class ArchitectureTest {
  private static final JavaClasses JOBS = new ClassFileImporter().importPath("target/classes");

  private static final String[] SHELLS = {
    "org.vantageknn.spark.cli", "org.vantageknn.spark.ml", "org.vantageknn.spark.sql.."
  };

  /** The main class of release 1.0.0, which must keep its name and can only call the new one. */
  private static final String FORWARDER = "org.vantageknn.spark.internal.cli.Main";

  @Test
  void noPackagesFormACycle() {
    slices().matching("org.vantageknn.(**)").should().beFreeOfCycles().check(JOBS);
  }

  /** How a model is overwritten is no promise to users, so it stays out of the API. */
  @Test
  void theShellsSeeOnlyThePublicApi() {
    noClasses()
        .that()
        .resideInAnyPackage(SHELLS)
        .should()
        .dependOnClassesThat(
            resideInAPackage("org.vantageknn..internal..")
                .and(resideOutsideOfPackage(SHELLS[2]))
                .and(not(equivalentTo(ModelFolder.class))))
        .check(JOBS);
  }

  @Test
  void theJobsSeeNeitherTheApiNorAShell() {
    noClasses()
        .that()
        .resideInAPackage("..internal..")
        .and()
        .resideOutsideOfPackage(SHELLS[2])
        .and()
        .doNotHaveFullyQualifiedName(FORWARDER)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.vantageknn.spark", SHELLS[0], SHELLS[1], SHELLS[2])
        .check(JOBS);
  }

  @Test
  void theCommandLineMakesOnlyItsMainClassPublic() {
    noClasses()
        .that()
        .resideInAPackage(SHELLS[0])
        .and()
        .doNotHaveSimpleName("Main")
        .should()
        .bePublic()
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

  /**
   * These differ between Scala 2.12 and 2.13, and one jar runs on both. NEAREST BY is 2.13's alone,
   * and BinaryFunction keeps to what the two share.
   */
  @Test
  void nothingCallsScalasCollections() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..sql.internal.nearest")
        .and()
        .doNotHaveSimpleName("BinaryFunction")
        .should()
        .accessClassesThat()
        .resideInAPackage("scala.collection..")
        .check(JOBS);
  }
}
