package io.sigcoeff.internal.cuda;

import static io.sigcoeff.internal.cuda.Workloads.CHEN;
import static io.sigcoeff.internal.cuda.Workloads.CPU;
import static io.sigcoeff.internal.cuda.Workloads.compare;
import static io.sigcoeff.internal.cuda.Workloads.paths;
import static io.sigcoeff.internal.cuda.Workloads.rising;
import static io.sigcoeff.internal.cuda.Workloads.word;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.sigcoeff.internal.backend.Marks;
import io.sigcoeff.internal.backend.Passes;
import io.sigcoeff.internal.backend.Solver;
import io.sigcoeff.internal.cuda.driver.DeviceException;
import io.sigcoeff.internal.cuda.driver.Entry;
import io.sigcoeff.internal.cuda.driver.Gpu;
import io.sigcoeff.internal.cuda.driver.Session;
import io.sigcoeff.internal.cuda.driver.StandIn;
import io.sigcoeff.internal.path.Path;
import io.sigcoeff.internal.plan.Plan;
import io.sigcoeff.internal.plan.PlanBuilder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import jcuda.driver.JCudaDriver;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How the host side uses the driver, and what it does when the driver fails. */
class FailureTest extends OnGpu {
  private final Plan plan = word(random, 4, 3);
  private final List<Path> paths = paths(random, 100, 40, 3);

  @BeforeEach
  void needTheStandIn() {
    StandIn.assume();
  }

  @Test
  void buffersAreReused() {
    Solver solver = Passes.single(plan, CHEN);
    // Only the first round sends the plan, so it is the second that the later ones repeat.
    solver.solve(paths, Marks.END, backend);
    double[][] first = solver.solve(paths, Marks.END, backend);
    long allocations = StandIn.count("cuMemAlloc") + StandIn.count("cuMemAllocHost");
    assertThat(solver.solve(paths, Marks.END, backend)).isDeepEqualTo(first);
    assertThat(solver.solve(paths.subList(0, 50), Marks.END, backend))
        .isDeepEqualTo(Arrays.copyOf(first, 50));
    assertThat(StandIn.count("cuMemAlloc") + StandIn.count("cuMemAllocHost"))
        .isPositive()
        .isEqualTo(allocations);
  }

  @Test
  void aChunkIsCopiedWhileTheOneBeforeItRuns() {
    compare(backend, word(random, 1, 1), CHEN, Collections.nCopies(1200, rising(random, 1000, 1)));
    assertThat(StandIn.count("chen_4")).isEqualTo(2);
    assertThat(StandIn.count("overlaps")).isPositive();
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "pinned"})
  void aBatchThatDoesNotFitIsHalved(String kind) {
    StandIn.inject(kind, 20_000);
    compare(backend, plan, CHEN, paths);
    assertThat(StandIn.count("refusals")).isPositive();
    assertThat(StandIn.count("chen_4")).isBetween(3L, 40L);
  }

  @Test
  void stateInDeviceMemoryShrinksWithTheChunks() {
    PlanBuilder.Blocks sums = PlanBuilder.Blocks.SUMS;
    StandIn.inject("memory", 150_000);
    compare(backend, Workloads.block(sums, 8), CHEN, paths(random, 64, 3, 8));
    assertThat(StandIn.count("refusals")).isPositive();
  }

  @Test
  void halvingAlsoWorksWhereOtherCodeHasMadeJcudaThrow() {
    StandIn.inject("memory", 20_000);
    JCudaDriver.setExceptionsEnabled(true);
    try {
      compare(backend, plan, CHEN, paths);
    } finally {
      JCudaDriver.setExceptionsEnabled(false);
    }
    assertThat(StandIn.count("refusals")).isPositive();
  }

  @Test
  void aRowThatDoesNotFitGoesToTheCpuAndLaterRowsStillUseTheGpu() {
    List<DeviceException> failures = new ArrayList<>();
    Lease lease = new Lease(session, CPU, failures::add);
    StandIn.inject("memory", 20_000);
    compare(lease, plan, CHEN, List.of(rising(random, 1500, 3)));
    assertThat(failures).singleElement().asString().contains("one row does not fit");
    assertThat(lease.stacks()).isZero();
    compare(lease, plan, CHEN, paths);
    assertThat(lease.stacks()).isOne();
    assertThat(lease.batchRows()).isGreaterThan(CPU.batchRows());
  }

  @Test
  void afterAFailedLaunchTheCpuTakesOver() {
    List<DeviceException> failures = new ArrayList<>();
    Lease lease = new Lease(session, CPU, failures::add);
    StandIn.inject("launch", 2);
    compare(lease, plan, CHEN, paths);
    compare(lease, plan, CHEN, paths);
    assertThat(failures).singleElement().asString().contains("CUDA_ERROR_LAUNCH_FAILED");
    assertThat(StandIn.count("cuLaunchKernel")).isEqualTo(2);
    assertThat(lease.batchRows()).isEqualTo(CPU.batchRows());
  }

  @Test
  void aFailureWhileFreeingIsOneMoreFailureOfTheGpu() {
    List<DeviceException> failures = new ArrayList<>();
    try (Lease lease = new Lease(session, CPU, failures::add)) {
      compare(lease, plan, CHEN, paths);
      StandIn.inject("call", 1);
    }
    assertThat(failures).singleElement().asString().contains("cuMemFree failed");
  }

  @Test
  @Tag("slow")
  void everyCallsFailureIsReportedAndLeaksNothing() {
    int call = 0;
    for (boolean failed = true; failed; ) {
      StandIn.inject("call", ++call);
      Throwable failure =
          catchThrowable(
              () -> {
                try (Gpu second = Gpu.open(1);
                    Session own = Session.on(second)) {
                  compare(new CudaBackend(own), plan, CHEN, paths.subList(0, 2));
                }
              });
      failed = StandIn.count("failed calls") > 0;
      assertThat(failure instanceof DeviceException)
          .as("call %d: %s", call, failure)
          .isEqualTo(failed);
      assertThat(StandIn.reset(false)).as("call %d", call).isEmpty();
    }
    assertThat(call).isGreaterThan(50);
  }

  /** The stand-in reports any event that is left when the test ends. */
  @Test
  void aFailureWhileTimingIsReportedAndLeaksNoEvent() {
    int call = 0;
    for (long failed = 0; failed == call; failed = StandIn.count("failed calls")) {
      StandIn.inject("call", ++call);
      Throwable failure =
          catchThrowable(
              () -> {
                try (Session own = Session.on(gpu)) {
                  own.time(() -> MultiplyAddRate.trial(1).runOn(own));
                }
              });
      assertThat(failure instanceof DeviceException)
          .as("call %d: %s", call, failure)
          .isEqualTo(StandIn.count("failed calls") == call);
    }
    StandIn.inject("call", 0);
    assertThat(StandIn.count("cuEventElapsedTime")).isGreaterThan(1);
  }

  @Test
  void cancelledWorkStopsAndIsNoFailureOfTheGpu() {
    Lease lease = new Lease(session, CPU, failure -> {});

    Thread.currentThread().interrupt();
    try {
      assertThatThrownBy(() -> Passes.single(plan, CHEN).solve(paths, Marks.END, lease))
          .isInstanceOf(CancellationException.class);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
    assertThat(StandIn.count("cuLaunchKernel")).isZero();
  }

  @Test
  void tasksShareOneGpuAndOneModule() {
    try (Gpus gpus = new Gpus(CPU)) {
      List<CompletableFuture<Void>> tasks =
          IntStream.range(0, 4)
              .mapToObj(
                  task ->
                      CompletableFuture.runAsync(
                          () -> runTask(gpus, new Random(task)), work -> new Thread(work).start()))
              .toList();
      tasks.forEach(CompletableFuture::join);
    }
    assertThat(StandIn.count("launches on 1")).isGreaterThanOrEqualTo(4 * 5 * 2);
    assertThat(StandIn.count("launches on 0")).isZero();
    assertThat(StandIn.count("cuModuleLoadData")).as("this test's own, and one more").isEqualTo(2);
  }

  private void runTask(Gpus gpus, Random own) {
    try (Session task = gpus.session(1, Session::on)) {
      for (int batch = 0; batch < 5; batch++) {
        compare(new CudaBackend(task), plan, CHEN, paths(own, 50, 20, 3));
      }
    }
  }

  @ParameterizedTest
  @EnumSource(
      mode = EnumSource.Mode.EXCLUDE,
      names = {"INSPECT_ROWS", "COMBINE_OUTPUTS", "PLACE_VALUES"})
  @Tag("slow")
  void theSelfCheckCatchesAWrongKernelAndIsNotRunAgain(Entry kernel) {
    StandIn.inject("wrong " + kernel.symbol(), 1);
    try (Gpus gpus = new Gpus(CPU)) {
      for (int task = 0; task < 2; task++) {
        assertThatThrownBy(() -> gpus.session(1, Session::on))
            .hasMessageContainingAll("GPU 1: it failed the self-check", kernel.symbol());
      }
    }
    assertThat(StandIn.count("cuModuleLoadData")).isEqualTo(2);
  }

  /** A coefficient of depth 12 is far below any absolute tolerance. */
  @Test
  void aTrialHoldsEachValueToItsOwnSize() {
    double[] expected = {1, 0, 1e-20};
    assertThat(Trial.difference(new double[] {1, 0, 1e-20}, expected)).isZero();
    assertThat(Trial.difference(new double[] {1, 0, 2e-20}, expected)).isOne();
    assertThat(Trial.difference(new double[] {1, 1e-30, 1e-20}, expected)).isInfinite();
    assertThat(Trial.difference(new double[] {Double.NaN, 0, 2e-20}, expected)).isNaN();
    assertThat(Trial.difference(new double[] {1, 0}, expected)).isNaN();
  }

  @Test
  void aFullGpuIsTriedAgainButAnOldOneIsRefused() {
    try (Gpus gpus = new Gpus(CPU)) {
      StandIn.inject("memory", 1);
      assertThatThrownBy(() -> gpus.session(1, Session::on)).hasMessageContaining("does not fit");
      StandIn.inject("memory", 0);
      gpus.session(1, Session::on).close();
      StandIn.inject("old", 1);
      assertThatThrownBy(() -> gpus.session(0, Session::on))
          .hasMessage("GPU 0: its compute capability is 5.0, and the kernels need 6.0 or later");
    }
  }

  @Test
  void anAddressIsRenumberedAsCudaDoes() {
    assertThat(Gpus.ordinal("1", null)).isOne();
    assertThat(Gpus.ordinal("6", "7, 6")).isOne();
    assertThat(Gpus.ordinal("1", "1,0")).as("as RAPIDS takes it").isOne();
    assertThat(Gpus.ordinal("0", "1,0")).isZero();
    assertThat(Gpus.ordinal("1", "2,3")).isOne();
    assertThat(Gpus.ordinal("GPU-b", "GPU-a,GPU-b")).isOne();
    assertThat(Gpus.ordinal("1", "GPU-a,GPU-b")).isOne();
    assertThatThrownBy(() -> Gpus.ordinal("2", null))
        .hasMessageContaining("the GPU '2', which is not among the 2 that the driver sees");
    assertThatThrownBy(() -> Gpus.ordinal("GPU-c", "GPU-a"))
        .hasMessageContaining("CUDA_VISIBLE_DEVICES=GPU-a");
  }
}
