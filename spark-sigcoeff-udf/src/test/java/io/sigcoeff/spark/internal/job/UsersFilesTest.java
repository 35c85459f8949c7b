package io.sigcoeff.spark.internal.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.apache.spark.SparkConf;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Text files as other programs write them. In their contents, \n ends a line and > is a tab. */
class UsersFilesTest extends Job {
  private Run features(String name, String content, String flags) throws IOException {
    write(name, content.replace("\\n", "\n").replace('>', '\t'));
    return features("~/" + name + " " + flags);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '^',
      quoteCharacter = '`',
      textBlock =
"""
a.csv ^ Price,Close,Volume\\nTicker,Z,Z\\nDate,,\\n2024-01-02,1,5\\n2024-01-03,2,7\\n2024-01-04,4,6 ^ --time Date --channels Close,Volume --words 1,2 ^ -1.0
a.csv ^ Price,Close,Close\\nTicker,Y,Z\\nDate,,\\n2024-01-02,1,5\\n2024-01-03,2,7 ^ --time Date --words Z ^ 2.0
a.csv ^ ,p,p,q\\n,Y,Z,Z\\n0,1,5,0\\n1,2,7,0 ^ --words p_Z ^ 2.0
a.csv ^ Date;Time;x\\n30/03/2004;18.00.00;2,5\\n30/03/2004;19.00.00;4 ^ --time Date,Time --channels x --words x ^ 1.5
a.csv ^ Date;Time;x\\n30/03/2004;10.06.01;4\\n30/03/2004;10.05.20;1 ^ --time Date,Time --channels x,Time --words x;Time ^ 3.0,41.0
a.csv ^ t;x\\n30.03.2004 18.30;4\\n30.03.2004 9.30.15;1 ^ --time t --channels x,t --words x;t ^ 3.0,32385.0
a.csv ^ "t";"x"\\n"11";1;2.5\\n"12";2;4.5 ^ --time t --channels x --words x ^ 2.0
a.tsv ^ t>x\\n11>1>2.5\\n12>2>4.5 ^ --time t --words all(1) ^ 2.0
a.csv ^ id,t,x\\n,s,m/s\\na,1,2\\na,2,5 ^ --id id --time t --words x ^ a,3.0
a.psv ^ t|x\\n1|2\\n2|5 ^ --time t --words x ^ 3.0
a.csv ^ Unnamed: 0,t,x\\n0,1,2\\n1,2,5 ^ --time t --words all(1) ^ 3.0
a.csv ^ t,x\\n2024-01-01 00:00:00.000000,0\\n2024-01-01 00:00:00.000001,1 ^ --time t --channels t,x --words t ^ 1.0E-6
a.csv ^ t,n\\n2024-01-01 00:00:00,1700000000000000000\\n2024-01-01 00:00:00.000000001,1700000000000000003 ^ --time t --channels t,n --words t;n ^ 1.0E-9,3.0
a.tsv ^ 1>0.0>1.0>3.0\\n2>5.0>4.0>4.5 ^ --format ucr --words all(2) ^ 1,1,3.0,4.5 2,2,-0.5,0.125
a.txt ^ `  1.0e+00   2  5 NaN NaN\\n  2.0e+00 1 NaN 3 4` ^ --format ucr --words 1 --option missing=drop --option add_time=true ^ 1,1.0e+00,3.0 2,2.0e+00,3.0
a.tsf ^ @relation R\\n@attribute series_name string\\n@frequency yearly\\n@data\\nA:0,1,3 ^ --format ts --words all(2) ^ 1,A,3.0,4.5
a.tsf ^ @attribute name string\\n@attribute start date\\n@data\\nA:1990-01-01 00-00-00:1,?,5 ^ --id name,_file --words 1 --option missing=drop ^ A,a,4.0
""")
  void eachGivesTheValuesThatItHolds(String name, String content, String flags, String rows)
      throws IOException {
    assertThat(features(name, content, flags).succeeds().lines().skip(1))
        .containsExactly(rows.split(" ", -1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '^',
      quoteCharacter = '`',
      textBlock =
"""
id,t,x\\na,1,0\\na,,2\\na,2,3          ^ --id id --time t ^ a.csv, line 3), so it has no place in the path; fill in every column of --time
id,t,x\\n,1,0\\n,2,3\\n,1,5\\n,2,4     ^ --id id --time t ^ a.csv, line 4), and their ids are empty
id,t,x\\na,1,0\\nb,1,3\\na,1,5         ^ --id id --time t ^ a.csv, line 4); name what tells the series apart in --id, break the tie with a second column in --time, or give --option ties=mean (in the series where id = a)
id,t,x\\na,3,\\na,1,3\\na,1,3\\na,2,5  ^ --id id --time t ^ point 3, channel 'x' is NULL (~/a.csv, line 2); give --option missing=drop
t,x\\n1,\\n2,inf                       ^ --time t --option missing=drop ^ point 2, channel 'x' is infinite (~/a.csv, line 3)
t,x\\n1,2,5\\n2,3,5                    ^ --time t         ^ line 2: the row '1,2,5' has 3 cells
1,0,1\\n2,?,4                          ^ --format ucr     ^ series = 2, label = 2) (~/a.csv, line 2)
t,x\\n1,2                              ^ --time t --option missing=some ^ --option missing is 'some'
""")
  void aMessageNamesTheLineAndAdvisesInFlags(String content, String flags, String message)
      throws IOException {
    features("a.csv", content, "--words 1 " + flags)
        .isRefused(message.replace("~", folder.toString()));
  }

  @Test
  void aBadDateInAChannelSpoilsItsOwnSeriesAlone() throws IOException {
    Run run =
        features(
            "a.csv",
            "id,t,d\na,1,2024-01-01\na,2,soon\nb,1,2024-01-01\nb,2,2024-01-02",
            "--id id --time t --channels d --words d --option on_error=null --option missing=drop");
    assertThat(run.succeeds()).isEqualTo("id,sig_d\na,\nb,86400.0\n");
    assertThat(run.err()).contains("column 'd' holds 'soon'");
  }

  @Test
  void theColumnOfFileNamesReadsAFileForEachSeries() throws IOException {
    write("by/A.csv", "t,x,file\n1,0,a\n2,3,a\n");
    write("by/B.2 b.csv", "t,x,file\n1,5,a\n2,4,a\n");
    for (String time : new String[] {"", " --time t"}) {
      assertThat(features("~/by --id _file --channels x --words x" + time).succeeds())
          .isEqualTo("_file,sig_x\nA,3.0\nB.2 b,-1.0\n");
    }
    features("~/by --time t --channels x --words x")
        .isRefused("A.csv, line 2 and", "give --id _file");
    features("~/by --channels x --words x").isRefused("give --id _file");
    write("json/7.jsonl", "{\"x\":1}\n{\"x\":5}\n");
    assertThat(features("~/json --id _file --words all(1)").succeeds())
        .isEqualTo("_file,sig_x\n7,4.0\n");
    spark.range(2).createOrReplaceTempView("numbers");
    features("numbers --id _file --time id --channels id --words 1").isRefused("not made of files");
  }

  @Test
  void aLocalSparkRefusesTasksThatWouldWaitForAGpu() {
    String setting = "spark.task.resource.gpu.amount";
    SparkConf conf = new SparkConf(false).set(setting, "1");
    JobSession.refuseLocalResources(conf.setMaster("local-cluster[1,1,1024]"));
    assertThatThrownBy(() -> JobSession.refuseLocalResources(conf.setMaster("local[*]")))
        .hasMessageStartingWith(setting + " is set");
  }
}
