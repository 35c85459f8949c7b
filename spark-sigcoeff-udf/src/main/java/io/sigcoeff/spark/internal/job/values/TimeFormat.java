package io.sigcoeff.spark.internal.job.values;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.StringTokenizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One way to write times: a pattern of {@link DateTimeFormatter} or of strftime, or the name of a
 * count such as unix. A pattern without a date reads times of day.
 */
public final class TimeFormat implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The end of a message about times in a form that the job does not know. */
  public static final String ADVICE =
      "give their form, as in --time-format 'dd.MM.yyyy HHmm' or --time-format unix";

  private static final String EXCEL = "excel";
  private static final LocalDate EXCEL_ZERO = LocalDate.of(1899, 12, 30);

  /** The nanoseconds in one step of each count. */
  private static final Map<String, Long> COUNTS =
      Map.of(
          "unix", 1_000_000_000L,
          "unix-ms", 1_000_000L,
          "unix-us", 1_000L,
          "unix-ns", 1L,
          "excel", 86_400_000_000_000L);

  /** Each letter that may follow % in strftime, and then what Java writes for it. */
  private static final List<String> STRFTIME =
      List.of(
          "Y yyyy",
          "y yy",
          "m MM",
          "b MMM",
          "B MMMM",
          "d dd",
          "e d",
          "j DDD",
          "a EEE",
          "A EEEE",
          "H HH",
          "I hh",
          "p a",
          "M mm",
          "S ss",
          "f SSSSSS",
          "z [XXX][XX]",
          "Z z",
          "F yyyy-MM-dd",
          "T HH:mm:ss");

  private static final Pattern DIRECTIVE = Pattern.compile("%(-?)(.)|[^%]++");
  private static final Pattern ONLY_DIGITS = Pattern.compile("(?!.*MMM)[yuMdDHkmsS]++");
  private static final Pattern WHOLE = Pattern.compile("\\d{1,20}(\\.0*|\\.\\d{1,20}E\\d\\d?)?");

  private final String given;
  private final String pattern;

  /** The pattern without its quoted text. */
  private final String letters;

  private transient @Nullable DateTimeFormatter formatter;

  private TimeFormat(String given) {
    this.given = given;
    pattern = given.matches("[^']*%.*") ? fromStrftime(given) : given;
    letters = COUNTS.containsKey(given) ? "y" : pattern.replaceAll("'[^']*'", "");
  }

  /** The format, unless it is none or would lose a part of a time, as yyyy-mm-dd would. */
  public static Optional<TimeFormat> of(String text) {
    try {
      return Optional.of(new TimeFormat(text)).filter(TimeFormat::isSound);
    } catch (IllegalArgumentException | DateTimeException notAPattern) {
      return Optional.empty();
    }
  }

  private static String fromStrftime(String text) {
    return DIRECTIVE
        .matcher(text)
        .replaceAll(
            part -> {
              if (part.group(2) == null) {
                return Matcher.quoteReplacement(
                    part.group().replace("'", "''").replaceAll("[\\p{Alpha}\\[\\]{}#]+", "'$0'"));
              }
              String java =
                  STRFTIME.stream()
                      .filter(entry -> entry.startsWith(part.group(2)))
                      .findAny()
                      .orElseThrow(IllegalArgumentException::new)
                      .substring(2);
              return part.group(1).isEmpty() ? java : java.substring(0, 1);
            });
  }

  /** A time that is written and read again must come back, less only its finer parts. */
  private boolean isSound() {
    if (COUNTS.containsKey(given)) {
      return true;
    }
    LocalDateTime sample = LocalDateTime.of(2023, 11, 25, 21, 34, 56);
    Stamp stamp = parse(formatter().format(sample.atZone(ZoneId.of("UTC"))));
    LocalDateTime back = stamp == null ? null : stamp.local(DateOrder.YMD);
    if (back == null) {
      return false;
    }
    if (has("HkKh")) {
      return back.getHour() == sample.getHour()
          && (has("m") || !has("s"))
          && (!hasDate() || back.toLocalDate().equals(sample.toLocalDate()));
    }
    return hasDate() && !back.isAfter(sample) && (has("MLw") || !has("d"));
  }

  private boolean has(String some) {
    return some.chars().anyMatch(letter -> letters.indexOf(letter) >= 0);
  }

  public boolean hasDate() {
    return has("yuYMLdD");
  }

  private DateTimeFormatter formatter() {
    if (formatter == null) {
      DateTimeFormatterBuilder builder =
          new DateTimeFormatterBuilder().parseCaseInsensitive().appendPattern(pattern);
      if (pattern.endsWith("s")) {
        builder.appendFraction(ChronoField.NANO_OF_SECOND, 0, 9, true);
      }
      // A week, a quarter, a month and a year each stand for their first day.
      if (has("w")) {
        builder.parseDefaulting(ChronoField.DAY_OF_WEEK, 1);
      } else if (has("Q") && !has("MLD")) {
        builder.parseDefaulting(IsoFields.DAY_OF_QUARTER, 1);
      } else if (hasDate() && !has("D")) {
        builder.parseDefaulting(ChronoField.MONTH_OF_YEAR, 1);
        builder.parseDefaulting(ChronoField.DAY_OF_MONTH, 1);
      }
      if (has("y")) {
        builder.parseDefaulting(ChronoField.ERA, 1);
      }
      // Britain's weeks are those of ISO 8601.
      formatter =
          builder
              .toFormatter(has("w") ? Locale.UK : Locale.US)
              .withResolverStyle(ResolverStyle.STRICT);
    }
    return formatter;
  }

  public boolean reads(String cell) {
    return parse(cell) != null;
  }

  /** A time of day written as 09:30, or the cell as it is if this does not read it. */
  public String asClock(String cell) {
    Stamp stamp = parse(Cells.trim(cell));
    if (stamp == null) {
      return cell;
    }
    // The hour 24 falls on the second day.
    return stamp.parts().get(2).equals("2")
        ? "24:00"
        : LocalTime.MIDNIGHT.plus(stamp.time()).toString();
  }

  /** The time in a trimmed cell. A time of day alone falls on the first day of 1970. */
  @Nullable Stamp parse(String cell) {
    try {
      Long step = COUNTS.get(given);
      return step == null ? byPattern(padded(cell)) : byCount(cell, step);
    } catch (DateTimeException | ArithmeticException | NumberFormatException otherForm) {
      return null;
    }
  }

  private @Nullable Stamp byCount(String cell, long step) {
    BigDecimal count = new BigDecimal(cell.replace(',', '.'));
    if (Math.abs(count.scale()) > Digits.MOST) {
      return null;
    }
    boolean excel = given.equals(EXCEL);
    // A spreadsheet's fraction of a day is good only to the millisecond.
    long nanos =
        count
            .multiply(BigDecimal.valueOf(step))
            .setScale(excel ? -6 : 0, RoundingMode.HALF_EVEN)
            .longValueExact();
    return Stamp.of(
        (excel ? EXCEL_ZERO : LocalDate.EPOCH).atStartOfDay().plusNanos(nanos),
        excel ? null : ZoneOffset.UTC);
  }

  private @Nullable Stamp byPattern(String text) {
    ParsePosition end = new ParsePosition(0);
    TemporalAccessor fields = formatter().parseUnresolved(text, end);
    if (fields == null || end.getIndex() < text.length()) {
      return null;
    }
    // Weather services count hours from 1 to 24, which java.time takes only when it is not strict.
    boolean endOfDay =
        fields.isSupported(ChronoField.HOUR_OF_DAY)
            && fields.getLong(ChronoField.HOUR_OF_DAY) == 24;
    TemporalAccessor parsed =
        (endOfDay ? formatter().withResolverStyle(ResolverStyle.SMART) : formatter()).parse(text);
    LocalDate day = hasDate() ? parsed.query(TemporalQueries.localDate()) : LocalDate.EPOCH;
    LocalTime time = parsed.query(TemporalQueries.localTime());
    if (day == null || (time == null && has("hKms"))) {
      return null;
    }
    LocalDateTime local = day.atTime(time == null ? LocalTime.MIDNIGHT : time);
    if (endOfDay && !hasDate()) {
      local = local.plusDays(1);
    }
    if (has("yu") && !letters.matches(".*[yu]{3}.*") && letters.matches(".*[yu]{2}.*")) {
      local = local.withYear(Stamp.century(local.getYear() % 100));
    }
    ZoneId zone = parsed.query(TemporalQueries.zone());
    ZoneOffset offset = parsed.query(TemporalQueries.offset());
    if (zone != null && offset == null) {
      offset = offset(zone, local, text);
      return offset == null ? null : Stamp.of(local, offset);
    }
    return Stamp.of(local, offset);
  }

  /** To java.time, EST and EDT are both New York, so the name must be that of the season. */
  private @Nullable ZoneOffset offset(ZoneId zone, LocalDateTime local, String text) {
    DateTimeFormatter name = DateTimeFormatter.ofPattern("z", Locale.US);
    List<ZoneOffset> named =
        zone.getRules().getValidOffsets(local).stream()
            .filter(
                offset ->
                    !has("z")
                        || text.contains(name.format(ZonedDateTime.ofLocal(local, zone, offset))))
            .toList();
    return named.size() == 1 ? named.get(0) : null;
  }

  /** A number loses its leading zeros and may gain a fraction, so 930.0 is 0930 under HHmm. */
  private String padded(String cell) {
    StringTokenizer wanted = new StringTokenizer(pattern, ", ", true);
    StringTokenizer pieces = new StringTokenizer(cell, ", ", true);
    if (wanted.countTokens() != pieces.countTokens()) {
      return cell;
    }
    StringBuilder text = new StringBuilder();
    while (pieces.hasMoreTokens()) {
      String form = wanted.nextToken();
      String piece = pieces.nextToken();
      if (ONLY_DIGITS.matcher(form).matches() && WHOLE.matcher(piece).matches()) {
        piece = whole(piece);
        boolean year = form.startsWith("yyyy") || form.startsWith("uuuu");
        text.append("0".repeat(year ? 0 : Math.max(0, form.length() - piece.length())));
      }
      text.append(piece);
    }
    return text.toString();
  }

  /** A whole number that is written as a double, such as 2.0240131E7, in plain digits. */
  public static String whole(String cell) {
    return cell.indexOf('.') > 0 && WHOLE.matcher(cell).matches()
        ? new BigDecimal(cell).stripTrailingZeros().toPlainString()
        : cell;
  }

  /** As it follows --time-format in a shell. */
  @Override
  public String toString() {
    return given.matches("[\\w,:./%-]+")
        ? given
        : given.contains("'") ? '"' + given + '"' : "'" + given + "'";
  }
}
