package io.sigcoeff.spark.internal.job;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.spark.SigCoeff;
import java.io.File;
import java.util.function.IntSupplier;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.spark.SparkConf;
import org.apache.spark.serializer.JavaSerializer;
import org.apache.spark.sql.SparkSession;
import scala.Tuple2;

/** The job's Spark session. What the user has set through spark-submit stands. */
final class JobSession {
  private JobSession() {}

  static SparkSession start(boolean verbose) {
    SparkConf conf =
        new SparkConf()
            // Kryo, which some clusters choose for every job, cannot write records.
            .set("spark.serializer", JavaSerializer.class.getName())
            .setIfMissing("spark.app.name", "sigcoeff")
            .setIfMissing("spark.sql.session.timeZone", "UTC")
            // Otherwise cached results keep all 200 partitions of their shuffle.
            .setIfMissing("spark.sql.optimizer.canChangeCachedPlanOutputPartitioning", "true")
            .setIfMissing("spark.ui.showConsoleProgress", String.valueOf(isTerminal()));
    refuseLocalResources(conf);
    SparkSession spark = SparkSession.builder().config(conf).getOrCreate();
    // On a cluster the log is the operator's record, and is left as it was set up.
    if (spark.sparkContext().isLocal()) {
      Configurator.setRootLevel(verbose ? Level.INFO : Level.OFF);
      Configurator.setLevel("io.sigcoeff", Level.WARN);
    }
    SigCoeff.register(spark);
    return spark;
  }

  /** A local Spark offers its tasks nothing but cores, so one that asks for more waits for ever. */
  static void refuseLocalResources(SparkConf conf) {
    if (!conf.get("spark.master", "").matches("local(\\[.*)?")) {
      return;
    }
    for (Tuple2<String, String> setting : conf.getAll()) {
      if (setting._1().matches("spark\\.task\\.resource\\..*\\.amount")
          && !setting._2().matches("[0.]*")) {
        throw new SigCoeffException(
            setting._1()
                + " is set, but a local Spark has no resources to hand to tasks, so none would ever"
                + " start; remove the setting, and to use a GPU set spark.sigcoeff.device=gpu");
      }
    }
  }

  /** Sets what the features command needs of a session, whoever started it. */
  static SparkSession forFeatures(SparkSession spark) {
    // The folder id=007 must not give 7.
    setIfMissing(spark, "spark.sql.sources.partitionColumnTypeInference.enabled", false);
    // A hash table would hold 128 series at once, and a sort holds one.
    setIfMissing(spark, "spark.sql.execution.useObjectHashAggregateExec", false);
    // It compares every channel with every other, for filters that these queries do not need.
    setIfMissing(spark, "spark.sql.constraintPropagation.enabled", false);
    return spark;
  }

  private static void setIfMissing(SparkSession spark, String key, boolean value) {
    if (!spark.sparkContext().conf().contains(key)) {
      spark.conf().set(key, value);
    }
  }

  /** Runs the job and stops Spark, whose catalog makes a folder for tables even if it gets none. */
  static int around(IntSupplier job) {
    File warehouse = new File("spark-warehouse");
    boolean existed = warehouse.exists();
    try {
      return job.getAsInt();
    } finally {
      stop();
      if (!existed) {
        // This leaves a folder that holds anything.
        boolean unused = warehouse.delete();
      }
    }
  }

  private static void stop() {
    if (SparkSession.getDefaultSession().isDefined()) {
      SparkSession.getDefaultSession().get().stop();
    }
  }

  /** From JDK 22 to 24 there is a console even without a terminal. */
  @SuppressWarnings("SystemConsoleNull")
  private static boolean isTerminal() {
    int jdk = Runtime.version().feature();
    return (jdk < 22 || jdk > 24) && System.console() != null;
  }
}
