package io.sigcoeff.spark.internal.device;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigcoeff.internal.cuda.driver.StandIn;
import io.sigcoeff.spark.Processes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** The finished jar, with the settings in conf/gpu-cluster.conf. */
@ExtendWith(StandIn.class)
class GpuClusterIT {
  /** The sum of (2 id)^2 / 2 is 656,700. */
  private static final String QUERY =
      "SELECT sum(sig_coeff(array(0, 1, 2 * id), '1,1')) AS total FROM range(0, 100, 1, 16)";

  @TempDir Path folder;

  private Processes.Run onTwoExecutors(String query, String... settings) throws Exception {
    StandIn.assume();
    Submission submission = new Submission(folder);
    Path reports = Files.createDirectory(folder.resolve("reports"));
    Path temp = Files.createDirectory(folder.resolve("tmp"));
    List<String> options = new ArrayList<>(List.of("--master", "local-cluster[1,8,1400]"));
    options.addAll(List.of("--properties-file", Submission.CONF + "/gpu-cluster.conf"));
    Stream.of(
            "spark.worker.resource.gpu.amount=2",
            "spark.worker.resource.gpu.discoveryScript=" + Submission.CONF + "/discover-gpus.sh",
            "spark.executor.memory=700m",
            // Both executors unpack JCuda to one empty folder, at about the same time.
            "spark.executor.extraJavaOptions=-XX:TieredStopAtLevel=1 -Djava.io.tmpdir=" + temp,
            "spark.cores.max=8",
            "spark.scheduler.minRegisteredResourcesRatio=1",
            "spark.scheduler.maxRegisteredResourcesWaitingTime=300s")
        .forEach(setting -> options.addAll(List.of("--conf", setting)));
    Stream.of(settings).forEach(setting -> options.addAll(List.of("--conf", setting)));
    return submission.sql(
        List.of(
            submission.pathWithNvidiaSmi("echo 0; echo 1"),
            "LD_LIBRARY_PATH=" + StandIn.FOLDER,
            "STANDIN_REPORTS=" + reports),
        options,
        query);
  }

  /** An executor without a working GPU fails its tasks at once, and so is the first to be free. */
  @Test
  @Tag("slow")
  void retriesLeaveAnExecutorWhoseGpuIsGone() throws Exception {
    String slow =
        "SELECT sum(sig_coeff(array(0, 1, x), '1,1')) AS total FROM (SELECT 2 * id + 0 *"
            + " length(reflect('java.lang.Thread', 'sleep', 2000L)) AS x FROM range(0, 8, 1, 8))";
    String bad = "SELECT sig_coeff(array(0, NULL, id), '1') FROM range(0, 1, 1, 1)";
    Processes.Run run =
        onTwoExecutors(slow + "; " + bad, "spark.executorEnv.CUDA_VISIBLE_DEVICES=0");
    assertThat(run.out()).as("%s", run.err()).containsExactly("total", "280.0");
    assertThat(run.err())
        .contains("no GPU can do the work", "point 2, channel 1 is NULL")
        .doesNotContain("Killing excluded");
  }

  @Test
  @Tag("slow")
  void twoExecutorsEachUseTheirOwnGpu() throws Exception {
    Processes.Run run = onTwoExecutors(QUERY);
    assertThat(run.status()).as("%s", run.err()).isZero();
    assertThat(run.out()).containsExactly("total", "656700.0");
    try (Stream<Path> files = Files.list(folder.resolve("reports"))) {
      List<String> processes = new ArrayList<>();
      for (Path file : files.toList()) {
        // Pinned memory stays in the executor's pool.
        processes.add(Files.readString(file).replaceAll("\\d+ pinned bytes\n", ""));
      }
      assertThat(processes)
          .containsExactlyInAnyOrder(
              "ran on GPU 0\nmodule loads: 1\n", "ran on GPU 1\nmodule loads: 1\n");
    }
  }

  @Test
  void theJarIsSmallAndCarriesThePtxTheBindingAndTheLicences() throws IOException {
    assertThat(Files.size(Path.of(Processes.JAR))).isLessThan(10_000_000);
    try (ZipFile jar = new ZipFile(Processes.JAR)) {
      List<String> names = jar.stream().map(ZipEntry::getName).toList();
      assertThat(names)
          .contains(
              "io/sigcoeff/internal/cuda/driver/kernels.ptx",
              "jcuda/driver/JCudaDriver.class",
              "META-INF/NOTICE",
              "META-INF/licenses/asm.txt",
              "META-INF/licenses/jcuda.txt",
              "META-INF/licenses/picocli.txt");
      assertThat(names).noneMatch(name -> name.matches("(ai/rapids|com/nvidia)/.*"));
      assertThat(names)
          .filteredOn(name -> name.endsWith(".so"))
          .singleElement()
          .asString()
          .startsWith("lib/libJCudaDriver-");
    }
  }
}
