package io.sigcoeff.spark.internal.job.text;

import io.sigcoeff.spark.internal.job.values.Cells;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.jspecify.annotations.Nullable;

/** The rows of a part of a delimited file: the chosen cells, the place, then the separator. */
final class CsvRows implements TextFiles.Records<Row> {
  private static final Pattern TOTAL = Pattern.compile("(?i)(grand )?totals?:?|sum:?");
  private static final int SPARE_CELLS = 1000;

  private final FilePart part;
  private final CsvHeader header;
  private final RowShape shape;
  private final CsvRecords records;
  private final Consumer<String> say;
  private final List<String> folderValues;
  private final int[] chosen;

  /** Lines that are notes if no row follows them. */
  private final List<Line> aside = new ArrayList<>();

  private final Deque<Row> ready = new ArrayDeque<>();
  private long lastRead;
  private boolean commentSeen;
  private boolean ended;
  private String lastFirstCell = "";
  private long lastLine;
  private boolean totalSeen;
  private boolean lastIsOnlyTotal;

  /**
   * Starts below the header.
   *
   * @param values those of the columns that may not hold text
   * @param say hears of the lines that are left out
   */
  CsvRows(
      FilePart part,
      BufferedReader text,
      CsvHeader header,
      List<String> columns,
      List<String> values,
      Consumer<String> say)
      throws IOException {
    this.part = part;
    this.header = header;
    this.say = say;
    lastRead = part.linesBefore();
    while (lastRead < header.line().last() && text.readLine() != null) {
      lastRead++;
    }
    int width = header.cells().size();
    records = new CsvRecords(part, text, lastRead, header.dialect(), 2 * width + SPARE_CELLS, true);
    List<String> all = names(part, header);
    ColumnIndex names = new ColumnIndex(all);
    ToIntFunction<String> place = column -> names.find(column, part.name(), header.wayOut());
    chosen = columns.stream().mapToInt(place).toArray();
    shape = new RowShape(header, values.stream().mapToInt(place));
    folderValues = all.stream().skip(width).map(part.folders()::get).toList();
  }

  /** The header's columns, then those that only the file's folders name. */
  static List<String> names(FilePart part, CsvHeader header) {
    List<String> names = new ArrayList<>(header.names());
    ColumnIndex own = new ColumnIndex(header.names());
    // A column called "file" is not _file, though that name would find it.
    part.folders().keySet().stream()
        .filter(
            name ->
                name.equals(FileName.COLUMN) ? !FileName.isAmong(header.names()) : !own.has(name))
        .forEach(names::add);
    return names;
  }

  @Override
  public @Nullable Row next() throws IOException {
    while (ready.isEmpty() && !ended) {
      Line line = records.next();
      ended = line == null;
      if (line == null) {
        finish();
      } else {
        take(line);
      }
    }
    return ready.poll();
  }

  private void take(Line line) throws IOException {
    boolean apart = line.first() > lastRead + 1;
    lastRead = line.last();
    // Files that were joined end to end repeat their header.
    if (line.cells().equals(header.cells())) {
      if (apart) {
        say.accept(
            part.name(line.first())
                + " repeats the header below a blank line, and the rows there are read too; if they"
                + " are another table, leave it out with --skip-footer");
      }
      return;
    }
    boolean note = aside.isEmpty() ? shape.isNote(line, apart) : !shape.resumes(line);
    if (!note || aside.size() == CsvRecords.LONGEST_FOOTER) {
      takeAsideForRows();
    }
    if (note) {
      aside.add(line);
    } else {
      ready.add(row(line));
    }
  }

  private void takeAsideForRows() throws IOException {
    for (Line line : aside) {
      if (!shape.isComment(line)) {
        ready.add(row(line));
      } else if (!commentSeen) {
        commentSeen = true;
        say.accept(
            part.name(line.first())
                + " is taken for a comment and left out, as are any more like it: "
                + show(line));
      }
    }
    aside.clear();
  }

  private void finish() throws IOException {
    // A file of nothing but notes has more likely been misjudged.
    if (part.end() < part.size() || (lastLine == 0 && part.start() == 0)) {
      takeAsideForRows();
    }
    refuseTotals();
    if (!aside.isEmpty()) {
      Line first = aside.get(0);
      say.accept(
          part.name(first.first())
              + (lastRead == first.first()
                  ? " is taken for a note below the table, and left out: "
                  : " to line "
                      + lastRead
                      + " are taken for notes below the table, and left out; the first is ")
              + show(first));
    }
  }

  private String show(Line line) {
    return Cells.show(
        String.join(String.valueOf(header.dialect().separator()), line.cells()).strip());
  }

  private Row row(Line line) throws IOException {
    if (!shape.fits(line)) {
      throw records.refuse(
          line.first(),
          "the row "
              + show(line)
              + " has "
              + line.size()
              + (line.size() == 1 ? " cell" : " cells")
              + ", but the header has "
              + shape.named()
              + "; correct or remove the row, or if the file was misjudged give --skip-lines or"
              + " --separator, as in --separator spaces for columns that are lined up");
    }
    watchForTotals(line);
    int width = header.cells().size();
    Object[] values = new Object[chosen.length + 2];
    for (int i = 0; i < chosen.length; i++) {
      int at = chosen[i];
      String cell =
          at >= width ? folderValues.get(at - width) : at < line.size() ? line.cells().get(at) : "";
      values[i] = cell.isEmpty() ? null : cell;
    }
    values[chosen.length] = part.place(line.first());
    values[chosen.length + 1] = (int) header.dialect().separator();
    return RowFactory.create(values);
  }

  private void watchForTotals(Line line) {
    String first = line.cells().get(0);
    boolean isWord = !first.isEmpty() && Character.isLetter(first.charAt(0));
    boolean total =
        isWord && !totalSeen && !first.equals(lastFirstCell) && TOTAL.matcher(first).matches();
    lastIsOnlyTotal = total && lastLine > 0;
    totalSeen |= total;
    lastFirstCell = first;
    lastLine = line.first();
  }

  /** A spreadsheet's totals would pass for a last point. A series called Total has more rows. */
  private void refuseTotals() throws IOException {
    if (lastIsOnlyTotal && part.end() == part.size()) {
      throw records.refuse(
          lastLine,
          "the last row starts with "
              + Cells.show(lastFirstCell)
              + ", so it holds totals and not a point; remove it");
    }
  }
}
