package io.sigcoeff.benchmarks.figures;

import io.sigcoeff.Coefficients;
import io.sigcoeff.Filter;
import io.sigcoeff.benchmarks.figures.Figures.Point;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Time for one coefficient by its depth, on one thread. */
final class Timings {
  private static final String TIME = "milliseconds per path";
  private static final Duration SPELL = Duration.ofSeconds(1);
  private static final int PATHS = 16;
  private static final int SEGMENTS = 10_000;
  private static final int DEEPEST_LITERAL = 10;

  private Timings() {}

  /** The paper's figure, at M = 1 and dyadic order 1. */
  static Stream<Point> paper() {
    String filter = "scaling_depth=1 dyadic_order=1";
    Stream.Builder<Point> points = Stream.builder();
    for (int depth : new int[] {2, 4, 6, 8, 10, 14, 20, 30}) {
      Experiment experiment = new Experiment(depth, PATHS, SEGMENTS);
      if (depth <= DEEPEST_LITERAL) {
        Filter literal = Filter.of(experiment.word, Experiment.options(filter));
        points.add(
            new Point(TIME, "literal", depth, fastest(() -> literal.sum(experiment.paths[0]))));
      }
      points.add(new Point(TIME, "factorised", depth, time(experiment, "preset=paper " + filter)));
      points.add(new Point(TIME, "chen", depth, time(experiment, "method=chen")));
    }
    return points.build();
  }

  /** What fewer levels of extrapolation at step 0 save in time and cost in accuracy. */
  static Stream<Point> stepZero() {
    Stream.Builder<Point> points = Stream.builder();
    for (int depth : new int[] {4, 8, 12, 20, 30}) {
      Experiment experiment = new Experiment(depth, PATHS, SEGMENTS);
      points.add(new Point(TIME, "chen", depth, time(experiment, "method=chen")));
      for (String levels : List.of("0", "1", "2", "3", "automatic")) {
        String curve = "extrapolation=" + levels;
        String options = "method=kernel " + curve;
        points.add(new Point(TIME, curve, depth, time(experiment, options)));
        points.add(
            new Point(
                "scaled error", curve, depth, experiment.scaledError(experiment.values(options))));
      }
    }
    return points.build();
  }

  private static double time(Experiment experiment, String options) {
    Map<String, String> parsed = Experiment.options(options);
    Coefficients word = Coefficients.of(experiment.word, parsed);
    return fastest(() -> word.evaluateAll(experiment.paths)) / PATHS;
  }

  /** Runs a figure's sweep twice, and keeps the second, by when the JIT has compiled its code. */
  static Stream<Point> warmed(Supplier<Stream<Point>> sweep) {
    sweep.get().close();
    return sweep.get();
  }

  /** The fastest of the calls in a spell. */
  private static double fastest(Runnable call) {
    long best = Long.MAX_VALUE;
    long end = System.nanoTime() + SPELL.toNanos();
    for (long start = System.nanoTime(); start < end; start = System.nanoTime()) {
      call.run();
      best = Math.min(best, System.nanoTime() - start);
    }
    return best / 1e6;
  }
}
