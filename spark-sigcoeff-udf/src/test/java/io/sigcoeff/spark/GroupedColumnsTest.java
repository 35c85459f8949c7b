package io.sigcoeff.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** GROUP BY copies a scan's columns, and a run's doubles, many rows at a time. */
class GroupedColumnsTest {
  /**
   * Six series in two files. Series 1 has gaps, 2 a point without a time, 3 its times backwards, 4
   * a tie at the end of a file, and 5 a repeat of one row in the other file.
   */
  private static final String TABLE =
      """
      SELECT k, concat('series ', k) AS name, t, IF(k = 2 AND i = 40, double('NaN'), t) AS seconds,
        date_add(date'1969-12-01', int(t)) AS day, IF(k = 1 AND i % 17 = 5, NULL, sin(i * (k + 1))) AS x,
        1 + i / 64 AS even, 3D AS still, float(cos(i)) AS f, int(-i * i) AS n, i * i AS big
      FROM (SELECT k, i, CASE WHEN k = 2 AND i = 40 THEN NULL WHEN k = 3 THEN -i * i
                WHEN k = 4 AND i = 30 THEN 29 ELSE i END AS t
            FROM (SELECT id % 6 AS k, IF(id = 305, 10, id DIV 6) AS i FROM range(0, 360, 1, 2)))
      """;

  @TempDir static Path folder;

  @BeforeAll
  static void write() {
    Sql.SPARK.sql(TABLE).write().parquet(folder.resolve("table").toString());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          k    | t, struct(x, even, still)                         | 32m
          name | seconds, struct(x, even), map('ties', 'mean', 'on_error', 'null') | 4k
          k    | day, struct(f, n, big, x)                         | 4k
          k    | t, array(even, x)                                 | 32m
          k    | t, x                                              | 32m
          """)
  void aScanGivesTheBitsOfSparksOwnAggregate(String key, String arguments, String batchBytes) {
    String options = arguments.contains("map(") ? "" : ", map('on_error', 'null')";
    String query =
        "SELECT %s, signature(sig_path(%s%s), 2, map('missing', 'previous')) FROM readings GROUP BY 1"
            .formatted(key, arguments, options);
    SparkSession spark = Sql.withExtension();
    spark.conf().set("spark.sigcoeff.batchBytes", batchBytes);
    spark.conf().set("spark.sql.parquet.columnarReaderBatchSize", 50);
    List<Row> expected = ask(Sql.withoutRewrites(), query).collectAsList();
    assertThat(expected.stream().filter(row -> row.isNullAt(1))).hasSize(options.isEmpty() ? 1 : 2);
    Dataset<Row> fused = ask(spark, query);
    assertThat(Sql.plan(fused)).contains("SigPathRuns");
    assertThat(fused.collectAsList()).containsExactlyInAnyOrderElementsOf(expected);
  }

  private static Dataset<Row> ask(SparkSession spark, String query) {
    spark.read().parquet(folder.resolve("table").toString()).createOrReplaceTempView("readings");
    return spark.sql(query);
  }
}
