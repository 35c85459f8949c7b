package io.sigcoeff.spark.internal.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which clock the job gives to words that remember. */
class ClockTest extends Job {
  private static final String POINTS = "~/in.csv --id id --channels x ";

  @ParameterizedTest
  @CsvSource({
    "1, 61, 181, 120",
    "2024-01-01 00:00:00, 2024-01-01 00:01:00, 2024-01-01 00:03:00, 2m",
    "2024-01-01 00:00:00.000000001, 2024-01-01 00:01:00.000000001, 2024-01-01 00:03:00.000000001,"
        + " 2m",
    "09:00:00, 09:01:00, 09:03:00, 2m"
  })
  void theTimeIsTheClockAsAColumnOrAsAChannel(String a, String b, String c, String span)
      throws IOException {
    write("in.csv", "id,t,x\na,%s,6\na,%s,1\na,%s,2\n".formatted(c, a, b));
    String words = "--time t --words m=mean(x)@" + span + ";d=(dt)";
    String expected = "id,m,d\na,4.0,180.0\n";
    assertThat(features(POINTS + words).succeeds()).isEqualTo(expected);
    assertThat(
            features("~/in.csv --id id --channels t,x --option time_channel=t " + words).succeeds())
        .isEqualTo(expected);
    assertThat(run(("rolling --input " + POINTS + words).split(" ", -1)).succeeds())
        .endsWith(",4.0,180.0\n");
  }

  @Test
  void aDateAndATimeOfDayAreOneClock() throws IOException {
    write("in.csv", "id,d,t,x\na,2024-01-01,23:59:00,1\na,2024-01-02,00:01:00,2\n");
    assertThat(features(POINTS + "--time d,t --words (dt)").succeeds()).endsWith("a,120.0\n");
  }

  @Test
  void withoutATimeTheClockCountsEachSeriesPoints() throws IOException {
    write("in.csv", "id,x\na,1\nb,5\na,2\nb,7\na,6\n");
    assertThat(features(POINTS + "--words (dt);slope(x)").succeeds())
        .endsWith("a,2.0,2.5\nb,1.0,2.0\n");
    assertThat(features(POINTS + "--words (dt) --levels 1").succeeds()).endsWith("a,2.0\nb,1.0\n");
  }

  @Test
  void levelsNeedTheClockAsAChannel() throws IOException {
    write("in.csv", "id,t,x\na,1,1\na,2,2\na,9,6\n");
    features(POINTS + "--time t --words (dt) --levels 2")
        .isRefused("--levels", "--option time_channel=");
  }

  @Test
  void aNullOutputIsAnEmptyCell() throws IOException {
    write("in.csv", "id,t,x\na,1,1\na,2,3\na,9,\n");
    for (String span : new String[] {"1rows", "3"}) {
      assertThat(
              features(POINTS + "--time t --option missing=drop --words max(x)@" + span + ";x")
                  .succeeds())
          .endsWith("a,,2.0\n");
    }
  }

  @Test
  void aBadSeriesIsReportedWithItsReason() throws IOException {
    write("in.csv", "id,t,x\na,1,1\na,4,3\nb,1,1\nb,2,\n");
    Run run = features(POINTS + "--time t --option on_error=null --words (dt)");
    assertThat(run.succeeds()).endsWith("a,3.0\nb,\n");
    assertThat(run.err()).contains("1 of 2 series gave NULL", "missing");
  }
}
