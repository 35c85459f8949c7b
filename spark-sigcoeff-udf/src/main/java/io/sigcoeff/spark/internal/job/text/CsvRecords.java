package io.sigcoeff.spark.internal.job.text;

import com.univocity.parsers.common.TextParsingException;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import com.univocity.parsers.csv.UnescapedQuoteHandling;
import io.sigcoeff.SigCoeffException;
import io.sigcoeff.spark.internal.job.values.Cells;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The records of delimited text that are not blank, with their cells trimmed. */
final class CsvRecords {
  private static final int LONGEST_CELL = 1 << 20;

  /**
   * Follows the last line. The parser lets the end of the text close a quote, which would hide
   * every row after a stray one; this then turns up inside that cell.
   */
  private static final String END = "\uFFFE";

  /** Markdown's code fence, and the rules that psql and Spark's show() draw, such as +---+---+. */
  private static final Pattern FRAME = Pattern.compile("```.*|\\+?-++\\+[-+]*+");

  /** A fault further than this from the end of a file is not in its footer. */
  static final int LONGEST_FOOTER = 200;

  private final Lines lines;
  private final FilePart part;
  private final long linesBefore;
  private final Dialect dialect;
  private final int mostCells;
  private final boolean strict;
  private final List<String> found = new ArrayList<>();
  private @Nullable CsvParser parser;
  private long linesBeforeParser;
  private long first;
  private long last;

  /**
   * Starts at a line of a part.
   *
   * @param mostCells the most that a record may have
   * @param strict whether a stray quote within quotes is an error
   */
  CsvRecords(
      FilePart part,
      BufferedReader text,
      long linesBefore,
      Dialect dialect,
      int mostCells,
      boolean strict) {
    this.part = part;
    this.linesBefore = linesBefore;
    this.dialect = dialect;
    this.mostCells = mostCells;
    this.strict = strict;
    last = linesBefore;
    lines = new Lines(text, dialect);
  }

  @Nullable Line next() throws IOException {
    while (true) {
      first = last + 1;
      String[] cells = cells();
      if (cells == null || (cells.length == 1 && END.equals(cells[0]))) {
        return null;
      }
      boolean blank = true;
      for (int i = 0; i < cells.length; i++) {
        cells[i] = cells[i] == null ? "" : Cells.trim(cells[i]);
        blank &= cells[i].isEmpty();
      }

      if (!blank && !(cells.length == 1 && FRAME.matcher(cells[0]).matches())) {
        if (cells[cells.length - 1].endsWith(END)) {
          throw refuse(first, "a quote opens here and never closes; close it or remove it");
        }
        return new Line(Arrays.asList(cells), first, last);
      }
    }
  }

  /** Until a line has a quote or breaks a limit, lines are simply cut, which is faster. */
  private String @Nullable [] cells() throws IOException {
    if (parser == null) {
      String line = lines.next();
      if (line == null) {
        return null;
      }
      String[] cells = cut(line);
      if (line.indexOf('"') < 0 && line.length() < LONGEST_CELL && cells.length < mostCells) {
        last = first;
        return cells;
      }
      lines.ready.append(line).append('\n');
      linesBeforeParser = last;
      parser = new CsvParser(settings());
      parser.beginParsing(lines);
    }
    String[] cells = parse(parser);
    last = cells == null ? last : linesBeforeParser + parser.getContext().currentLine();
    return cells;
  }

  private String[] cut(String line) {
    char delimiter = dialect.delimiter();
    found.clear();
    int start = 0;
    for (int end; (end = line.indexOf(delimiter, start)) >= 0; start = end + 1) {
      found.add(line.substring(start, end));
    }
    found.add(line.substring(start));
    return found.toArray(new String[0]);
  }

  private CsvParserSettings settings() {
    CsvParserSettings settings = new CsvParserSettings();
    settings.getFormat().setDelimiter(dialect.delimiter());
    settings.getFormat().setLineSeparator("\n");
    settings.getFormat().setQuoteEscape(dialect.escape());
    settings.getFormat().setCharToEscapeQuoteEscaping(dialect.escape());
    settings.setCommentProcessingEnabled(false);
    settings.setSkipEmptyLines(false);
    settings.setReadInputOnSeparateThread(false);
    settings.setInputBufferSize(1 << 16);
    settings.setMaxCharsPerColumn(LONGEST_CELL);
    settings.setMaxColumns(mostCells);
    settings.setUnescapedQuoteHandling(
        strict ? UnescapedQuoteHandling.RAISE_ERROR : UnescapedQuoteHandling.STOP_AT_DELIMITER);
    return settings;
  }

  private String @Nullable [] parse(CsvParser started) throws IOException {
    try {
      return started.parseNext();
    } catch (TextParsingException e) {
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        if (cause instanceof IOException unreadable) {
          throw unreadable;
        }
      }
      throw refuse(
          first,
          String.valueOf(e.getMessage()).contains("Unescaped quote")
              ? "a quoted cell holds a quote that is not doubled; correct it, or if the file"
                  + " writes it as \\\" give --escape '\\'"
              : "the row has far more cells than the header, or a cell of more than "
                  + LONGEST_CELL
                  + " characters; is a quote left open?");
    }
  }

  /** An error in a line, with the flag that leaves the line out if it is near the file's end. */
  SigCoeffException refuse(long line, String problem) throws IOException {
    long footer = linesBefore + lines.lastFilled() - line + 1;
    boolean nearEnd =
        part.end() == part.size() && footer <= LONGEST_FOOTER && !(lines.text instanceof Footless);
    return new SigCoeffException(
        part.name(line)
            + ": "
            + problem
            + (nearEnd ? "; if the table ends above it, give --skip-footer " + footer : ""));
  }

  /** The text with every kind of line end made a line feed, and then {@link #END}. */
  private static final class Lines extends Reader {
    private final BufferedReader text;
    private final Dialect dialect;
    private final StringBuilder ready = new StringBuilder();
    private int taken;
    private boolean ended;
    private long count;
    private long lastFilled;

    Lines(BufferedReader text, Dialect dialect) {
      this.text = text;
      this.dialect = dialect;
    }

    private @Nullable String line() throws IOException {
      String line = text.readLine();
      count++;
      lastFilled = line == null || line.isBlank() ? lastFilled : count;
      return line;
    }

    /** The next line as the dialect prepares it, or null at the end. */
    @Nullable String next() throws IOException {
      String line = ended ? null : line();
      ended = line == null;
      return line == null ? null : dialect.prepared(line);
    }

    /** Reads on for the last line that is not blank, as far as a footer may reach. */
    long lastFilled() throws IOException {
      long limit = lastFilled + LONGEST_FOOTER;
      while (!ended && lastFilled <= limit) {
        ended = line() == null;
      }
      return lastFilled;
    }

    @Override
    public int read(char[] into, int offset, int most) throws IOException {
      if (taken == ready.length()) {
        ready.setLength(0);
        taken = 0;
        while (!ended && ready.length() < most) {
          ready.append(Objects.requireNonNullElse(next(), END)).append('\n');
        }
      }
      int size = Math.min(most, ready.length() - taken);
      ready.getChars(taken, taken + size, into, offset);
      taken += size;
      return size == 0 ? -1 : size;
    }

    /** The text belongs to whoever opened it. */
    @Override
    public void close() {}
  }
}
