package io.sigcoeff.spark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeoutException;
import java.util.function.UnaryOperator;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.StreamingQueryException;
import org.apache.spark.sql.streaming.StreamingQueryProgress;

/** A streaming query on a folder of CSV files, which a test adds one micro-batch at a time. */
public final class Feed implements AutoCloseable {
  private static final String STORES = "org.apache.spark.sql.execution.streaming.state.";

  public final SparkSession spark;
  private final Path folder;
  private final String schema;

  /** By micro-batch, so that one which is run again replaces itself, as in any sound sink. */
  private final Map<Long, List<Row>> written = new ConcurrentSkipListMap<>();

  private StreamingQuery running;

  /** A session for streams, which has never heard of the functions. */
  public static SparkSession session(boolean rocksDb) {
    SparkSession spark = Sql.bare();
    spark.conf().set("spark.sql.shuffle.partitions", 1);
    spark
        .conf()
        .set(
            "spark.sql.streaming.stateStore.providerClass",
            STORES + (rocksDb ? "RocksDBStateStoreProvider" : "HDFSBackedStateStoreProvider"));
    return spark;
  }

  public Feed(SparkSession spark, Path folder, String schema) throws IOException {
    this.spark = spark;
    this.folder = folder;
    this.schema = schema;
    Files.createDirectories(folder.resolve("input"));
  }

  public Dataset<Row> stream() {
    return spark.readStream().schema(schema).csv(folder.resolve("input").toString());
  }

  /** Every row so far. */
  public Dataset<Row> table() {
    return spark.read().schema(schema).csv(folder.resolve("input").toString());
  }

  /** Stops any query that runs, and starts this one on the same checkpoint. */
  public Feed start(UnaryOperator<Dataset<Row>> query) throws TimeoutException {
    close();
    VoidFunction2<Dataset<Row>, Long> sink = (rows, id) -> written.put(id, rows.collectAsList());
    running =
        query
            .apply(stream())
            .writeStream()
            .option("checkpointLocation", folder.resolve("checkpoint").toString())
            .foreachBatch(sink)
            .start();
    return this;
  }

  /** Adds a micro-batch, waits for it, and returns the rows that came out since, sorted. */
  public List<String> add(String... lines) throws IOException, StreamingQueryException {
    int before = rows().size();
    Path draft = Files.write(folder.resolve("draft"), List.of(lines));
    Files.move(draft, folder.resolve("input/" + UUID.randomUUID()), StandardCopyOption.ATOMIC_MOVE);
    running.processAllAvailable();
    return rows().stream().skip(before).map(row -> row.mkString(",")).sorted().toList();
  }

  public List<Row> rows() {
    return written.values().stream().flatMap(List::stream).toList();
  }

  /** One of rolling's counts, since the last start. */
  public long count(String name) {
    return Arrays.stream(running.recentProgress())
        .map(progress -> progress.observedMetrics().get("rolling"))
        .mapToLong(counts -> counts == null ? 0 : counts.<Long>getAs(name))
        .sum();
  }

  /** Those of the micro-batches that ran the stateful operator, since the last start. */
  public List<StreamingQueryProgress> progress() {
    return Arrays.stream(running.recentProgress())
        .filter(progress -> progress.durationMs().containsKey("addBatch"))
        .toList();
  }

  @Override
  public void close() throws TimeoutException {
    if (running != null) {
      running.stop();
    }
  }
}
