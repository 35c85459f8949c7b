package io.sigcoeff.spark.internal.job.text;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.spark.internal.job.values.Cells;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The dialect and the header of a delimited file, as its first lines show them.
 *
 * @param line the header as it is written, which ends just above the first row
 * @param firstRow which shows the columns that hold values, and may end in separators of its own
 * @param notes what was assumed without the user's say
 * @param wayOut what to do about a name that it lacks
 */
record CsvHeader(Dialect dialect, Line line, Line firstRow, List<String> notes, String wayOut) {
  private static final int HEAD_LINES = 200;
  private static final int HEAD_CHARACTERS = 1 << 18;
  private static final int FEWEST_LINES = 4;
  private static final String WAY_OUT =
      "name one of those, or if the header was misjudged give --skip-lines, --separator or"
          + " --columns";

  /** The header of a file, unless it is blank. The names that the user gave help to find it. */
  static @Nullable CsvHeader find(
      FilePart file, BufferedReader text, TextFormat format, List<String> wanted)
      throws IOException {
    int skipped = format.skipLines() == null ? 0 : format.skipLines();
    for (int i = 0; i < skipped; i++) {
      if (text.readLine() == null) {
        return null;
      }
    }
    String head = head(text);
    Character separator = format.separator();
    // Excel's own way to name the separator.
    if (head.matches("(?is)sep=[^\n\"]\n.*")) {
      separator = separator == null ? head.charAt(4) : separator;
      head = head.substring(6);
      skipped++;
    }
    return new Search(file, head, skipped, format, wanted).header(separator);
  }

  List<String> cells() {
    return line.cells();
  }

  /** The columns' names. One without a name, such as the index that pandas writes, is _cN. */
  List<String> names() {
    List<String> names = line.asNames();
    return IntStream.range(0, names.size())
        .mapToObj(i -> names.get(i).isEmpty() ? "_c" + i : names.get(i))
        .toList();
  }

  CsvHeader advising(@Nullable String other) {
    return other == null ? this : new CsvHeader(dialect, line, firstRow, notes, other);
  }

  private static String head(BufferedReader text) throws IOException {
    StringBuilder head = new StringBuilder();
    int lines = 0;
    while (lines < HEAD_LINES && (lines < FEWEST_LINES || head.length() < HEAD_CHARACTERS)) {
      String line = text.readLine();
      if (line == null) {
        break;
      }
      head.append(line).append('\n');
      lines += line.isBlank() ? 0 : 1;
    }
    return head.toString();
  }

  /** The first lines of a file, less those skipped, and what the user has said of it. */
  private record Search(
      FilePart file, String text, int skipped, TextFormat format, List<String> wanted) {
    @Nullable CsvHeader header(@Nullable Character separator) {
      int columns = format.columns().size();
      boolean spaces = separator == null || separator == TextFormat.SPACES;
      String separators = separator == null ? CsvHead.SEPARATORS : spaces ? "" : "" + separator;
      CsvHead head =
          CsvHead.best(
              separators
                  .chars()
                  .mapToObj(c -> cut(new Dialect((char) c, format.escape(), null)))
                  .toList(),
              () ->
                  spaces
                      ? List.of(
                          cut(new Aligned(false).of(columns)), cut(new Aligned(true).of(columns)))
                      : List.of(),
              columns == 0 ? wanted : List.of(),
              columns);
      if (head.records().isEmpty()) {
        if (text.contains("\"")) {
          throw new SigCoeffException(
              file.name()
                  + " starts with a quote that never closes; close it, or give --skip-lines");
        }
        return null;
      }
      if (columns > 0) {
        Line named = new Line(format.columns(), skipped, skipped);
        Line row =
            head.records().stream()
                .filter(line -> !line.isComment())
                .findFirst()
                .orElse(head.records().get(0));
        return new CsvHeader(head.dialect(), named, row, List.of(), "name one of those");
      }
      return ofSeveralLines(head).orElseGet(() -> ofOneLine(head));
    }

    private CsvHead cut(Dialect dialect) {
      return CsvHead.parse(file, text, skipped, dialect);
    }

    private CsvHead cut(Aligned aligned) {
      return cut(Dialect.of(aligned, format.escape()));
    }

    private String written(Line line) {
      return text.lines().skip(line.first() - skipped - 1).findFirst().orElse("");
    }

    private Optional<Integer> place(CsvHead head) {
      return format.skipLines() == null ? head.header(wanted) : Optional.of(0);
    }

    /** A header on several lines, unless the user's names show that one of them will do. */
    private Optional<CsvHeader> ofSeveralLines(CsvHead head) {
      List<Line> records = head.records();
      StackedHeader stack = StackedHeader.find(records.stream().map(Line::cells).toList());
      if (stack != null && new Line(stack.names(), 0, 0).names(wanted)) {
        return Optional.of(ofLines(head, stack.names(), 0, stack.records() - 1));
      }
      ColumnIndex one =
          new ColumnIndex(place(head).map(at -> records.get(at).asNames()).orElse(List.of()));
      if (wanted.stream().allMatch(name -> one.matches(name).size() == 1)) {
        return Optional.empty();
      }
      SpreadHeader spread = SpreadHeader.find(head, wanted);
      if (spread == null) {
        return Optional.empty();
      }
      // Where a name is wrong either way, the message lists the names that are easiest to type.
      if (stack != null && !new Line(spread.names(), 0, 0).names(wanted)) {
        return Optional.of(ofLines(head, stack.names(), 0, stack.records() - 1));
      }
      return Optional.of(ofLines(head, spread.names(), spread.first(), spread.last()));
    }

    private CsvHeader ofLines(CsvHead head, List<String> names, int first, int last) {
      List<Line> records = head.records();
      String note =
          file.name()
              + " has a header of "
              + (last - first + 1)
              + " lines, which name the columns "
              + new ColumnIndex(names)
              + (first > 0 ? "; the lines above it are left out" : "");
      Line whole = new Line(names, records.get(first).first(), records.get(last).last());
      return new CsvHeader(
          head.dialect(), whole, records.get(last + 1), List.of(note), wayOut(head));
    }

    private CsvHeader ofOneLine(CsvHead rough) {
      int at = place(rough).orElseThrow(() -> noHeader(rough));
      Line header = rough.records().get(at);
      Aligned aligned = rough.dialect().aligned();
      CsvHead again =
          aligned == null ? rough : cut(aligned.below(written(header))).withoutNotes(wanted);
      CsvHead head = again.records().size() > at ? again : rough;
      List<Line> records = head.records();
      int units = head.units(at);
      Line last = records.get(at + units);
      Line row =
          records.stream()
              .skip(at + units + 1L)
              .filter(line -> !line.isComment() || line.size() >= header.size())
              .findFirst()
              .orElse(last);
      List<String> cells = new ArrayList<>(header.cells());
      List<String> notes = new ArrayList<>();
      if (at > 0) {
        notes.add(
            file.name(header.last())
                + " is the header, which starts with "
                + Cells.show(cells.get(0))
                + "; the lines above it are left out");
      }
      if (head.hasRowNames(at, written(row))) {
        cells.add(0, "");
        notes.add(
            file.name()
                + " has one cell more in each row than in its header; the first is taken for the"
                + " row's name, as R and pandas write it");
      }
      if (units > 0) {
        notes.add(
            file.name(last.first())
                + " has text where the rows have values, so it is taken for units and left out");
      }
      return new CsvHeader(
          head.dialect(), new Line(cells, header.first(), last.last()), row, notes, wayOut(head));
    }

    /** A table may stand below another, such as one that describes the station. */
    private String wayOut(CsvHead head) {
      if (place(head).filter(at -> head.records().get(at).names(wanted)).isPresent()) {
        return WAY_OUT;
      }
      return head.naming(wanted)
          .map(at -> head.records().get(at).first())
          .map(
              line ->
                  "line "
                      + line
                      + " has all the names given, so if it is the header give --skip-lines "
                      + (line - 1))
          .orElse(WAY_OUT);
    }

    private SigCoeffException noHeader(CsvHead head) {
      Line row = head.records().get(head.firstRow(wanted) % head.records().size());
      return new SigCoeffException(
          file.name(row.first())
              + " holds numbers or dates, and no header stands above it; "
              + (head.naming(wanted).isPresent()
                  ? wayOut(head)
                  : "name the columns with --columns, or give the number of lines above the header"
                      + " with --skip-lines; if each row is a label and then a series, give"
                      + " --format ucr"));
    }
  }
}
