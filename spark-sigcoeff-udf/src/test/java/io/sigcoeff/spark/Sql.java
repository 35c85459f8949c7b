package io.sigcoeff.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.sigcoeff.SigCoeffException;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.assertj.core.api.AbstractStringAssert;

/** The tests' one local Spark, and short ways to ask it things. */
public final class Sql {
  /** The path in esig's README. Its signature starts 7, 5, 24.5, 19, 16, 12.5. */
  public static final String PRIMER = "array(array(1, 1), array(3, 4), array(5, 2), array(8, 6))";

  private static final String EXTENSIONS = "spark.sql.extensions";

  private static final SparkSession BARE =
      SparkSession.builder()
          .master("local[2]")
          .config("spark.driver.host", "127.0.0.1")
          .config("spark.ui.enabled", false)
          // Or Spark 4 asks the driver for each class that generated code names. The ITs keep it
          // on.
          .config("spark.sql.artifact.isolation.enabled", false)
          // Without Hadoop's native library, the usual manager starts a process for each file.
          .config(
              "spark.sql.streaming.checkpointFileManagerClass",
              "org.apache.spark.sql.execution.streaming.FileSystemBasedCheckpointFileManager")
          .config("spark.sql.codegen.cache.maxEntries", 2000)
          .config("spark.sql.shuffle.partitions", 3)
          .config("spark.sql.session.timeZone", "UTC")
          .config("spark.sql.warehouse.dir", "target/warehouse/" + ProcessHandle.current().pid())
          .getOrCreate();

  public static final SparkSession SPARK = withExtension();

  /** Spark's own route, which every rewrite must agree with. */
  public static final SparkSession ROW_BY_ROW = withoutRewrites();

  private Sql() {}

  /** A new session that knows nothing of the functions. */
  public static SparkSession bare() {
    return BARE.newSession();
  }

  /** A new session that got the functions from the setting, as a user's does. */
  public static SparkSession withExtension() {
    SparkConf conf = BARE.sparkContext().conf();
    conf.set(EXTENSIONS, SigCoeffExtensions.class.getName());
    try {
      SparkSession.clearActiveSession();
      SparkSession.clearDefaultSession();
      return SparkSession.builder().getOrCreate();
    } finally {
      conf.remove(EXTENSIONS);
      SparkSession.setDefaultSession(BARE);
      SparkSession.setActiveSession(BARE);
    }
  }

  public static SparkSession withoutRewrites() {
    SparkSession spark = withExtension();
    spark.conf().set("spark.sigcoeff.rewrites", false);
    return spark;
  }

  /** An expression's value as JSON, which must be the same in a batch and row by row. */
  public static String json(String expression) {
    List<String> routes =
        routes(expression).stream().map(query -> json(query.get()).get(0)).toList();
    assertThat(routes.get(1)).isEqualTo(routes.get(0));
    return routes.get(0);
  }

  /** The first column of each row, as JSON. */
  public static List<String> json(Dataset<Row> result) {
    var first = functions.array(functions.col("`" + result.columns()[0].replace("`", "``") + "`"));
    return result
        .select(functions.to_json(first, Map.of("ignoreNullFields", "false")))
        .collectAsList()
        .stream()
        .map(row -> row.getString(0).substring(1, row.getString(0).length() - 1))
        .toList();
  }

  /** Our own error for an expression, which must be the same in a batch and row by row. */
  public static AbstractStringAssert<?> assertError(String expression) {
    List<String> messages =
        routes(expression).stream().map(query -> error(() -> query.get().collect())).toList();
    assertThat(messages.get(1)).isEqualTo(messages.get(0));
    return assertThat(messages.get(0));
  }

  /** The message of our own error, from under whatever Spark has wrapped around it. */
  public static String error(Runnable action) {
    Throwable failure = catchThrowable(action::run);
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof SigCoeffException) {
        return cause.getMessage();
      }
    }
    throw new AssertionError("expected a SigCoeffException", failure);
  }

  public static String plan(Dataset<Row> query) {
    return query.queryExecution().executedPlan().toString();
  }

  private static List<Supplier<Dataset<Row>>> routes(String expression) {
    return Stream.of(SPARK, ROW_BY_ROW)
        .<Supplier<Dataset<Row>>>map(spark -> () -> spark.sql("SELECT " + expression + " AS v"))
        .toList();
  }
}
