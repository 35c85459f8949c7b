package io.sigcoeff.internal.cuda;

import static io.sigcoeff.internal.cuda.Workloads.CHEN;
import static io.sigcoeff.internal.cuda.Workloads.block;
import static io.sigcoeff.internal.cuda.Workloads.compare;
import static io.sigcoeff.internal.cuda.Workloads.paths;
import static io.sigcoeff.internal.cuda.Workloads.plan;
import static io.sigcoeff.internal.cuda.Workloads.rising;
import static io.sigcoeff.internal.cuda.Workloads.word;
import static io.sigcoeff.internal.plan.PlanBuilder.Blocks.STRIPS;
import static io.sigcoeff.internal.plan.PlanBuilder.Blocks.SUMS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigcoeff.internal.backend.Lift;
import io.sigcoeff.internal.backend.Marks;
import io.sigcoeff.internal.backend.Pass;
import io.sigcoeff.internal.backend.Recurrence;
import io.sigcoeff.internal.backend.Scheme;
import io.sigcoeff.internal.column.Columns;
import io.sigcoeff.internal.column.OutputColumn;
import io.sigcoeff.internal.cuda.driver.Entry;
import io.sigcoeff.internal.cuda.driver.Session;
import io.sigcoeff.internal.cuda.driver.StandIn;
import io.sigcoeff.internal.filter.Grid;
import io.sigcoeff.internal.path.PathPair;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Records the host's own launches, at sizes around the limits, and replays them under a sanitizer.
 */
@EnabledIfSystemProperty(named = "gpu.tools", matches = "true", disabledReason = ".ci/gpu runs it")
class SanitizerTest extends OnGpu {
  @ParameterizedTest
  @CsvSource({"address, short-shared, heap-buffer-overflow", "thread, no-barriers, data race"})
  void theKernelsAreCleanAndAPlantedFaultIsNot(
      String sanitizer, String fault, String report, @TempDir Path folder) throws Exception {
    StandIn.assume();
    String recording = folder.resolve("launches").toString();
    StandIn.record(recording);
    launchEverything();

    String checks = "-fsanitize=" + (sanitizer.equals("address") ? "address,undefined" : sanitizer);
    String replay =
        StandIn.build(
                "replay-" + sanitizer, "replay.cpp", "-g", checks, "-fno-sanitize-recover=all")
            .toString();
    Process clean = start(replay, recording);
    String output = new String(clean.getInputStream().readAllBytes(), UTF_8);
    assertThat(clean.waitFor()).as("%s", output).isZero();
    assertThat(output.lines())
        .hasSize((int) StandIn.count("cuLaunchKernel"))
        .containsAll(Arrays.stream(Entry.values()).map(Entry::symbol).toList());

    Process faulty = start(replay, recording, fault);
    assertThat(new String(faulty.getInputStream().readAllBytes(), UTF_8)).contains(report);
    assertThat(faulty.waitFor()).isNotZero();
  }

  private static Process start(String... command) throws Exception {
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().put("TSAN_OPTIONS", "halt_on_error=1");
    return builder.start();
  }

  private void launchEverything() {
    for (int rows : new int[] {33, 31, 32, 1, 127, 128, 129}) {
      fresh(() -> compare(backend, word(random, 3, 3), CHEN, paths(random, rows, 13, 3)));
    }
    for (int depth : new int[] {0, 1, 8, 12, 13, 23, 24, 47, 48, 64}) {
      Recurrence trapezoid = new Recurrence.Trapezoid(1);
      fresh(() -> compare(backend, word(random, depth, 2), trapezoid, paths(random, 3, 4, 2)));
    }
    for (int depth : new int[] {8, 12}) {
      fresh(() -> compare(backend, word(random, depth, 2), CHEN, paths(random, 3, 4, 2)));
    }
    fresh(() -> compare(backend, block(SUMS, 8), CHEN, paths(random, 33, 3, 8)));
    List<Pass> two =
        List.of(new Pass(plan(random, SUMS, 20, 4, 3), CHEN), new Pass(word(random, 5, 3), CHEN));
    fresh(() -> compare(backend, two, paths(random, 5, 34, 4), new Marks.Every(2)));
    fresh(
        () ->
            compare(
                backend,
                word(random, 3, 1),
                CHEN,
                List.of(rising(random, 2050, 1), rising(random, 2049, 1))));

    for (int filterOrder : new int[] {0, 2, 7}) {
      List<Pass> strips =
          List.of(
              new Pass(
                  plan(random, STRIPS, 3, 2, 3), new Recurrence.Strips(1, filterOrder, 0, 0.01)));
      int rows = filterOrder == 7 ? 2 : 33;
      fresh(() -> compare(backend, strips, paths(random, rows, 5, 3), new Marks.Thinning()));
    }
    Recurrence strips = new Recurrence.Strips(0, 2, 0.01, 0);
    fresh(() -> compare(backend, block(STRIPS, 9), strips, paths(random, 2, 3, 9)));

    for (int[] size : new int[][] {{31, 5}, {32, 33}, {65, 1}, {0, 3}, {33, 520}}) {
      PathPair pair = new PathPair(rising(random, size[0] + 1, 2), rising(random, size[1] + 1, 2));
      PathPair small = new PathPair(rising(random, 3, 1), rising(random, 2, 1));
      fresh(() -> compare(backend, new Grid(0, 0), List.of(pair, small)));
    }
    // The smallest grids that are cut into parts.
    PathPair cut = new PathPair(rising(random, 130, 1), rising(random, 513, 1));
    fresh(() -> compare(backend, new Grid(1, 3), List.of(cut)));
    PathPair narrow = new PathPair(rising(random, 18, 1), rising(random, 129, 1));
    fresh(() -> compare(backend, List.of(narrow), Lift.LINEAR, new Scheme.ByLevel(9)));
    for (int degree : new int[] {3, 5, 7, 8, 9, 10, 12, 14, 19}) {
      List<PathPair> pairs =
          paths(random, 9, 20, 3).stream()
              .map(x -> new PathPair(x, rising(random, 2 + random.nextInt(9), 3)))
              .toList();
      Lift lift = degree % 2 == 0 ? Lift.LINEAR : new Lift.Rbf(1);
      fresh(() -> compare(backend, pairs, lift, new Scheme.Series(degree, 0.5, true)));
    }
    for (Trial trial :
        List.of(new Trials(257, Workloads.CPU).summing(), MultiplyAddRate.trial(257))) {
      fresh(
          () ->
              assertThat(Trial.difference(trial.runOn(session), trial.onCpu().get()))
                  .isLessThan(1e-12));
    }

    List<Double[][]> rows = new ArrayList<>();
    for (int points : new int[] {63, 64, 65, 1}) {
      rows.add(Columns.rising(random, points, 2));
    }
    rows.addAll(Arrays.asList(null, new Double[][] {{1.0, null}, {2.0, 3.0}, null, {4.0, 5.0}}));
    fresh(
        () ->
            new Columns(session, true)
                .assertLikeTheCpu(rows, "all(3)", "missing=drop", OutputColumn.Kind.LIST));
  }

  /** A new session's buffers have the exact size asked for, so that no overrun hides in them. */
  private void fresh(Runnable work) {
    work.run();
    session.close();
    session = Session.on(gpu);
    backend = new CudaBackend(session);
  }
}
