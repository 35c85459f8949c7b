package io.sigcoeff.spark.internal.device;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigcoeff.internal.Cancellation;
import io.sigcoeff.internal.backend.Backend;
import io.sigcoeff.internal.batch.Computation;
import io.sigcoeff.internal.batch.Outcome;
import io.sigcoeff.internal.batch.Request;
import io.sigcoeff.internal.cpu.CpuBackend;
import io.sigcoeff.spark.Sql;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class SpareCoresTest {
  private static final int ROWS = 203;

  /** One task. Some paths have a NULL point, a NULL value, or a point of another width. */
  private static final String JOIN =
      """
      WITH paths AS (
        SELECT id, transform(sequence(0, IF(id = 2, 70, 3 + id % 4)), i -> CASE
          WHEN id = 5 AND i = 2 OR id = 2 AND i = 66 THEN NULL
          WHEN id = 7 AND i = 1 THEN array(1D, NULL)
          WHEN id = 9 AND i = 3 THEN array(1D)
          ELSE array(sin(i * id) / 9, cos(i + id) / 9) END) AS path
        FROM range(0, 16, 1, 1))
      SELECT /*+ BROADCAST(y) */ x.id, y.id, spark_partition_id(), sig_kernel(x.path, y.path,
        map('missing', 'drop', 'on_error', 'null', 'dyadic_order', '0'))
      FROM (SELECT id, transform(path, p -> transform(p, v -> CAST(v AS NUMBER))) AS path FROM paths LIMIT 99) x
      CROSS JOIN (SELECT id, transform(path, p -> transform(p, v -> CAST(v AS NUMBER))) AS path FROM paths) y
      """;

  private record Numbers(IntConsumer before) implements Computation<Integer> {
    @Override
    public List<Outcome> run(List<Integer> inputs, Backend backend) {
      inputs.forEach(before::accept);
      return inputs.stream().<Outcome>map(i -> new Outcome.Values(new double[] {i})).toList();
    }

    @Override
    public long footprint() {
      return 0;
    }
  }

  private static List<Outcome> run(SpareCores cores, IntConsumer before) {
    Numbers numbers = new Numbers(before);
    return cores.runAll(
        IntStream.range(0, ROWS)
            .<Request<?>>mapToObj(i -> new Request<>(numbers, i, 1, 0))
            .toList(),
        CpuBackend.PORTABLE);
  }

  private static void spinUntil(CountDownLatch latch) {
    while (latch.getCount() > 0) {
      Cancellation.check();
      Thread.onSpinWait();
    }
  }

  @Test
  void aLoneTaskUsesEveryCoreAndKeepsTheOrderOfItsRows() {
    Set<Thread> threads = ConcurrentHashMap.newKeySet();
    CountDownLatch all = new CountDownLatch(3);
    try (SpareCores cores = new SpareCores(3)) {
      List<Outcome> outcomes =
          run(
              cores,
              row -> {
                if (threads.add(Thread.currentThread())) {
                  all.countDown();
                }
                spinUntil(all);
              });
      assertThat(outcomes.stream().map(outcome -> (int) outcome.values()[0]))
          .containsExactlyElementsOf(IntStream.range(0, ROWS).boxed().toList());
    }
    assertThat(threads).hasSize(3);
  }

  @Test
  void noCoreIsLentWhileEachHasATask() {
    Set<Thread> threads = ConcurrentHashMap.newKeySet();
    try (SpareCores one = new SpareCores(2);
        SpareCores other = new SpareCores(2)) {
      run(one, row -> threads.add(Thread.currentThread()));
      run(other, row -> threads.add(Thread.currentThread()));
    }
    assertThat(threads).containsExactly(Thread.currentThread());
  }

  @Test
  void aLentThreadsFailureIsTheTasks() {
    Thread task = Thread.currentThread();
    CountDownLatch failed = new CountDownLatch(1);
    RuntimeException failure = new IllegalArgumentException();
    IntConsumer work =
        row -> {
          if (!Thread.currentThread().equals(task)) {
            failed.countDown();
            throw failure;
          }
          spinUntil(failed);
        };
    try (SpareCores cores = new SpareCores(2)) {
      assertThatThrownBy(() -> run(cores, work)).isSameAs(failure);
    }
  }

  @Test
  void aCancelledTaskStopsItsLentThread() throws InterruptedException {
    Thread task = Thread.currentThread();
    CountDownLatch started = new CountDownLatch(1);
    CountDownLatch stopped = new CountDownLatch(1);
    IntConsumer work =
        row -> {
          if (Thread.currentThread().equals(task)) {
            spinUntil(started);
            task.interrupt();
            return;
          }
          started.countDown();
          try {
            spinUntil(new CountDownLatch(1));
          } finally {
            stopped.countDown();
          }
        };
    try (SpareCores cores = new SpareCores(2)) {
      assertThatThrownBy(() -> run(cores, work)).isInstanceOf(CancellationException.class);
    }
    assertThat(Thread.interrupted()).isTrue();
    assertThat(stopped.await(1, TimeUnit.MINUTES)).isTrue();
  }

  @Test
  void anExecutorHasOnlyTheCoresThatItWasGiven() {
    int machine = Runtime.getRuntime().availableProcessors();
    assertThat(cores("local", 8)).isEqualTo(1);
    assertThat(cores("local[1,4]", 8)).isEqualTo(1);
    assertThat(cores("local[*]", 1)).isEqualTo(machine);
    assertThat(cores("local[4000]", 1)).isEqualTo(machine);
    assertThat(cores("yarn", 1)).isEqualTo(1);
    assertThat(cores("yarn", 2)).isEqualTo(Math.min(2, machine));
  }

  private static int cores(String master, int ofExecutor) {
    return SpareCores.coresOf(
        new SparkConf(false).setMaster(master).set("spark.executor.cores", "" + ofExecutor));
  }

  /** Spark's getters read the floats, so the doubles' own reader is held to them. */
  @Test
  void aCrossJoinGivesTheRowsOfSparksOwnPlanInItsOrder() {
    List<Row> expected = Sql.ROW_BY_ROW.sql(JOIN.replace("NUMBER", "float")).collectAsList();
    assertThat(expected.stream().filter(row -> row.isNullAt(3))).hasSize(31);
    String doubles = JOIN.replace("CAST(v AS NUMBER)", "double(float(v))");
    assertThat(Sql.SPARK.sql(doubles).collectAsList()).hasSize(256).isEqualTo(expected);
  }

  @Test
  void theSettingIsTrueOrFalse() {
    SparkSession spark = Sql.withExtension();
    spark.conf().set("spark.sigcoeff.spareCores", "2");
    assertThat(Sql.error(() -> spark.sql(JOIN.replace("NUMBER", "float")).collect()))
        .isEqualTo("spark.sigcoeff.spareCores is '2', but must be true or false");
  }
}
