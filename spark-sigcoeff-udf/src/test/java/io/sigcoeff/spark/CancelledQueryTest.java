package io.sigcoeff.spark;

import static io.sigcoeff.spark.Sql.SPARK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.concurrent.FutureTask;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each query has one row or group, and would run for minutes or hours. */
@Timeout(60)
@Tag("slow")
class CancelledQueryTest {
  private static final String GROUP = "cancelled";
  private static final String BLOCK = "({1,2,3,4,5,6,7,8,9,10,11,12,13,14,15})";
  private static final String FINE =
      "map('method', 'kernel', 'dyadic_order', '16', 'on_error', 'null')";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          sig_coeff(transform($P, x -> array_repeat(x, 15)), '$BLOCK')      | LaneSolver
          sig_stream($P, 'all(12)', $FINE)                                  | LaneSolver
          sig_windows($P, 'all(12)', 1000, 1, $FINE)                        | LaneSolver
          sig_kernel(slice($P, 1, 50000), slice($P, 1, 50000))              | PairLanes
          sig_cde($P, array(struct(1, 1, 1, 1)), array(1), $FINE)           | EulerScheme
          sig_coeffs(array(array_repeat(id, 15)), repeat('$BLOCK', 300000 + int(id)), map('channels', '15')) | PlanBuilder
          """)
  void aScalarFunctionStopsInsideItsRow(String call, String busyIn) throws Exception {
    String full =
        call.replace("$P", "transform(sequence(id, 500000), t -> t / 5e5)")
            .replace("$BLOCK", BLOCK)
            .replace("$FINE", FINE);
    String query = "SELECT " + full + " FROM range(0, 1, 1, 1)";
    Dataset<Row> batched = SPARK.sql(query);
    Dataset<Row> byRow = Sql.ROW_BY_ROW.sql(query);
    assertThat(Sql.plan(batched)).contains("SigCoeffBatch");
    assertThat(Sql.plan(byRow)).doesNotContain("SigCoeffBatch");
    cancelOnceBusy(batched, busyIn);
    cancelOnceBusy(byRow, busyIn);
  }

  @Test
  void aSummaryStopsInsideItsGroup() throws Exception {
    cancelOnceBusy(
        SPARK.sql(
            "SELECT sig_segment(id, array_repeat(id / 5e5, 15), '"
                + BLOCK
                + "') FROM range(0, 500000, 1, 1)"),
        "LaneSolver");
  }

  /** Cancels as Spark does by default, without interrupting the task's thread. */
  private static void cancelOnceBusy(Dataset<Row> query, String busyIn) throws Exception {
    FutureTask<Object> run =
        new FutureTask<>(
            () -> {
              SPARK.sparkContext().setJobGroup(GROUP, GROUP, false);
              return query.collect();
            });
    new Thread(run).start();
    try {
      while (!aTaskIsIn("." + busyIn)) {
        assertThat(run.isDone() ? run.get() : null).isNull();
        Thread.sleep(20);
      }
    } finally {
      SPARK.sparkContext().cancelJobGroup(GROUP);
    }
    assertThatThrownBy(run::get).hasMessageContaining("cancelled");
    while (aTaskIsIn("io.sigcoeff.")) {
      Thread.sleep(20);
    }
  }

  private static boolean aTaskIsIn(String className) {
    return Thread.getAllStackTraces().entrySet().stream()
        .filter(thread -> thread.getKey().getName().startsWith("Executor task launch"))
        .flatMap(thread -> Arrays.stream(thread.getValue()))
        .anyMatch(frame -> frame.getClassName().contains(className));
  }
}
