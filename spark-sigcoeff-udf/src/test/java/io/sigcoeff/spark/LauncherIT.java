package io.sigcoeff.spark;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigcoeff.spark.Processes.Run;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.package$;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The launcher and the finished jar, each in a process of its own. */
class LauncherIT {
  private static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
  private static final String LAUNCHER = ROOT.resolve("sigcoeff").toString();
  private static final List<String> JOB =
      List.of(
          "features",
          "--input",
          ROOT.resolve("examples/ticks.csv").toString(),
          "--id",
          "symbol",
          "--time",
          "time",
          "--words",
          "area = 0.5*(price,volume) - 0.5*(volume,price)");

  @TempDir Path elsewhere;

  private Run run(List<String> program, List<String> args)
      throws IOException, InterruptedException {
    return Processes.run(elsewhere, program, args);
  }

  /** Each series is a closed 12-gon, whose area the shoelace formula gives. */
  private static void assertAreas(Run run) {
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(run.err()).doesNotContain("portable loops", "row by row");
    assertThat(run.out().stream().map(line -> line.split(",", -1)[0]))
        .containsExactly("symbol", "LAGS", "LEADS", "STEP");
    double[] areas =
        run.out().stream()
            .skip(1)
            .mapToDouble(line -> Double.parseDouble(line.split(",", -1)[1]))
            .toArray();
    assertThat(areas).containsExactly(523.5, -523.5, 0);
  }

  @Test
  @Tag("launcher")
  void theLauncherWorksFromAnyFolderAndLeavesNothingThere() throws Exception {
    assertAreas(run(List.of("env", "-u", "SIGCOEFF_JAVA_OPTS", LAUNCHER), JOB));
    assertThat(elsewhere.toFile().list()).containsExactlyInAnyOrder("out", "err");
  }

  @Test
  @Tag("launcher")
  @Tag("slow")
  void sqlLeavesAWarehouseOnlyIfItMakesATable() throws Exception {
    assertThat(run(List.of(LAUNCHER), List.of("sql", "SHOW TABLES")).status()).isZero();
    assertThat(elsewhere.resolve("spark-warehouse")).doesNotExist();
    run(List.of(LAUNCHER), List.of("sql", "CREATE TABLE t USING csv AS SELECT 1"));
    assertThat(elsewhere.resolve("spark-warehouse/t")).isNotEmptyDirectory();
  }

  @Test
  @Tag("launcher")
  @Tag("slow")
  void badDataIsAShortMessageAndStatusTwo() throws Exception {
    Run run =
        run(
            List.of(LAUNCHER),
            List.of("sql", "SELECT sig_coeff(array(1, NULL), '1') FROM range(2)"));
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.out()).isEmpty();
    assertThat(run.err().lines().filter(line -> !line.startsWith("WARNING: ")))
        .containsExactly(
            "sigcoeff: point 2, channel 1 is NULL; set the option missing to drop, interpolate or"
                + " previous");
  }

  @Test
  void theJarRunsUnderSparkSubmit() throws Exception {
    List<String> submit = new ArrayList<>(Processes.sparkSubmit("local[2]"));
    // Spark 4 turns the Vector API on by itself. Users of 3.5 are told to.
    if (package$.MODULE$.SPARK_VERSION().startsWith("3.")) {
      submit.add("--driver-java-options=--add-modules=jdk.incubator.vector");
    }
    submit.add(Processes.JAR);
    assertAreas(run(submit, JOB));
  }

  @Test
  @Tag("launcher")
  void theLauncherNamesTheJarOfTheBuild() throws Exception {
    assertThat(Path.of(run(List.of(LAUNCHER), List.of("jar")).out().get(0)))
        .isEqualTo(Path.of(Processes.JAR).toRealPath());
  }
}
