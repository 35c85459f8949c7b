package io.sigcoeff.internal.cuda;

import static io.sigcoeff.internal.cuda.Workloads.CPU;
import static io.sigcoeff.internal.cuda.Workloads.compare;
import static io.sigcoeff.internal.cuda.Workloads.walk;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sigcoeff.internal.backend.Lift;
import io.sigcoeff.internal.backend.Scheme;
import io.sigcoeff.internal.batch.Outcome;
import io.sigcoeff.internal.cuda.driver.StandIn;
import io.sigcoeff.internal.filter.Grid;
import io.sigcoeff.internal.kernel.Kernel;
import io.sigcoeff.internal.kernel.Kernels;
import io.sigcoeff.internal.path.Path;
import io.sigcoeff.internal.path.PathPair;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Signature kernels, which have the CPU's bits whatever the shape of a launch. */
class KernelsOnGpuTest extends OnGpu {
  private static final Lift RBF = new Lift.Rbf(0.7);

  static Stream<Scheme> schemes() {
    return Stream.of(
            Stream.of(
                    new Grid(0, 0), new Grid(1, 1), new Grid(2, 0), new Grid(1, 3), new Grid(4, 2))
                .<Scheme>map(Scheme.Differences::new),
            Stream.of(3, 5, 7, 8, 9, 10, 12, 14, 19, 40)
                .<Scheme>map(
                    degree -> new Scheme.Series(degree, 1 - degree % 3 / 23.0, degree != 7)),
            Stream.of(0, 1, 5, 9, 16).<Scheme>map(Scheme.ByLevel::new))
        .flatMap(some -> some);
  }

  private PathPair pair(int rows, int columns, int width) {
    return new PathPair(walk(random, rows + 1, width, 2), walk(random, columns + 1, width, 2));
  }

  @ParameterizedTest
  @MethodSource("schemes")
  void pairsOfAnyShapeHaveTheBitsOfTheCpu(Scheme scheme) {
    for (Lift lift : List.of(Lift.LINEAR, RBF)) {
      List<PathPair> pairs =
          new ArrayList<>(List.of(pair(0, 3, 1), pair(1, 1, 2), pair(19, 1, 3), pair(2, 17, 1)));
      for (int i = 0; i < 12; i++) {
        pairs.add(pair(random.nextInt(12), random.nextInt(12), 1 + random.nextInt(5)));
      }
      compare(backend, pairs, lift, scheme);
    }
  }

  @ParameterizedTest
  @CsvSource({"31, 33, 1", "32, 127, 2", "129, 128, 1", "3000, 2, 2", "2, 3000, 1", "3, 2, 3001"})
  void aGridMayBeOfAnySize(int rows, int columns, int width) {
    List<PathPair> pair = List.of(pair(rows, columns, width));
    compare(backend, new Grid(0, 1), pair);
    compare(backend, pair, RBF, new Scheme.Series(3, 1, true));
  }

  @Test
  void aLoneLargeGridSpreadsOverThreadBlocks() {
    List<PathPair> large = List.of(pair(260, 1100, 2));
    compare(backend, large, Lift.LINEAR, new Scheme.Series(3, 1, true));
    assertThat(session.launches()).as("a launch for each wave of three by two tiles").isEqualTo(4);
    compare(
        backend,
        List.of(pair(70, 520, 1), pair(150, 69, 3)),
        RBF,
        new Scheme.Differences(new Grid(3, 3)));
    compare(backend, List.of(pair(33, 129, 2), pair(40, 17, 1)), RBF, new Scheme.ByLevel(9));
  }

  /** A small team takes many rows, one after another. */
  @Test
  void manyPairsTakeOneLaunch() {
    List<PathPair> pairs =
        Stream.generate(() -> pair(15 + random.nextInt(12), 5 + random.nextInt(12), 3))
            .limit(300)
            .toList();
    compare(backend, pairs, RBF, new Scheme.Series(5, 1, true));
    assertThat(session.launches()).isOne();
  }

  @Test
  void aSmallGpuTakesFewerPairsAtATime() {
    StandIn.assume();
    StandIn.inject("memory", 20_000);
    Path x = walk(random, 20, 2, 1);
    List<PathPair> pairs =
        Stream.generate(() -> new PathPair(x, walk(random, 20, 2, 1))).limit(60).toList();
    compare(backend, pairs, Lift.LINEAR, new Scheme.Series(5, 1, false));
    assertThat(StandIn.count("refusals")).isPositive();
  }

  private static Kernels byTolerance(double tolerance, Lift lift) {
    return new Kernels(new Kernels.Settings(new Kernel.Accurate(tolerance), lift, false));
  }

  private Kernels.PathList sample(int paths, int points, int width, double size) {
    return new Kernels.PathList(
        "xs", Stream.generate(() -> walk(random, points, width, size)).limit(paths).toList());
  }

  /** Two lines whose increments have the product z have the kernel Σ z^n / n!². */
  @ParameterizedTest
  @ValueSource(doubles = {0.01, 1, 20, 300})
  void theToleranceIsMet(double z) {
    double exact = 0;
    double term = 1;
    for (int n = 1; n < 200; n++) {
      exact += term;
      term *= z / n / n;
    }
    Path x = new Path(new double[] {0, 0.25, 0.5, 1}, 0, 4, 1);
    Path y = new Path(new double[] {0, z / 8, z}, 0, 3, 1);
    Outcome kernel =
        byTolerance(1e-10, Lift.LINEAR).ofPairs(List.of(new PathPair(x, y)), backend).get(0);
    assertThat(kernel.values()[0]).isCloseTo(exact, withinPercentage(100 * 1e-10));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 6})
  void matricesAndTheMmdHaveTheBitsOfTheCpu(double size) {
    Kernels.PathList xs = sample(3, 7, 2, size);
    Kernels.PathList ys = sample(4, 5, 2, size);
    for (Lift lift : List.of(Lift.LINEAR, RBF)) {
      Kernels kernels = byTolerance(1e-8, lift);
      assertThat(kernels.gram(xs, ys, backend)).isEqualTo(kernels.gram(xs, ys, CPU));
      assertThat(kernels.mmd(xs, ys, backend)).isEqualTo(kernels.mmd(xs, ys, CPU));
    }
  }

  @Test
  void aMatrixOfManyColumnsHasEachKernelInItsPlace() {
    Kernels.PathList xs = sample(2, 3, 2, 1);
    Kernels.PathList ys = sample(300, 2, 2, 1);
    Kernels kernels = byTolerance(1e-8, Lift.LINEAR);
    List<PathPair> pairs =
        xs.paths().stream().flatMap(x -> ys.paths().stream().map(y -> new PathPair(x, y))).toList();
    assertThat(kernels.gram(xs, ys, backend))
        .isEqualTo(kernels.ofPairs(pairs, CPU).stream().mapToDouble(k -> k.values()[0]).toArray());
  }

  @Test
  void anOverflowIsRefusedAsOnTheCpu() {
    Kernels.PathList huge = sample(2, 9, 2, 1e40);
    Kernels kernels =
        new Kernels(new Kernels.Settings(new Kernel.OnGrid(new Grid(1, 1)), Lift.LINEAR, false));
    assertThatThrownBy(() -> kernels.gram(huge, huge, backend))
        .hasMessageStartingWith(
            "for path 1 of xs and path 1 of xs, the signature kernel overflows");
  }

  @Test
  void aMatrixIsOneLaunchAndEachPathIsSentOnce() {
    StandIn.assume();
    byTolerance(1e-8, Lift.LINEAR)
        .gram(sample(20, 5, 100, 0.01), sample(20, 5, 100, 0.01), backend);
    assertThat(StandIn.count("cuLaunchKernel")).isOne();
    long pathsAndPairs = 40 * 4 * 100 * Double.BYTES + 400 * PairTable.RECORD_BYTES;
    assertThat(StandIn.count("bytes to the device")).isBetween(pathsAndPairs, pathsAndPairs + 200);
  }
}
