package io.sigcoeff.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sigcoeff.Samples;
import io.sigcoeff.SignatureKernel;
import io.sigcoeff.internal.backend.Lift;
import io.sigcoeff.internal.backend.Scheme;
import io.sigcoeff.internal.cpu.CpuBackend;
import io.sigcoeff.internal.path.Arena;
import io.sigcoeff.internal.path.Path;
import io.sigcoeff.internal.path.PathPair;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The exact values are those of the kernel to a depth at which no term is left. */
class RoughnessTest {
  private static final int SEGMENTS = 21;
  private static final SignatureKernel EXACT = SignatureKernel.of(Map.of("depth", "17"));

  private static double[][] traced(IntFunction<double[]> point) {
    return IntStream.rangeClosed(0, SEGMENTS).mapToObj(point).toArray(double[][]::new);
  }

  private static final double[][] LINE = traced(i -> new double[] {0.02 * i, 0});

  private static final List<double[][]> SHAPES =
      List.of(
          LINE,
          Samples.walk(new Random(1), SEGMENTS + 1, 2, 0.15),
          Samples.walk(new Random(2), SEGMENTS + 1, 2, 0.05),
          traced(i -> new double[] {0.3 * (i % 2), 0.01 * i}),
          traced(i -> new double[] {0.25 * Math.cos(i), 0.25 * Math.sin(i)}),
          traced(i -> new double[] {i == 9 ? 1.2 : 0, 0.03 * i}),
          traced(i -> new double[] {i < 20 ? 0 : -0.9, 0}),
          traced(i -> new double[] {0.1 * Math.abs(i - 10), 1e6}));

  private static Path path(double[][] points) {
    return new Arena().copyOf(points);
  }

  private static double bound(double[][] x, double[][] y, int degree) {
    return Roughness.error(roughness(path(x)), roughness(path(y)), degree);
  }

  private static Roughness roughness(Path path) {
    return new Roughness(path, new Lengths(path, Lift.LINEAR).ofSegments());
  }

  private static double series(double[][] x, double[][] y, int degree) {
    List<PathPair> pair = List.of(new PathPair(path(x), path(y)));
    return CpuBackend.PORTABLE.corners(pair, Lift.LINEAR, new Scheme.Series(degree, 1, false))[0]
        .value();
  }

  @Test
  void theNormsBoundThoseOfEveryStartAndEnd() {
    for (double[][] shape : SHAPES) {
      double[] first = Stretch.norms(path(shape), false);
      double[] last = Stretch.norms(path(shape), true);
      for (int n : new int[] {1, 2, 7, 8, 12, SEGMENTS}) {
        double[][] start = Arrays.copyOf(shape, n + 1);
        double[][] end = Arrays.copyOfRange(shape, SEGMENTS - n, SEGMENTS + 1);
        assertThat(first[n] / Math.sqrt(EXACT.evaluate(start, start))).isBetween(1 - 1e-14, 30.0);
        assertThat(last[n] / Math.sqrt(EXACT.evaluate(end, end))).isBetween(1 - 1e-14, 30.0);
      }
    }
  }

  @Test
  void noDegreeMissesByMoreThanTheBound() {
    double closest = 0;
    for (int i = 0; i < SHAPES.size(); i++) {
      for (double[][] y : SHAPES.subList(i, SHAPES.size())) {
        double[][] x = SHAPES.get(i);
        double exact = EXACT.evaluate(x, y);
        for (int degree : new int[] {3, 5, 7}) {
          double share = Math.abs(series(x, y, degree) - exact) / bound(x, y, degree);
          assertThat(share).isLessThanOrEqualTo(1);
          closest = Math.max(closest, share);
        }
        assertThat(SignatureKernel.of(Map.of()).evaluate(x, y)).isCloseTo(exact, within(1e-8));
      }
    }
    // Some pair comes near enough for a mistake in the bound to show.
    assertThat(closest).isGreaterThan(0.1);
  }

  @Test
  void walksOfAnyLengthNeedDegreeEightAtMost() {
    for (int points : new int[] {65, 257, 4097}) {
      Random random = new Random(points);
      double[][] x = Samples.walk(random, points, 4, 0.5 / Math.sqrt(points));
      double[][] y = Samples.walk(random, points, 4, 0.5 / Math.sqrt(points));
      assertThat(bound(x, y, 8)).isLessThan(1e-8);
    }
  }

  @Test
  void pathsThatOverflowHaveNoBound() {
    double[][] huge = traced(i -> new double[] {1e200 * i, 0});
    double[][] tiny = traced(i -> new double[] {1e-200 * i, 0});
    assertThat(bound(huge, tiny, 12) <= 1).isFalse();
  }
}
