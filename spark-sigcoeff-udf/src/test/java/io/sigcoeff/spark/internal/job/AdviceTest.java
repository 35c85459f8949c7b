package io.sigcoeff.spark.internal.job;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Errors as someone who typed flags reads them. */
class AdviceTest extends Job {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          t,x\\n1,1\\n2,2\\n3,3\\n4,\\n5,4            | --time t   | sigcoeff: at t = 4, point 4, channel 'x' is NULL (
          t,x\\n20,-inf\\n10,1                        | --time t   | sigcoeff: at t = 20, point 2, channel 'x' is infinite (
          d,n,x\\n2024/03/01,7,1\\n2024/03/02,5,      | --time d,n | sigcoeff: at d,n = 2024/03/02 5, point 2, channel 'x' is NULL (
          x,y\\n1,1\\n,2                              | --id _file | sigcoeff: point 2, channel 'x' is NULL (
          """)
  void aBadValueIsNamedByItsTimeAsWritten(String content, String flags, String message)
      throws IOException {
    write("a.csv", content.replace("\\n", "\n"));
    features("~/a.csv --words 1 " + flags).isRefused(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          --words 0                                     | so for their words give --option first_letter=0
          --words 1 --option step=1                     | --option step belongs to method=kernel
          --words 1 --option empty_channel=zero         | --option empty_channel is for gaps that are filled; give --option missing=previous or
          --words 1 --option channels=3                 | --option channels is '3', but
          --words 1 --option scale=1,2,3                | --option scale has 3 numbers
          --words 1 --option missing=previous           | give --option empty_channel=zero or null (in the series where id = a)
          --words 1 --option missing=previous --option time_channel=y | but it is the time_channel
          """)
  void optionsAreNamedAsFlags(String flags, String message) throws IOException {
    write("a.csv", "id,t,x,y\na,1,1,\na,2,2,\nb,1,1,1\n");
    features("~/a.csv --id id --time t " + flags).isRefused(message);
  }

  @Test
  void theUsersOwnTextIsNotReworded() throws IOException {
    write("b.csv", "t,the option scale\n1,1\n");
    features("~/b.csv --time t --words y").isRefused("the channels are the option scale");
  }

  @ParameterizedTest
  @CsvSource({
    "2, '', 'at t = 2, point 2, channel ''c599'' is NULL ('",
    "'', 5, 'time is NULL or NaN ('",
    "1, 5, 'two different points have the time 1 ('"
  })
  void theLineIsFoundAmongHundredsOfChannels(String time, String last, String message)
      throws IOException {
    String header = IntStream.range(0, 600).mapToObj(i -> ",c" + i).collect(joining());
    write(
        "a.csv",
        "t" + header + "\n1" + ",0.5".repeat(600) + "\n" + time + ",1.5".repeat(599) + "," + last);
    Run run = features("~/a.csv --time t --words 1");
    run.isRefused(message);
    assertThat(run.err()).contains("a.csv, line 3)");
  }
}
