package io.sigcoeff.spark.internal.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files in the shapes that public data comes in. */
class RealFilesTest extends Job {
  @ParameterizedTest
  @CsvSource(
      delimiter = '^',
      quoteCharacter = '`',
      textBlock =
"""
a.csv ^ id,t,x / a,20240130,1 / a,20240131,3 / a,20240201,8 ^ rolling --id id --time t --period 2d ^ 0.0 2.0 7.0 ^ 't' is read as by --time-format yyyyMMdd
a.jsonl ^ {"t":202312312330,"x":1} / {"t":202401010030,"x":3} / {"t":202401010100,"x":8} ^ features --time t --words x@1h ^ 5.0 ^ yyyyMMddHHmm
a.csv ^ t,x / 20240130,1 / 20240131,3 / 20240201,8 ^ features --channels t,x --option time_channel=t --words x@1d ^ 5.0 ^ yyyyMMdd
a.csv ^ Year,Month,Day,Hour,Minute,x / 2023,12,31,22,0,1 / 2023,12,31,23,30,3 / 2024,1,1,1,0,8 ^ rolling --time Year,Month,Day,Hour,Minute --period 2h ^ 0.0 2.0 5.0 ^ yyyy,M,d,H,m
b.txt ^ #YY  MM DD hh mm WSPD / #yr  mo dy hr mn m/s / 2024 01 31 23 50  1.0 / 2024 02 01 00 00  3.0 / 2024 02 01 00 10  8.0 ^ rolling --time YY,MM,DD,hh,mm --period 10m ^ 0.0 2.0 5.0 ^ taken for units
a.csv ^ d,c,x / 20240131,23:00,1 / 20240201,00:30,3 / 20240201,01:30,8 ^ rolling --time d,c --period 2h ^ 0.0 2.0 5.0 ^ yyyyMMdd
a.csv ^ t,x / 20240101:0010,1 / 20240101:0110,4 ^ rolling --time t --period 1h ^ 0.0 3.0 ^ using --channels x
s.txt ^ t     x    y / 1   1.0   10 / 2   3.0    7 / 3  12.5    8 ^ features --time t --channels x,y --words (x)-(y) ^ 13.5 ^
n.txt ^ t\u00A0\u00A0x / 1  1\u00A0000 / 2  1\u00A0003 ^ features --time t --channels x ^ 3.0 ^
s.dat ^ [{"t":1,"x":1},{"t":2,"x":4}] ^ features --time t --channels x ^ 3.0 ^
a.json ^ {"data":[{"t":1,"m":{"x":1}},{"t":2,"m":{"x":4}}],"page":1} ^ features --time t --channels m.x ^ 3.0 ^ under 'data'
a.json ^ {"r":{"sites":[{"v":[{"t":2,"x":4},{"t":1,"x":1}],"id":"a"},{"id":"b","v":[{"t":1,"x":1},{"t":2,"x":0}]}]},"x":9} ^ features --id id --time t ^ 3.0 -1.0 ^ using --channels x
a.jsonl ^ {"at":{"t":1700000002.000000100},"m":{"x":5}} / {"at":{"t":1700000002.000000001},"m":{"x":1}} ^ features --time at.t --channels m.x ^ 4.0 ^
a.json ^ {"lat":5,"hourly":{"time":["2024-01-01T00:00","2024-01-01T01:00"],"x":[1,4]}} ^ rolling --time hourly.time --channels hourly.x --period 1h ^ 0.0 3.0 ^
a.csv ^ t,x / 2024-01-01,1 / 2024-01-02,4 /  / x: level in metres ^ features --time t ^ 3.0 ^ line 5 is taken for a note
a.csv ^ ,Unit 1,Unit 1 / ,power,volts / DD.MM.YYYY,[W],[V] / 30.06.2025,1,230 / 01.07.2025,4,231 ^ features --time DD.MM.YYYY --channels power ^ 3.0 ^ a header of 3 lines
a.csv ^ t,x / 2023-10-29 01:30,1 / 2023-10-29 02:30,3 / 2023-10-29 02:30,8 / 2023-10-29 03:30,9 ^ rolling --time t --period 1h --time-zone Europe/Berlin ^ 0.0 2.0 5.0 1.0 ^ the order of the rows
a.csv ^ id,d,c,x / a,29.10.2023,02:30,8 / b,29.10.2023,01:45,1 / a,29.10.2023,02:30,3 / b,29.10.2023,02:45,2 / a,29.10.2023,01:30,1 / b,29.10.2023,02:15,9 ^ rolling --id id --time d,c --period 1h --time-zone Europe/Berlin ^ 0.0 2.0 5.0 0.0 1.0 7.0 ^ has 4 times
a.json ^ {"d":[{"t":"2023-11-05 00:30","x":1},{"t":"2023-11-05 01:30","x":3},{"t":"2023-11-05 01:30","x":8}]} ^ rolling --time t --period 1h --time-zone America/New_York ^ 0.0 2.0 5.0 ^ the order of the rows
a.csv ^ d,hour,x / 31/01/2024,23,1 / 31/01/2024,24,3 / 01/02/2024,1,8 ^ rolling --time d,hour --period 1h ^ 0.0 2.0 5.0 ^ 'hour' is read as the time of day
a.csv ^ d;c;x / 20231029;01:45;1 / 20231029;02:45;3 / 20231029;02:15;8 ^ rolling --time d,c --period 1h --time-zone Europe/Berlin ^ 0.0 2.0 5.0 ^ the order of the rows
a.json ^ {"t":["2023-11-05 00:30","2023-11-05 01:30","2023-11-05 01:30"],"x":[1,3,8]} ^ rolling --time t --channels x --period 1h --time-zone America/New_York ^ 0.0 2.0 5.0 ^ the order of the rows
a.json ^ {"t":[1700000002.000000100,1700000002.000000001],"x":[5,1]} ^ features --time t --channels x ^ 4.0 ^
a.txt ^ +--+--+ / | t| x| / +--+--+ / | 1| 1| / | 2| 4| / +--+--+ ^ features --time t --channels x ^ 3.0 ^
a.csv ^ t,x / 1,1 /  / t,x / 2,4 ^ features --time t --channels x ^ 3.0 ^ line 4 repeats the header
a.csv ^ t,x / 09:00,1 / 09:01,2 / 09:01,4 / 09:02,9 ^ features --time t --channels t,x --option time_channel=t --option ties=mean --words x@1m ^ 6.0 ^
""")
  void eachGivesTheValuesThatItHolds(
      String name, String content, String flags, String values, String note) throws IOException {
    Run run = runOn(name, content, flags);
    assertThat(run.lastCells()).isEqualTo(values);
    assertThat(run.err()).contains(Objects.requireNonNullElse(note, "")).doesNotContain("warning");
  }

  /** The advice is a pattern for flags in the message, which are then added as they stand there. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '^',
      quoteCharacter = '`',
      textBlock =
"""
a.csv ^ t,x / 31.01.2024 2330,1 / 01.02.2024 0030,4 ^ rolling --time t --period 1h ^ --time-format '.*?' ^ 0.0 3.0
a.csv ^ t,x / 01.02.2024 0030,4 / 31.01.2024 2330,1 ^ features --time t --channels x ^ --time-format '.*?' ^ 3.0
a.csv ^ t,x / 1700000000,1 / 1700003600,3 / 1700007200,8 ^ rolling --time t --period 1h ^ --time-format unix ^ 0.0 2.0 5.0
a.csv ^ t,x / 240131,1 / 240201,4 ^ rolling --time t --period 1d ^ --time-format \\w+ ^ 0.0 3.0
a.csv ^ a,b,c,x / 2023,12,30,1 / 2023,12,31,3 / 2024,1,1,8 ^ rolling --time a,b,c --period 1d ^ --time-format \\S+ ^ 0.0 2.0 5.0
a.csv ^ d,time,x / 20240131,2330,1 / 20240201,30,4 ^ rolling --time d,time --period 1h ^ --time-format \\S+m ^ 0.0 3.0
a.csv ^ t,x / 2023-10-29 01:30,1 / 2023-10-29 02:30,4 ^ rolling --time t --period 1h --time-zone Europe/Berlin ^ --repeated-hour first ^ 0.0 3.0
a.csv ^ lat,lon,h / 52,13,38 / t,x,y / 1,1,0 / 2,4,0 ^ features --time t --channels x ^ --skip-lines \\d+ ^ 3.0
a.csv ^ t,x / 1,1 / 2,4 / Total,5 /  / Rounded. ^ features --time t ^ --skip-footer \\d+ ^ 3.0
a.csv ^ TOA5,1234 / t,x / s,m / 1,1 / 2,4 ^ features --time t --channels x ^ --skip-lines \\d+ ^ 3.0
a.log ^ t,x,n / 1,1,p\1q / 2,4,r ^ features --time t ^ --format csv ^ 3.0
a.tsv ^ t\t\tx / 1\t1 / 2\t\t\t4 ^ features --time t --channels x ^ --separator spaces ^ 3.0
""")
  void aRefusalNamesFlagsThatWork(
      String name, String content, String flags, String advice, String values) throws IOException {
    Run refused = runOn(name, content, flags);
    refused.isRefused("sigcoeff: ");
    assertThat(runOn(name, content, flags + " " + refused.advice(advice)).lastCells())
        .isEqualTo(values);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '^',
      textBlock =
"""
t,x / 20240131,1 / 20240201,3                ^ --time t      ^ 70.0    ^ 86400.0
y,m,d,x / 2024,1,31,1 / 2024,2,1,3           ^ --time y,m,d  ^ 0.0     ^ 86400.0
d,time,x / 31.1.24,2300,1 / 1.2.24,100,3     ^ --time d,time ^ 86400.0 ^ 7200.0
""")
  void datesThatAreMeasuredAsNumbersGetAWarningWithTheFlag(
      String content, String time, String plain, String seconds) throws IOException {
    String flags = "features --words (dt) " + time;
    Run warned = runOn("a.csv", content, flags);
    assertThat(warned.lastCells()).isEqualTo(plain);
    assertThat(warned.err()).contains("sigcoeff: warning: ");
    Run mended = runOn("a.csv", content, flags + " " + warned.advice("--time-format \\S*\\w"));
    assertThat(mended.lastCells()).isEqualTo(seconds);
    assertThat(mended.err()).doesNotContain("warning");
  }

  @Test
  void oneImpossibleDateIsNamedAndDoesNotMakeTheRestNumbers() throws IOException {
    runOn("a.csv", "t,x / 20240228,1 / 20240229,2 / 20240230,3", "rolling --time t --period 2d")
        .isRefused("'20240230' (", "line 4), which is not a time in the form yyyyMMdd");
  }

  @Test
  void aRowOfMeansIsLeftOutByTheFlagThatTheMessageNames() throws IOException {
    String content = "t,x / 1,1 / 2,4 / Mean,2.5";
    runOn("a.csv", content, "features --time t").isRefused("'Mean'", "--skip-footer");
    Run mended = runOn("a.csv", content, "features --time t --skip-footer 1");
    assertThat(mended.lastCells()).isEqualTo("3.0");
    assertThat(mended.err()).contains("left out from 'Mean,2.5' on");
  }

  @Test
  void aTimeThatTheClocksSkipIsReadInTheOffsetThatTheMessageNames() throws IOException {
    String content = "t,x / 2024-03-31 01:30,1 / 2024-03-31 02:30,4";
    String flags = "rolling --time t --period 1h ";
    Run refused = runOn("a.csv", content, flags + "--time-zone Europe/Berlin");
    assertThat(runOn("a.csv", content, flags + refused.advice("--time-zone \\+\\S+")).lastCells())
        .isEqualTo("0.0 3.0");
  }

  @Test
  void fieldsOfTwoListsAreToldApartByTheirFullNames() throws IOException {
    String content = "{\"a\":[{\"t\":1,\"x\":0}],\"b\":[{\"t\":1,\"x\":1},{\"t\":2,\"x\":4}]}";
    runOn("a.json", content, "features --time t --channels x").isRefused("a.t,a.x or b.t,b.x");
    runOn("a.json", content, "features --time t --channels y").isRefused("no column 'y'", "'b.x'");
    assertThat(runOn("a.json", content, "features --time b.t --channels b.x").lastCells())
        .isEqualTo("3.0");
  }

  @Test
  void aNameWithADotIsReadInTheQuotesThatTheMessageShows() throws IOException {
    String content = "{\"m\":{\"x\":1}} / {\"m\":{\"x\":4}}";
    String flags = "features --channels m.x --words ";
    String quoted = runOn("a.json", content, flags + "m.x").advice("`.*`");
    assertThat(runOn("a.json", content, flags + quoted).lastCells()).isEqualTo("3.0");
  }

  @Test
  void listsThatAreColumnsMustBeOfOneLength() throws IOException {
    runOn(
            "a.json",
            "{\"t\":[1,2,3],\"x\":[1,4]}",
            "features --time t --channels x --option missing=drop")
        .isRefused("line 1): 3 in 't' and 2 in 'x'");
  }

  @Test
  void theOrderOfParquetRowsSettlesARepeatedHour() {
    spark
        .sql(
            "SELECT *, make_timestamp_ntz(2023, 10, 29, hour, 0, 0) wall, date(wall) day,"
                + " string(wall) text FROM VALUES (1, 1), (2, 3), (2, 8), (3, 9) v(hour, x)")
        .coalesce(1)
        .write()
        .parquet(folder + "/p");
    String flags =
        "rolling --input ~/p --channels x --words x --period 1h --time-zone Europe/Berlin --time ";
    for (String time : new String[] {"text", "wall", "day,hour"}) {
      assertThat(run((flags + time).split(" ", -1)).lastCells())
          .as(time)
          .isEqualTo("0.0 2.0 5.0 1.0");
    }
  }

  @Test
  void labelsAreReadInTheFormOfThePointsOrAsPlainDates() throws IOException {
    String points = "Y,M,D,x / 2024,1,30,1 / 2024,1,31,3 / 2024,2,1,8";
    String flags = "rolling --time Y,M,D --channels x --period 1d --at ~/at.csv";
    write("at.csv", "Y,M,D\n2024,2,1\n");
    runOn("a.csv", points, flags + " --output ~/o.parquet").succeeds();
    assertThat(spark.read().parquet(folder + "/o.parquet").first().toString())
        .isEqualTo("[2024,2,1,5.0]");
    write("at.csv", "when\n2024-01-31\n");
    runOn("a.csv", points, flags).isRefused("no column 'Y'", "--at-id and --at-time");
    assertThat(runOn("a.csv", points, flags + " --at-time when").lastCells()).isEqualTo("2.0");
  }

  @Test
  void anEmptyCellAmongHundredsOfParquetChannelsIsNamed() {
    String[] columns = new String[501];
    Arrays.setAll(columns, i -> i == 432 ? "nullif(id, 1) c432" : "id * " + i + " c" + i);
    columns[0] = "id t";
    spark.range(0, 3, 1, 1).selectExpr(columns).write().parquet(folder + "/wide");
    String flags = "~/wide --time t --words c500";
    features(flags).isRefused("at t = 1, point 2, channel 'c432' is NULL");
    assertThat(features(flags + " --option missing=previous").lastCells()).isEqualTo("1000.0");
  }

  @Test
  void parquetMayHaveDigitsForDatesFieldsInStructsAndAnyName() throws IOException {
    spark
        .sql(
            "SELECT t, named_struct('x', x) m FROM VALUES (20240130, 1), (20240131, 3), (20240201,"
                + " 8) v(t, x)")
        .write()
        .parquet(folder + "/p");
    try (Stream<Path> files = Files.list(folder.resolve("p"))) {
      for (Path file : files.toList()) {
        Files.move(
            file, file.resolveSibling(file.getFileName().toString().replace(".parquet", ".dat")));
      }
    }
    assertThat(
            run("rolling --input ~/p --time t --channels m.x --period 1d --words 1".split(" ", -1))
                .lastCells())
        .isEqualTo("0.0 2.0 5.0");
  }
}
