package io.sigcoeff.spark.internal.job;

import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sigcoeff.Coefficients;
import io.sigcoeff.internal.rolling.FeatureSpec;
import io.sigcoeff.internal.time.Lookback;
import io.sigcoeff.spark.Sql;
import io.sigcoeff.spark.internal.rolling.RollingQuery;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RollingTest extends Job {
  private static final String WORDS = "all(2);(1,2,1)";

  /** A point's time is a number of minutes, and then a tie-breaker. */
  private record Point(String id, int minute, int seq, double x, double y) {
    boolean isAfter(Point other) {
      return minute > other.minute || (minute == other.minute && seq > other.seq);
    }

    String key() {
      return id + "," + Instant.EPOCH.plusSeconds(60L * minute) + "," + seq;
    }
  }

  private Run rolling(String args) {
    return run(("rolling --input " + args).split(" ", -1));
  }

  /** Irregular times, with gaps in x after each series' first point. */
  private static List<Point> points(boolean tied) {
    Random random = new Random(1);
    List<Point> points = new ArrayList<>();
    for (String id : List.of("a", "b")) {
      for (int i = 0, minute = 0; i < 25; i++, minute += random.nextInt(7) + (tied ? 0 : 1)) {
        double x = i > 0 && random.nextInt(3) == 0 ? Double.NaN : random.nextDouble();
        points.add(new Point(id, minute, tied ? i : 0, x, random.nextDouble()));
      }
    }
    return points;
  }

  /** The window that ends at a time, by its definition. */
  private static double[][] window(List<Point> points, Point end, int rows, int minutes) {
    List<double[]> path = new ArrayList<>();
    double known = Double.NaN;
    for (Point point : points) {
      if (point.id().equals(end.id()) && !point.isAfter(end)) {
        known = Double.isNaN(point.x()) ? known : point.x();
        if (point.minute() >= end.minute() - minutes) {
          path.add(new double[] {known, point.y()});
        }
      }
    }
    return path.subList(Math.max(0, path.size() - rows), path.size()).toArray(double[][]::new);
  }

  @ParameterizedTest
  @CsvSource({
    "--time t --rows 4,             4,  999, false",
    "'--time t,seq --period 5m',    99, 5,   false",
    "--time t,                      99, 999, true",
    "'--time t,seq --rows 3',       3,  999, true",
    "--time t --period 180s,        99, 3,   true"
  })
  void eachWindowIsTheOneCutByHand(String flags, int rows, int minutes, boolean labelled)
      throws IOException {
    boolean tied = flags.contains("seq");
    List<Point> points = points(tied);
    List<String> lines = new ArrayList<>();
    points.forEach(point -> lines.add(point.key() + "," + point.x() + "," + point.y()));
    lines.addAll(List.copyOf(lines.subList(5, 15)));
    Collections.shuffle(lines, new Random(2));
    write("t.csv", "id,t,seq,x,y\n" + String.join("\n", lines));
    // Labels before, at, between and after the points, twice over, and of a series that has none.
    List<Point> ends =
        !labelled
            ? points
            : Stream.of("a", "b", "c")
                .flatMap(
                    id -> IntStream.range(-4, 220).mapToObj(i -> new Point(id, i / 2, 8, 0, 0)))
                .toList();
    write("at.csv", "id,t,seq\n" + ends.stream().map(Point::key).collect(Collectors.joining("\n")));

    String at = labelled ? " --at ~/at.csv" : "";
    List<String> result =
        rolling(
                "~/t.csv --id id --channels x,y --option missing=previous --words "
                    + WORDS
                    + " "
                    + flags
                    + at)
            .succeeds()
            .lines()
            .skip(1)
            .toList();

    assertThat(result).hasSameSizeAs(ends);
    Coefficients whole = Coefficients.of(WORDS);
    int keys = tied || labelled ? 3 : 2;
    for (int i = 0; i < ends.size(); i++) {
      List<String> cells = List.of(result.get(i).split(",", -1));
      assertThat(ends.get(i).key()).startsWith(String.join(",", cells.subList(0, keys)));
      List<String> values = cells.subList(keys, cells.size());
      double[][] window = window(points, ends.get(i), rows, minutes);
      if (window.length == 0) {
        assertThat(values).as(result.get(i)).containsOnly("");
      } else {
        assertThat(values.stream().mapToDouble(Double::parseDouble).toArray())
            .as(result.get(i))
            .containsExactly(whole.evaluate(window), within(1e-12));
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '^',
      textBlock =
"""
t,x 0.1,1 0.8,2 1.1,4 1.9,8                               ^ --time t --period 1   ^ 0.1,0.0 0.8,1.0 1.1,3.0 1.9,4.0
d,c,x 2024-01-01,23:30,1 2024-01-02,00:30,2 2024-01-02,01:00,5 ^ --time d,c --period 1h ^ 2024-01-01,23:30,0.0 2024-01-02,00:30,1.0 2024-01-02,01:00,3.0
t,x 1,1 2,2 2,6 3,9                                       ^ --time t --rows 2 --option ties=mean ^ 1,0.0 2,3.0 3,5.0
t,x 1,0 2,5 2,900 3, 4,1 ^ --time t --rows 2 --option missing=previous --option on_error=null ^ 1,0.0 2, 2, 3, 4,
t,x 2024-11-03,0 2024-11-04,5 ^ --time t --period 1d --time-zone America/New_York ^ 2024-11-03,0.0 2024-11-04,5.0
t,x 1.000000000000000056e-01,1 1.100000000000000089e+00,4 ^ --time t --period 1 ^ 1.000000000000000056e-01,0.0 1.100000000000000089e+00,3.0
t,x 1,1 2,2 3,4 9,8 ^ --time t --period 2 --min-rows 2 ^ 1, 2,1.0 3,3.0 9,
t,x ,7 , 1,1 2,2 2,6 3,9 4,10                             ^ --time t --rows 2 --option on_error=null ^ , 1,0.0 2, 2, 3, 4,1.0
""")
  void timesAreMeasuredAsTheyAreWrittenAndTiesAreSettled(String lines, String flags, String rows)
      throws IOException {
    write("t.csv", lines.replace(' ', '\n'));
    assertThat(rolling("~/t.csv --channels x --words x " + flags).succeeds().lines().skip(1))
        .containsExactly(rows.split(" ", -1));
  }

  @ParameterizedTest
  @CsvSource({
    "id t, , , false",
    "id t, 3, , false",
    "id t, 3, , true",
    "DOUBLE(id) t, 3, , false",
    "'id t, -id seq', 3, , false",
    "DOUBLE(id) t, , 1.5, true",
    "'timestamp_seconds(id) t, -id seq', , , true",
    "timestamp_seconds(id) t, , 1h, false",
    "'id t, -id seq', , 5, true"
  })
  void everyShapeOfTheQueryIsFused(String time, String rows, String period, boolean labelled) {
    // As in any file, the times could be NULL, so the query keeps its guards.
    Dataset<Row> table =
        spark.sql(
            "SELECT id % 2 k, id x, " + time + " FROM (SELECT nullif(id, 4) id FROM range(9))");
    List<Column> times = Stream.of(table.columns()).skip(2).map(functions::col).toList();
    var points = new RollingQuery.Table(table, List.of(col("k")), times, times);
    var features =
        new FeatureSpec(
            List.of("all(2)"),
            List.of("x"),
            Map.of("missing", "previous"),
            Lookback.of(rows, period),
            1);
    var query =
        new RollingQuery(
            features, points, List.of(col("x")), List.of(), labelled ? points : null, false);
    assertThat(Sql.plan(query.arrays("values")))
        .containsOnlyOnce("Exchange")
        .containsOnlyOnce("Sort ")
        .containsOnlyOnce("SigCoeffRolling")
        .doesNotContain("Window");
  }

  @Test
  void keptColumnsAreCarriedAndAreNotGuessedAsChannels() throws IOException {
    write("t.csv", "t,Y,x\n1,0.50,1\n2,1,3\n");
    Run run = rolling("~/t.csv --time t --keep y --words all(1)");
    assertThat(run.succeeds()).isEqualTo("t,y,sig_x\n1,0.50,0.0\n2,1,2.0\n");

    // The last two rows are one point, however their labels are spelled.
    write("t.csv", "t,Y,x\n1,0.50,1\n2,1,3\n2,1.0,3\n");
    rolling("~/t.csv --time t --keep y --channels x --words x --output ~/o").succeeds();
    assertThat(run("sql", "SELECT t, y + 1 y, typeof(y) type FROM parquet.`~/o`").succeeds())
        .isEqualTo("t,y,type\n1,1.5,double\n2,2.0,double\n");
  }

  /** Whole numbers past a double have no infinity with which to mark a bad cell. */
  @Test
  void hundredsOfChannelsAreRead() throws IOException {
    StringBuilder text = new StringBuilder("t");
    IntStream.range(0, 500).forEach(i -> text.append(",c").append(i));
    for (long t = 0; t < 3; t++) {
      text.append("\n").append(t).append(("," + (10_000_000_000_000_000L + t * t)).repeat(500));
    }
    write("t.csv", text.toString());
    assertThat(rolling("~/t.csv --time t --rows 2 --words c499 --option on_error=null").succeeds())
        .isEqualTo("t,sig_c499\n0,0.0\n1,1.0\n2,3.0\n");
  }

  @Test
  void hundredsOfChannelsAreReadFromParquet() {
    String channels =
        IntStream.range(0, 600)
            .mapToObj(i -> ", id * id * " + i + "D c" + i)
            .collect(Collectors.joining());
    spark.sql("SELECT id t" + channels + " FROM range(0, 3, 1, 1)").write().parquet(folder + "/t");
    assertThat(rolling("~/t --time t --rows 2 --words c599 --na -1").succeeds())
        .isEqualTo("t,sig_c599\n0,0.0\n1,599.0\n2,1797.0\n");
  }

  @Test
  void labelsKeepTheirColumnsAndAFolderGetsTypedTimes() throws IOException {
    spark
        .sql("SELECT 7 k, DATE '2024-01-01' + INT(id) t, id * id x FROM range(5)")
        .createOrReplaceTempView("days");
    write("at/fold=1/a.csv", "y,K,t\nup,7,3 Jan 2024 12:00\nlost,7,\n");
    rolling("days --id k --time t --channels x --words x --period 2d --at ~/at --output ~/o")
        .succeeds();
    assertThat(run("sql", "SELECT * FROM parquet.`~/o` ORDER BY y").succeeds())
        .isEqualTo("y,k,t,fold,sig_x\nlost,7,,1,\nup,7,2024-01-03 12:00:00,1,3.0\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '^',
      quoteCharacter = '`',
      textBlock =
"""
t,x 1,1 1,2 ^ --time t --rows 1            ^ t.csv, line 3); name what tells the series apart in --id
t,x 1,1 ,2  ^ --time t --period 1          ^ t.csv, line 3), so it has no place in the path
t,x 1,1 2,2 3,3 4, 5,4 ^ --time t --rows 2 ^ t = 4
t,x,y 1,1,a 1,1,b ^ --time t --keep y      ^ two different points have the time 1
t,x 1,1     ^ --time t --min-rows 0        ^ --min-rows is '0'
t,x 1,1     ^ --time t --at-time t         ^ give --at
t,x 1,1     ^ --rows 1                     ^ rolling needs --time
t,x 1,1     ^ --time t --rows 0            ^ --rows is '0'
t,x 1,1     ^ --time t --rows 1 --period 1 ^ --rows and --period each set the window
t,x 1,1     ^ --time t --period 1M         ^ months and years vary
t,x 1,1     ^ --time t --period 1h         ^ --period has a unit, but the time is a number
t,x,sig_x 1,1,1 ^ --time t --at ~/t.csv    ^ an output and a column are both called 'sig_x'
""")
  void aMistakeIsNamedInFlags(String lines, String flags, String message) throws IOException {
    write("t.csv", lines.replace(' ', '\n'));
    rolling("~/t.csv --channels x --words x " + flags).isRefused(message);
  }
}
