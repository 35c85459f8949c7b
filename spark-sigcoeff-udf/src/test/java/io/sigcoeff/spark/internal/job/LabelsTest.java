package io.sigcoeff.spark.internal.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rolling features as of the rows of another table, whose types and columns may differ. */
class LabelsTest extends Job {
  /** A table is CSV with / between its lines, or else the VALUES of a Parquet file. */
  private String table(String name, String content) throws IOException {
    if (content.startsWith("(")) {
      spark.sql("SELECT * FROM VALUES " + content).write().parquet(folder + "/" + name);
      return "~/" + name;
    }
    write(name + ".csv", content.replace(" / ", "\n"));
    return "~/" + name + ".csv";
  }

  private Run rolling(String points, String labels, String flags) throws IOException {
    String tables = "--input " + table("p", points) + " --at " + table("l", labels);
    return run(("rolling --channels x --words x " + tables + " " + flags).split(" ", -1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '^',
      quoteCharacter = '`',
      textBlock =
"""
t,x / 2024-03-01 09:00,1 / 2024-03-01 09:10,3 / 2024-03-01 13:00,50 ^ t / 2024-03-01 09:20-05:00 ^ --time t --rows 2 ^ 2.0
(TIMESTAMP_NTZ'2024-03-01 09:00', 1), (TIMESTAMP_NTZ'2024-03-01 09:10', 3), (TIMESTAMP_NTZ'2024-03-01 13:00', 50) v(t, x) ^ t / 2024-03-01 09:20-05:00 ^ --time t --rows 2 ^ 2.0
(TIMESTAMP'2024-03-01 14:00:00Z', 1), (TIMESTAMP'2024-03-01 14:10:00Z', 3), (TIMESTAMP'2024-03-01 18:00:00Z', 50) v(t, x) ^ t / 2024-03-01 09:20 ^ --time t --rows 2 ^ 2.0
t,x / 2024-11-03,0 / 2024-11-04,5 ^ (TIMESTAMP'2024-11-04 05:00:00Z') v(t) ^ --time t --period 1d ^ 5.0
t,x / 2024-11-03,0 / 2024-11-04,5 ^ t / 2024-11-04T04:59:59.999999999Z / 2024-11-04T05:00Z ^ --time t --period 1d ^ 0.0 5.0
t,x / 2024-03-01T14:00Z,1 / 2024-03-01T14:10Z,3 / 2024-03-01T14:20:00.000000001Z,50 ^ (TIMESTAMP_NTZ'2024-03-01 09:20') v(t) ^ --time t --rows 2 ^ 2.0
d,c,x / 2024-03-01,09:00,1 / 2024-03-01,09:10,3 / 2024-03-01,13:00,50 ^ t / 2024-03-01T14:20Z ^ --time d,c --at-time t --rows 2 ^ 2.0
""")
  void aZoneInOneTableAloneIsAskedFor(String points, String labels, String flags, String values)
      throws IOException {
    String tables = "--input " + table("p", points) + " --at " + table("l", labels);
    String command = "rolling --channels x --words x " + tables + " " + flags;
    run(command.split(" ", -1)).isRefused("but none in", "--time-zone");
    assertThat(run((command + " --time-zone America/New_York").split(" ", -1)).lastColumn())
        .containsExactly(values.split(" ", -1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '^',
      quoteCharacter = '`',
      textBlock =
"""
t,x / 1700000000.000000000,0 / 1700000001.000000000,1 / 1700000002.000000100,100 ^ t / 1700000002.000000000 ^ --time t ^ 1.0
t,x / 1,0 / 1700000001,1 / 1700000002,100 ^ t / 1700000001.99999999999 ^ --time t ^ 1.0
t,s,x / 1,0.1,0 / 1,0.2,1 / 1,0.20000000000000000001,100 ^ t,s / 1,0.2 ^ --time t,s ^ 1.0
(0.1F, 0), (0.2F, 1) v(t, x) ^ t / 0.2 ^ --time t ^ 1.0
t,seq,x / 1,1,1 / 1,2,4 / 3,3,6 ^ t / 1 / 2 ^ --time t,seq ^ 3.0 3.0
t,seq,x / 1,1,1 / 1,2,4 / 3,3,6 ^ t,seq / 1, / 2, ^ --time t,seq ^ 3.0 3.0
d,c,x / 2024-01-01,09:00,1 / 2024-01-02,00:00,3 / 2024-01-02,09:00,50 ^ d / 2024-01-02 ^ --time d,c ^ 2.0
d,c,x / 2024-01-01,09:00,1 / 2024-01-02,00:00,3 / 2024-01-02,09:00,50 ^ d,c / 2024-01-02, / 2024-01-02,10:00 ^ --time d,c --period 2d ^ 2.0 49.0
(TIMESTAMP_NTZ'2024-01-01', '09:00', 1), (TIMESTAMP_NTZ'2024-01-01', '10:00', 3), (TIMESTAMP_NTZ'2024-01-02', '09:00', 50) v(d, c, x) ^ d,c / 2024-01-02, ^ --time d,c ^ 2.0
d,c,x / 2024-01-01,09:00,1 / 2024-01-01,09:10,3 / 2024-01-01,09:20:00.000000001,50 ^ d / 2024-01-01 09:20 ^ --time d,c ^ 2.0
d,c,x / 2024-01-01 08:00,09:00,1 / 2024-01-01 08:00,09:10,3 / 2024-01-01 08:00,09:30,50 ^ d,c / 2024-01-01 08:00,09:20 ^ --time d,c ^ 2.0
t,x / 2024-01-01 09:00,1 / 2024-01-01 09:10,3 / 2024-01-01 13:00,50 ^ d,c / 2024-01-01,09:20 ^ --time t --at-time d,c ^ 2.0
t,x / 2024-11-03,0 / 2024-11-04,5 ^ t / 2024-11-04 ^ --time t --period 1d --time-zone America/New_York ^ 5.0
(DATE'2024-11-03', 0), (DATE'2024-11-04', 5) v(t, x) ^ t / 2024-11-03 23:00 / 2024-11-04 00:00 ^ --time t --period 1d --time-zone America/New_York ^ 0.0 5.0
t,x / 2024-01-01,1 ^ t,y / ,1 ^ --time t --period 1d ^ ``
""")
  void aLabelSeesEveryPointUpToItsTimeAndNoLaterOne(
      String points, String labels, String flags, String values) throws IOException {
    assertThat(rolling(points, labels, flags).lastColumn()).containsExactly(values.split(" ", -1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '^',
      quoteCharacter = '`',
      textBlock =
"""
(7L, 1, 1), (7L, 2, 3) v(id, t, x) ^ id,t / 007,2 / 7,2 / new,2 ^ 007,2, 7,2,2.0 new,2, ^ 2 rows
id,t,x / 007,1,0 / 007,2,1 / 7,3,100 / 7,4,105 ^ (7, 4) v(id, t) ^ 7,4,5.0 ^ 0 rows
id,t,x / 7,1,1 / 7,2,3 ^ id,t / 7.0,2 ^ 7.0,2, ^ 1 row
(7L, 1, 1), (7L, 2, 3) v(id, t, x) ^ (7.0D, 2), (7.9D, 2) v(id, t) ^ 7.0,2,2.0 7.9,2, ^ 1 row
""")
  void idsAreNeverCastAndThoseThatMatchNothingAreCounted(
      String points, String labels, String rows, String unmatched) throws IOException {
    Run run = rolling(points, labels, "--id id --time t");
    assertThat(run.succeeds().lines().skip(1)).containsExactly(rows.split(" ", -1));
    assertThat(run.err()).contains(unmatched + " of --at matched no series");
  }

  @Test
  void theIdsAndTimesMayHaveOtherNamesAndANullIsStillExplained() throws IOException {
    Run run =
        rolling(
            "(7L, 1, 1), (7L, 2, NULL), (8L, 1, 1), (8L, 2, 4) v(id, t, x)",
            "who,when,y / 7,2,up / 8,2,down",
            "--id id --time t --at-id who --at-time when --keep y --option on_error=null");
    assertThat(run.succeeds()).isEqualTo("who,when,y,sig_x\n7,2,up,\n8,2,down,3.0\n");
    assertThat(run.err()).contains("1 of 2 windows gave NULL; the first (who = 7)", "'x' is NULL");
  }

  @Test
  void typedTimesArePrintedAsEverWhateverTheZone() throws IOException {
    Run run =
        rolling(
            "t,x / 2024-03-01 09:00,1",
            "(TIMESTAMP'2024-03-01 14:00:00Z') v(t)",
            "--time t --time-zone America/New_York");
    String printed = run("sql", "SELECT TIMESTAMP'2024-03-01 14:00:00Z' t, 0D sig_x").succeeds();
    assertThat(run.succeeds()).isEqualTo(printed);
  }

  @Test
  void textBecomesNumbersAndDatesWhereNothingIsLost() throws IOException {
    String header = "t,y,n,code,long,day,mixed,unsure";
    String first = "2,0.50,3,007,0.10000000000000000001,2024-01-31,1,01/02/2024";
    String second = "3,NA,-4,8,2,1 Feb 2024,up,01/03/2024";
    String labels = String.join(" / ", header, first, second);
    String points = "t,x / 1,1 / 2,3";

    assertThat(rolling(points, labels, "--time t").succeeds().lines())
        .containsExactly(header + ",sig_x", first + ",2.0", second + ",2.0");
    rolling(points, labels, "--time t --output ~/o.parquet").succeeds();
    assertThat(spark.read().parquet(folder + "/o.parquet").schema().simpleString())
        .isEqualTo(
            "struct<t:bigint,y:double,n:bigint,code:string,long:decimal(21,20),day:date,"
                + "mixed:string,unsure:string,sig_x:double>");
    rolling(points, labels, "--time t --output ~/o.jsonl").succeeds();
    assertThat(Files.readAllLines(folder.resolve("o.jsonl")).get(0))
        .contains("\"y\":0.5,\"n\":3,\"code\":\"007\",\"long\":0.10000000000000000001,");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '^',
      quoteCharacter = '`',
      textBlock =
"""
t / 1          ^ --time t --keep x        ^ --keep names 'x', which --at lacks
t / 1          ^ --time t --at-id t       ^ --at-id and --id differ in length
t,s / 1,1      ^ --time t --at-time t,s   ^ --at-time names more columns than --time
t / 2024-01-01 ^ --time t                 ^ holds numbers in --input, but dates in --at
""")
  void aMistakeIsNamedInFlags(String labels, String flags, String message) throws IOException {
    rolling("t,x / 1,1", labels, flags).isRefused(message);
  }
}
