package io.sigcoeff.spark.internal.job;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Does what a message says, where that takes more than copying a flag from it. */
class WaysOutTest extends Job {
  /** In the command, {a>b} is a at first, and b once the advice has been followed. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '^',
      quoteCharacter = '`',
      textBlock =
"""
a.csv ^ id,t,x / a,1,0 / b,1,3 / a,2,5 / b,2,4 ^ features --time t --channels x {>--id id} ^ tells the series apart in --id ^ 5.0 1.0
a.csv ^ t,n,x / 1,2,4 / 1,1,1 ^ features --channels x --time t{>,n} ^ a second column in --time ^ 3.0
a.csv ^ t,x / 1,1 / 2,2 / 2,6 ^ features --time t {>--option ties=mean} ^ give --option ties=mean ^ 3.0
a.csv ^ t,x / 1,1 / 2,NA / 3,4 ^ features --time t {>--option missing=interpolate} ^ missing=drop, interpolate or previous ^ 3.0
a.csv ^ t,x / 1,1 / 2,n.d. / 3,4 ^ features --time t --option missing=drop {>--na n.d.} ^ give --na 'n.d.' ^ 3.0
a.csv ^ t,x,y / 1,1, / 2,4, ^ features --time t --channels x,y --words (x)+(y) --option missing=previous {>--option empty_channel=zero} ^ give --option empty_channel=zero ^ 3.0
a.csv ^ t;x / 1;1,250 / 2;4,250 ^ features --time t {>--decimal comma} ^ --decimal point or --decimal comma ^ 3.0
a.csv ^ t,x / 02/01/2024,4 / 01/02/2024,1 ^ features --time t {>--date-order mdy} ^ give --date-order dmy, mdy ^ 3.0
a.csv ^ t,x / 2024-01-01T10:30Z,4 / 2024-01-01 11:00,1 ^ features --time t {>--time-zone Europe/Paris} ^ --time-zone Europe/Paris ^ 3.0
a.csv ^ t,n,x / 1,"a\\"b",1 / 2,c,4 ^ features --time t {>--escape \\} ^ give --escape '\\' ^ 3.0
a.csv ^ 1,1 / 2,4 ^ features --time t {>--columns t,x} ^ the columns with --columns ^ 3.0
a.csv ^ 1,0.0,1.0 / 2,5.0,4.0 ^ features {--id _file>--format ucr} ^ give --format ucr ^ 1.0 -1.0
a.csv ^ t,x,y,y / 1,1,0,0 / 2,4,0,0 ^ features --time t {>--channels x} ^ leave them out with --channels ^ 3.0
a.csv ^ t:x / 1:1 / 2:4 ^ features --time t {--read-option sep=:>--separator :} ^ give --encoding, --separator ^ 3.0
a.csv ^ t,x / 1,1 / 2,4 ^ features --time t --words 0 {>--option first_letter=0} ^ give --option first_letter=0 ^ 3.0
a.csv ^ t,x / 1,1 / 2,4 ^ features {--path>--time t --channels} x ^ give --time and --channels ^ 3.0
a.csv ^ t,x / 20240201,4 / 20240131,1 ^ features --channels x --time-format yyyyMMdd {>--time t} ^ name those columns too ^ 3.0
a.csv ^ t,x / 1,1 / 2,2 / 9,6 ^ features --time t --words (dt) --levels 2 --channels x{>,t --option time_channel=t} ^ --option time_channel= ^ 7.0
a.jsonl ^ {"p":[1,4]} ^ features {>--path p} ^ a column of paths with --path ^ 3.0
a.jsonl ^ {"t":1,"p":[[1],[4]]} ^ features {--time t --channels>--path} p ^ --path ^ 3.0
a.ts ^ @data / 1,4:0,0 ^ features --words a {--channels >--option channels=}a,b ^ use --option channels=a,b,c ^ 3.0
a.csv ^ t,x / 9:00,1 / 9:05,2 / 9:06,6 ^ rolling --time t --period 5{>m} ^ add a unit ^ 0.0 1.0 4.0
a.csv ^ t,x / 20240130,1 / 20240131,4 / 20240201,9 ^ rolling --time t --at ~/at.csv {>--time-format yyyyMMdd} ^ as in --time-format yyyyMMdd ^ 3.0
a.csv ^ t,x / 2024-01-30,1 / 2024-01-31,4 ^ rolling --time t --at ~/at.csv --at-time t{,n>} ^ leave out the last ^ 3.0
""")
  void aRefusalsWayOutLeadsToTheValues(
      String name, String content, String command, String advice, String values)
      throws IOException {
    write("at.csv", "t,n\n2024-01-31,1\n");
    String choice = "\\{(.*)>(.*)}";
    runOn(name, content, command.replaceFirst(choice, "$1")).isRefused(advice);
    assertThat(runOn(name, content, command.replaceFirst(choice, "$2")).lastCells())
        .isEqualTo(values);
  }

  @Test
  void aFileIsReadInTheEncodingThatTheMessageSuggests() throws IOException {
    Files.writeString(folder.resolve("a.csv"), "id,x\nZürich,1\nZürich,4\n", ISO_8859_1);
    String flags = "~/a.csv --id id --words x ";
    String advice = features(flags).advice("--encoding windows-\\d+");
    assertThat(features(flags + advice).succeeds()).endsWith("Zürich,3.0\n");
  }

  @Test
  void theChannelsThatTheMessageListsAreWritten() throws IOException {
    write("a.csv", "t,x,note,y\n1,1,a,5\n2,4,b,3\n");
    String flags = "~/a.csv --time t --words all(1) --output ~/o.csv ";
    features(flags + features(flags).advice("--channels \\S+")).succeeds();
    assertThat(folder.resolve("o.csv")).hasContent("sig_x,sig_y\n3.0,-2.0");
  }

  @Test
  void thePartsOfADateSortRightFromTheYearDown() throws IOException {
    String content = "day,month,year,x / 31,12,2023,1 / 1,1,2024,4";
    assertThat(runOn("a.csv", content, "features --time day,month,year").err())
        .contains("name the columns of --time from the year down");
    Run mended = runOn("a.csv", content, "features --time year,month,day");
    assertThat(mended.lastCells()).isEqualTo("3.0");
    assertThat(mended.err()).doesNotContain("warning");
  }

  @Test
  void aSecondTableIsLeftOutAsAFooter() throws IOException {
    String content = "t,x / 1,1 / 2,4 /  / t,x / 3,9";
    assertThat(runOn("a.csv", content, "features --time t").err())
        .contains("leave it out with --skip-footer");
    assertThat(runOn("a.csv", content, "features --time t --skip-footer 2").lastCells())
        .isEqualTo("3.0");
  }
}
