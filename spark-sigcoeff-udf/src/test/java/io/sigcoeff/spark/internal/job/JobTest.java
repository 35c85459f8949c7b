package io.sigcoeff.spark.internal.job;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JobTest extends Job {
  /** Series 007 is the path in esig's README, out of order. Series 7 is a straight line. */
  private static final String TABLE =
      """
      id,t,y,x,note
      007,10,8,6,d
      7,1,0,0,a
      007,2,3,4,"b, c"
      7,2,2,3,a
      007,1,1,1,a
      007,9,5,2,a
      """;

  private static final String FEATURES = "id,sig_y__x,sig_x\n007,19.0,5.0\n7,3.0,3.0\n";
  private static final String LONG = " --words 1,2;2 --id id --time t";

  @BeforeEach
  void writeTable() throws IOException {
    write("t.csv", TABLE);
  }

  @Test
  void aLongTableGivesOneSortedRowForEachId() {
    Run run = features("~/t.csv" + LONG);
    assertThat(run.succeeds()).isEqualTo(FEATURES);
    assertThat(run.err().lines()).containsExactly("sigcoeff: using --channels y,x");
  }

  @Test
  void everyFormatGivesTheSameFeatures() throws IOException {
    var table =
        spark
            .read()
            .option("header", true)
            .schema("id string, t int, y int, x double, note string")
            .csv(folder + "/t.csv");
    table.repartition(2).write().parquet(folder + "/plain");
    table.write().json(folder + "/t.jsonl");
    for (String format : new String[] {"parquet", "csv", "json"}) {
      table
          .write()
          .option("header", true)
          .partitionBy("id")
          .format(format)
          .save(folder + "/by-" + format);
      assertThat(features("~/by-" + format + LONG).succeeds()).as(format).isEqualTo(FEATURES);
    }
    table.createOrReplaceTempView("readings");
    write("odd [name].tsv", TABLE.replace(',', '\t'));
    for (String input : new String[] {"~/plain", "~/t.jsonl", "readings", "~/*.tsv"}) {
      assertThat(features(input + LONG).succeeds()).as(input).isEqualTo(FEATURES);
    }
    assertThat(
            features(
                    "~/plain --format org.apache.spark.sql.parquet --read-option mergeSchema=true"
                        + " --channels Y,X"
                        + LONG)
                .succeeds())
        .isEqualTo(FEATURES);
  }

  @Test
  void withoutIdAndTimeAFileIsOneSeriesInItsOwnOrder() throws IOException {
    StringBuilder lines = new StringBuilder();
    for (int i = 0; i <= 2000; i++) {
      lines.append("{\"x\": ").append(i).append(", \"y\": ").append(i % 2).append("}\n");
    }
    write("zigzag.jsonl", lines.toString());
    // Read in many blocks. Each tooth of the zigzag has area 1.
    spark.conf().set("spark.sql.files.maxPartitionBytes", "3000");
    assertThat(features("~/zigzag.jsonl --words y,x").succeeds()).isEqualTo("sig_y__x\n1000.0\n");
  }

  @Test
  void timesAndNumericIdsNeverSortAsText() throws IOException {
    write(
        "a.csv",
"""
id,t,x
10,2024-1-10,5
10,2024-01-09T23:00:00-00:30,1
9,2024-01-09 9:00,0
9,2024-01-09 10:00:00.25,2
""");
    assertThat(
            features("~/a.csv --id id --time t --channels x,t --words 1;2 --time-zone UTC")
                .succeeds())
        .isEqualTo("id,sig_x,sig_t\n9,2.0,3600.25\n10,4.0,1800.0\n");
    write("b.csv", "t,x\n1700000000000000001,5\n1700000000000000000,1\n");
    assertThat(features("~/b.csv --time t --words 1").succeeds()).isEqualTo("sig_x\n4.0\n");
  }

  @Test
  void aTimeMaySpanColumnsOrBeFinerThanATimestamp() throws IOException {
    write("a.csv", "day,at,x\n13/1/2024,1:00 PM,8\n13/1/2024,9:00 AM,2\n2/1/2024,11:00 PM,1\n");
    assertThat(features("~/a.csv --time day,at --words 1").succeeds()).isEqualTo("sig_x\n7.0\n");
    write("b.csv", "t,x\n2024-01-01 00:00:00.000000002,5\n2024-01-01 00:00:00.000000001,1\n");
    assertThat(features("~/b.csv --time t --words 1").succeeds()).isEqualTo("sig_x\n4.0\n");
  }

  @Test
  void typedDatesCountInSecondsInAnySessionTimeZone() {
    spark.conf().set("spark.sql.session.timeZone", "America/New_York");
    // The clocks there went forward between these two.
    spark
        .sql(
            """
            SELECT CAST(t AS DATE) d, CAST(t AS TIMESTAMP_NTZ) wall, CAST(t || 'Z' AS TIMESTAMP) utc
            FROM VALUES ('2024-03-10 00:00:00'), ('2024-03-11 00:00:00.5') v(t)
            """)
        .createOrReplaceTempView("days");
    assertThat(features("days --time d --channels d,wall,utc --words all(1)").succeeds())
        .isEqualTo("sig_d,sig_wall,sig_utc\n86400.0,86400.5,86400.5\n");
  }

  @Test
  void idsThatLookLikeSlipsArePointedOutAndKeptApart() throws IOException {
    write("a.csv", "first,x\nNorth,1\n\uFF2EORTH.,2\nSouth,3\n");
    Run run = features("~/a.csv --id first --words 1");
    assertThat(run.succeeds()).hasLineCount(4);
    assertThat(run.err()).contains("(first = North) and (first = \uFF2EORTH.) are kept apart");
  }

  @Test
  void idsAndNamesAreNeverSqlNorFormulas() throws IOException {
    write(
        "a.csv",
        """
        =k`.',"x`); DROP TABLE t; --, ${a}"
        =1+1,0
        '=1+1,0
        -5,0
        @a' OR '1'='1,0
        NA,0
        =1+1,2
        """);
    String[] job = {
      "features",
      "--input",
      "~/a.csv",
      "--id",
      "=k`.'",
      "--channels",
      "\"x`); DROP TABLE t; --, ${a}\"",
      "--words",
      "v=(1)"
    };
    assertThat(run(job).succeeds())
        .isEqualTo("'=k`.',v\n-5,0.0\n\'\'=1+1,0.0\n'=1+1,2.0\n'@a' OR '1'='1,0.0\nNA,0.0\n");
    assertThat(run("sql", "SELECT '+a' s, -1 n").succeeds()).isEqualTo("s,n\n'+a,-1\n");
    assertThat(run("sql", "--json", "SELECT '+a' s").succeeds()).isEqualTo("{\"s\":\"+a\"}\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          a.csv   | id,t,x\\nc,1,\\nb',1,1\\nb',2,oops\\na,1,1   | --id id --time t --channels x | 2 of 3 series gave NULL; the first (id = b'): column 'x' holds 'oops'
          a.csv   | id,t,x\\n,1,1\\n,1,2\\na,1,1                 | --id id --time t              | 1 of 2 series gave NULL; the first (id = null): two different points
          a.ts    | @data\\n1,2\\n1,x\\n1,?                      | --id series                   | 2 of 3 series gave NULL; the first (series = 2): series 2 (
          a.jsonl | {"k":1,"p":[]}\\n{"k":2,"p":[1]}             | --id k --path p               | 1 of 2 series gave NULL; the first (k = 1): it has no points
          """)
  void onErrorNullReportsHowManySeriesFailedAndWhyTheFirstDid(
      String name, String content, String flags, String report) throws IOException {
    write(name, content.replace("\\n", "\n"));
    Run run = features("~/" + name + " --words 1 --option on_error=null " + flags);
    assertThat(run.succeeds().lines().filter(line -> line.endsWith(",")))
        .hasSize(report.charAt(0) - '0');
    assertThat(run.err()).contains(report);
  }

  @Test
  void aColumnOfPathsTakesItsWidthFromTheFirstSeries() throws IOException {
    write("p.jsonl", "{\"k\":1,\"p\":[]}\n{\"k\":2,\"p\":[[1,1],[3,4]]}\n");
    assertThat(features("~/p.jsonl --id k --path p --words all(1)").succeeds())
        .isEqualTo("k,sig_1,sig_2\n1,,\n2,2.0,3.0\n");
  }

  @Test
  void levelsGiveColumnsForEachDyadicWindow() throws IOException {
    write("a.csv", "x\n1\n2\n5\n6\n13\n");
    assertThat(features("~/a.csv --words x --levels 2").succeeds())
        .isEqualTo("sig_x_1of1,sig_x_1of2,sig_x_2of2\n12.0,4.0,8.0\n");
    write("b.csv", "x\nNA\nNA\nNA\n6\n13\n");
    assertThat(features("~/b.csv --words x --levels 2 --option missing=drop").succeeds())
        .endsWith("\n7.0,,7.0\n");
    features("~/a.csv --words x --levels 0").isRefused("the number of levels is 0");
  }

  @Test
  void aTsFileIsNumberedAndLabelled() throws IOException {
    write(
        "a,b.ts",
"""
# note
@problemName x
@CLASSLABEL true Up Down
@data
1,3,5,8:1,4,2,6:Up

% note
0,?,2:0,1,3:Down
""");
    Files.writeString(folder.resolve("words.txt"), "(1,2)\n(2)\n", UTF_16);
    assertThat(features("~/a,b.ts --words @~/words.txt --option missing=drop").succeeds())
        .isEqualTo("series,label,sig_1_2,sig_2\n1,Up,19.0,5.0\n2,Down,3.0,3.0\n");
    features("~/a,b.ts --words 1")
        .isRefused(
            "point 2, channel 1 is NULL; give --option missing=drop, interpolate or previous"
                + " (in the row where series = 2, label = Down)");
  }

  @Test
  void theOutputsFormatFollowsItsName() throws IOException {
    for (String name : new String[] {"o.csv", "o.jsonl", "o.parquet"}) {
      assertThat(features("~/t.csv --channels y,x --output ~/" + name + LONG).succeeds()).isEmpty();
    }
    assertThat(folder.resolve("o.csv")).hasContent(FEATURES);
    assertThat(Files.readAllLines(folder.resolve("o.jsonl")).get(0))
        .isEqualTo("{\"id\":\"007\",\"sig_y__x\":19.0,\"sig_x\":5.0}");
    assertThat(run("sql", "SELECT * FROM parquet.`~/o.parquet` ORDER BY id").succeeds())
        .isEqualTo(FEATURES);
  }

  @ParameterizedTest
  @CsvSource({"o.csv, csv", "o.parquet, parquet"})
  void existingOutputStaysUnlessOverwrittenByAJobThatSucceeds(String name, String format)
      throws IOException {
    String job = "~/t.csv --id id --time t --output ~/" + name + " --words 1 --channels ";
    var stored = spark.read().option("header", true).format(format);
    features(job + "x").succeeds();
    features(job + "y").isRefused("give --overwrite");
    features(job + "note --overwrite").isRefused("column 'note' holds");
    assertThat(stored.load(folder + "/" + name).columns()).containsExactly("id", "sig_x");
    features(job + "y --overwrite").succeeds();
    assertThat(stored.load(folder + "/" + name).columns()).containsExactly("id", "sig_y");
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("t.csv", name);
  }

  @Test
  void aFolderOfOtherThingsIsNeverReplaced() throws IOException {
    Files.createDirectory(folder.resolve("home"));
    write("home/thesis.txt", "years of work");
    features("~/t.csv --channels x --words 1 --overwrite --output ~/home")
        .isRefused("holds 'thesis.txt', which no job wrote");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          ~/t.csv                                              | Missing required option: '--words=WORDS'
          ~/none.csv --words 1                                 | there is no file, folder or table
          ~/t.csv --words (1                                   | expected ',' or ')'
          ~/t.csv --words @~/none                              | No such file
          ~/t.csv --words 1 --id key                           | t.csv has no column 'key'; its columns are 'id', 't'
          ~/t.csv --words 1 --time t                           | two different points have the time 1 (
          ~/t.csv --words 1 --option methd=chen                | has no option 'methd'
          ~/t.csv --words id=(1) --id id                       | an output and an id are both called 'id'
          ~/t.csv --words 1 --path x --time t                  | give one or the other
          ~/t.csv --words 1 --path x                           | path has the type string
          ~/t.csv --words 1 --id id --output ~/o.csv           | the numeric columns are --channels t,y,x
          ~/t.csv --words 1 --channels x --output ~/o.xlsx     | end it in .parquet
          ~/t.csv --words 1 --output ~/t.csv --overwrite       | overlaps the input
          ~/t.csv --words 1 --format parquet                   | not a Parquet file
          ~/t.csv --words 1 --decimal dot                      | --decimal is 'dot', but must be point or comma
          ~/t.csv --words 1 --time-zone Mars                   | --time-zone is 'Mars'
          ~/t.csv --words 1 --encoding klingon                 | --encoding is 'klingon'
          ~/t.csv --words 1 --read-option sep=;                | the job reads CSV, TSV and .ts files itself
          ~/t.csv --words 1 --id id --time t,note              | column 'note' holds
          ~/t.csv --words 1 --format nonesuch                  | nonesuch
          """)
  void aMistakeIsAShortMessageAndStatusTwo(String args, String message) {
    features(args).isRefused(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          a.csv   | id,t,x\\na,1,2\\na,2,3,4         | a.csv, line 3: the row 'a,2,3,4' has 4 cells
          a.csv   | id,t,x\\na,1,2\\na,2,3d          | column 'x' holds '3d' (
          a.csv   | id,t,x\\na,1,2\\na,2,NA          | point 2, channel 'x' is NULL
          a.csv   | id,t,x\\na,01/02/2024,2          | give --date-order
          a.csv   | id,t,x\\nZürich,1,2              | --encoding windows-1252
          a.csv   | ``                               | is empty
          a.jsonl | {"id":1,"t":1,"x":1}\\n{"id":1,  | a.jsonl, line 2
          a.jsonl | {"id":1,"t":1,"x":1,"x":2}       | Duplicate field 'x'
          a.bin   | id,t\1\2x                        | cannot tell the format
          """)
  void aFileThatCouldBeMisreadIsRefused(String name, String content, String message)
      throws IOException {
    Files.writeString(folder.resolve(name), content.replace("\\n", "\n"), ISO_8859_1);
    features("~/" + name + " --id id --time t --words 1").isRefused(message);
  }

  @Test
  void severalFilesNeedATime() throws IOException {
    write("u.csv", TABLE);
    features("~/*.csv --id id --words 1").isRefused("name the columns that order them with --time");
    assertThat(features("~/*.csv" + LONG).succeeds()).isEqualTo(FEATURES);
  }

  @Test
  void sqlRunsEachStatementAndPrintsItsRows() throws IOException {
    write(
        "q.sql",
        "-- it's; a note\n"
            + "CREATE TEMP VIEW v AS SELECT array(1, 4) p;\n"
            + "SELECT sig_coeffs(p, '1; 1,1') v, NULL n, 'é;\\'' s FROM v; /* ; */ SELECT 1 a, ''"
            + " a;\n"
            + "-- end");
    assertThat(run("sql", "--json", "-f", "~/q.sql").succeeds())
        .isEqualTo("{\"v\":[3.0,4.5],\"n\":null,\"s\":\"é;'\"}\n{\"a\":1,\"a\":\"\"}\n");
    assertThat(run("sql", "SELECT sig_coeffs(p, '1; 1,1') v, NULL n, '' e FROM v").succeeds())
        .isEqualTo("v,n,e\n\"[3.0,4.5]\",,\"\"\n");
    run("sql", "SELEC 1").isRefused("Syntax error");
    run("sql", "/* SELECT 2").isRefused("unclosed");
    run("sql", "SELECT nothing").isRefused("`nothing` cannot be resolved");
    spark.conf().set("spark.sql.ansi.enabled", true);
    run("sql", "SELECT 1 / id FROM range(1)").isRefused("Division by zero");
    run("sql").isRefused("either a query or -f FILE");
  }
}
