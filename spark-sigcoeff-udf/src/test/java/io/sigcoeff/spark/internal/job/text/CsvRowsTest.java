package io.sigcoeff.spark.internal.job.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.sigcoeff.SigCoeffException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CsvRowsTest {
  private static final TextFormat UNSAID = new TextFormat(null, null, '"', null, 0, List.of());
  private static final List<String> COLUMNS = List.of("id", "x");

  /** What the reader has said of the lines that it left out below the header. */
  private final List<String> said = new ArrayList<>();

  private String read(String file, TextFormat format, List<String> wanted) throws IOException {
    return read(file, format, wanted, COLUMNS, List.of("x"));
  }

  /** Two columns of each row, with its line. In the text, ~ ends a line and > is a tab. */
  private String read(
      String file,
      TextFormat format,
      List<String> wanted,
      List<String> columns,
      List<String> values)
      throws IOException {
    String text = file.replace('~', '\n').replace('>', '\t');
    FilePart part = new FilePart(0, "f", Map.of(), text.length(), 0, text.length(), 0);
    int footer = format.skipFooter();
    CsvHeader header =
        CsvHeader.find(part, Footless.of(lines(text), footer, line -> {}), format, wanted);
    StringJoiner found = new StringJoiner(" ");
    if (header != null) {
      BufferedReader table = Footless.of(lines(text), footer, said::add);
      CsvRows rows = new CsvRows(part, table, header, columns, values, said::add);
      for (Row row = rows.next(); row != null; row = rows.next()) {
        found.add(row.get(2) + ":" + row.get(0) + "=" + row.get(1));
      }
    }
    return found.toString().replace('\n', '~');
  }

  private String timed(String file, TextFormat format) throws IOException {
    List<String> both = List.of("t", "x");
    return read(file, format, both, both, both);
  }

  private static BufferedReader lines(String text) {
    return new BufferedReader(new StringReader(text));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '^',
      quoteCharacter = '`',
      textBlock =
          """
          id,x~a,1~b,2                                    ^ 2:a=1 3:b=2
          X ;  ID~1,5;a~2,5;b~                            ^ 2:a=1,5 3:b=2,5
          id>n>x~a>>1~b>"p>q">                            ^ 2:a=1 3:b=null
          id|x~a|1                                        ^ 2:a=1
          Report, May~For you, from me~~id;x~a;1,5~b;2,5  ^ 5:a=1,5 6:b=2,5
          Title,,~Saved,2024-01-31,~id,x,y~a,1,2~b,2,3    ^ 4:a=1 5:b=2
          Keys,Values,~id,x,y~a,1,2                       ^ 3:a=1
          `# note~# id,x~a,1`                             ^ 3:a=1
          sep=;~id;x~a,b;1                                ^ 3:a,b=1
          id,x~~a,1~  ~,~b,2~,,~~                         ^ 3:a=1 6:b=2
          id,x,~a,1,~b,2                                  ^ 2:a=1 3:b=2
          id,x~a,1,~b,2,                                  ^ 2:a=1 3:b=2
          ,id,x~0,a,1                                     ^ 2:a=1
          id,x~"a~""b"",c", "1"~#d,2~5" e,3               ^ 2:a~"b",c=1 4:#d=2 5:5" e=3
          id,x~a,1~id,x~b,2                               ^ 2:a=1 4:b=2
          id,x~Total,1~a,2~Total,3                        ^ 2:Total=1 3:a=2 4:Total=3
          id,x                                            ^ ``
          id     x~a    1.5~bb  12.5                      ^ 2:a=1.5 3:bb=12.5
          `  id x~  a 1~ b>  2 `                          ^ 2:a=1 3:b=2
          id   x~a    1,5~b    2,5                        ^ 2:a=1,5 3:b=2,5
          Rain in 2024~~id x y~a 1 5~b 2 6                ^ 4:a=1 5:b=2
          `# id x~a 1~b 2`                                ^ 2:a=1 3:b=2
          `#id   x   y~#no   m  kg~a     1   5`           ^ 3:a=1
          id      x~----  ---~a       1~b       2         ^ 3:a=1 4:b=2
          id        x~New York  1~Oslo      2~Bern      3 ^ 2:New York=1 3:Oslo=2 4:Bern=3
          "id" "x"~"1" "a b" 1~"2" "c" 2                  ^ 2:a b=1 3:c=2
          `  id  x~0  a  1~1  b  2`                       ^ 2:a=1 3:b=2
          id    x    y~a     1    5~b          6~c     3    7 ^ 2:a=1 3:b=null 4:c=3
          id  Air Temp  x~a   20.5      1~b   21.5      2 ^ 2:a=1 3:b=2
          id;x~a;1~~One note.~And two.~And three.~Four.   ^ 2:a=1
          """)
  void theHeaderAndTheRowsAreFoundWithOrWithoutNames(String file, String rows) throws IOException {
    assertThat(read(file, UNSAID, COLUMNS)).isEqualTo(rows);
    assertThat(read(file, UNSAID, List.of())).isEqualTo(rows);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '^',
      quoteCharacter = '`',
      textBlock =
          """
          id,x~a,1~b                       ^ line 3: the row 'b' has 1 cell, but the header has 2
          id,x,n~a,1,~b,1,234,~c,2,        ^ line 3: the row 'b,1,234,' has 4 cells
          id,x,n~a,1,"p~b,2,q~c,3,r        ^ line 2: a quote opens here and never closes
          id,x,n~a,1,"p~b,2,"q~c,3,r       ^ line 2: a quoted cell holds a quote
          id,x~"a\\"b",1                   ^ --escape
          a,1~b,2                          ^ --columns
          a,1~id,x~b,2                     ^ line 1 holds numbers or dates, and no header
          id,x~a,1~a,2~Total,3             ^ line 4: the last row starts with 'Total'
          id,x,x~a,1,2                     ^ several columns called 'x'
          id,y~a,1                         ^ has no column 'x'; its columns are 'id', 'y'; name one of those
          id x y~a 1 2~b 2~c 3 4           ^ line 3: the row 'b 2' has 2 cells
          id x~New York 1~Los Angeles 2    ^ line 2: the row 'New York 1' has 3 cells
          id,x~a,1~~A note~b,2             ^ line 4: the row 'A note' has 1 cell
          id,x,y~a,1,2~~b,2                ^ line 4: the row 'b,2' has 2 cells
          id,x~No data: try later          ^ line 2: the row 'No data: try later' has 1 cell
          ,A,B~id,x,x~a,1,2                ^ its columns are 'id', 'A_x', 'B_x'; name one of those
          """)
  void noRowIsDroppedOrShiftedInSilence(String file, String message) {
    assertThatThrownBy(() -> read(file, UNSAID, COLUMNS))
        .isInstanceOf(SigCoeffException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '^',
      quoteCharacter = '`',
      textBlock =
          """
          t,x~1,5~2,6~~x: level in metres         ^ line 5 is taken for a note
          t,x~1,5~2,6~Source: ONS, 2024           ^ line 4 is taken for a note
          t,x~1,5~2,6~# end~# of file             ^ line 4 to line 5 are taken for notes
          t;x~1;5~2;6~END                         ^ 'END'
          t;x~1;5~2;6~;~Notes;~1. Estimated;~Count;2 ^ line 5 to line 7
          t,x~1,5~2,6~~Downloaded,2024-01-31,9:00 ^ 'Downloaded,2024-01-31,9:00'
          t,x~1,5~2,6~~1) provisional             ^ '1) provisional'
          t   x~1   5~2   6~~As of 1 May 2024     ^ 'As of 1 May 2024'
          id,t,x~a,1,5~a,2,6~Source: the office,, ^ 'Source: the office,,'
          id,t,x~a,1,5~a,2,6~See: A, table 3, 2024 ^ 'See: A,table 3,2024'
          id,t,x~a,1,5~a,2,6~* revised            ^ '* revised'
          """)
  void notesBelowATableAreLeftOutAndNamed(String file, String note) throws IOException {
    assertThat(timed(file, UNSAID)).isEqualTo("2:1=5 3:2=6");
    assertThat(said).singleElement().asString().contains(note);
  }

  @Test
  void aCommentMayStandBetweenRows() throws IOException {
    assertThat(timed("t,x~1,5~# restarted~2,6", UNSAID)).isEqualTo("2:1=5 4:2=6");
    assertThat(said).singleElement().asString().contains("line 3 is taken for a comment");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "t,x~1,5~2,6~3",
        "t,x~1,5~2,6~2024-01-0~~",
        "t,x~1,5~2,6~Total,11~~A note",
        "t,x~1,5~2,6~~a,b,c~1,2,3~~4,5,6~",
        "t,x~1,5~2,6~\"Open quote~more"
      })
  void whatCouldBeDataIsRefusedWithTheFooterThatLeavesItOut(String file) throws IOException {
    String message = catchThrowable(() -> timed(file, UNSAID)).getMessage();
    int footer = Integer.parseInt(message.replaceFirst(".*give --skip-footer ", ""));
    assertThat(timed(file, new TextFormat(null, null, '"', null, footer, List.of())))
        .isEqualTo("2:1=5 3:2=6");
    assertThat(said).isNotEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '^',
      textBlock =
          """
          ,A,A~,x,y~t,[W],[V]~1,5,0               ^ x     ^ 4:1=5
          Report~t,A,,B,~,x,y,x,y~1,5,6,7,8       ^ B_x   ^ 4:1=7
          t;A;A~;x;y~;m;m~1;5;6                   ^ a y   ^ 4:1=6
          ,A,B~t,x,x~1,5,6                        ^ B_x   ^ 3:1=6
          t   Air  Air~UT  low  high~1   5    6   ^ high  ^ 3:1=6
          t x~2024-01-01 09:00 5~2024-01-02 09:00 6 ^ x   ^ 2:2024-01-01 09:00=5 3:2024-01-02 09:00=6
          """)
  void namesAreFoundOnAnyLinesOfTheHeader(String file, String name, String rows)
      throws IOException {
    List<String> both = List.of("t", name);
    assertThat(read(file, UNSAID, both, both, both)).isEqualTo(rows);
  }

  /** A quote in the first row sends every later line through the parser. */
  @Test
  void linesThatAreSimplyCutGiveWhatTheParserGives() throws IOException {
    String[] bits = ", , ; > > ~ ~ \r \\ ' _ __ a 1 \0 \u00A0".split(" ", -1);
    Random random = new Random(2);
    for (int trial = 0; trial < 300; trial++) {
      StringBuilder text = new StringBuilder();
      random.ints(random.nextInt(30), 0, bits.length).forEach(i -> text.append(bits[i]));
      String rest = text.toString().replace('~', '\n').replace('>', '\t').replace('_', ' ');
      Dialect dialect = new Dialect(",;\t".charAt(trial % 3), "\"\\".charAt(trial % 2), null);
      assertThat(records("a\n" + rest, dialect)).isEqualTo(records("\"a\"\n" + rest, dialect));
    }
  }

  private static List<Line> records(String text, Dialect dialect) throws IOException {
    FilePart part = new FilePart(0, "f", Map.of(), text.length(), 0, text.length(), 0);
    CsvRecords records = new CsvRecords(part, lines(text), 0, dialect, 100, true);
    List<Line> all = new ArrayList<>();
    for (Line line = records.next(); line != null; line = records.next()) {
      all.add(line);
    }
    return all;
  }

  @Test
  void theFlagsSettleTheRest() throws IOException {
    assertThat(
            read(
                "9,9~\"t~id:x~\"a\\\"\":1",
                new TextFormat(null, ':', '\\', 2, 0, List.of()),
                COLUMNS))
        .isEqualTo("4:a\"=1");
    assertThat(
            read("1,a~2,b", new TextFormat(null, null, '"', null, 0, List.of("x", "id")), COLUMNS))
        .isEqualTo("1:a=1 2:b=2");
    assertThat(
            read(
                "# by~# a logger~ 1   a~12   b",
                new TextFormat(null, null, '"', null, 0, List.of("x", "id")),
                COLUMNS))
        .isEqualTo("3:a=1 4:b=12");
  }

  @Test
  @Tag("slow")
  void anyTextGivesRowsOrOurOwnError() {
    String[] bits = ", ; > ~ ~ \r \" # id x 1 1,5 sep= Total \0 \uFFFE _ __ a:_b".split(" ", -1);
    Random random = new Random(1);
    for (int trial = 0; trial < 2000; trial++) {
      StringBuilder file = new StringBuilder(trial % 2 == 0 ? "id,x~" : "");
      random
          .ints(random.nextInt(20), 0, bits.length)
          .forEach(i -> file.append(bits[i].replace('_', ' ')));
      Throwable failure = catchThrowable(() -> read(file.toString(), UNSAID, COLUMNS));
      if (failure != null && !(failure instanceof SigCoeffException)) {
        throw new AssertionError(file.toString(), failure);
      }
    }
  }
}
