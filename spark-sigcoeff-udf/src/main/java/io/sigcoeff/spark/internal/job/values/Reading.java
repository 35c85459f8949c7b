package io.sigcoeff.spark.internal.job.values;

import com.fasterxml.jackson.core.io.NumberInput;
import io.sigcoeff.SigCoeffException;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * How to read a column of text. A cell that does not fit is an error, and never a missing value.
 *
 * @param marks the decimal mark for each separator, unless the user has named one
 * @param orders the order of dates, likewise
 * @param digits the type of {@link Kind#DECIMALS}
 * @param places a place as a message gives it after a cell; serializable if this is to be
 */
public record Reading(
    String column,
    Kind kind,
    Spelling spelling,
    Map<Character, Decimal> marks,
    Map<Character, DateOrder> orders,
    Digits digits,
    LongFunction<String> places,
    Times times)
    implements Serializable {

  /**
   * What only times need.
   *
   * @param takesFormat whether --time-format would apply to this column
   * @param passes for the local times that happen twice, by the numbers of their rows
   */
  public record Times(
      @Nullable TimeFormat format, boolean takesFormat, Map<Long, RepeatedHour.Pass> passes)
      implements Serializable {}

  public enum Kind {
    NUMBERS,
    /** Whole numbers that a double would round, such as times in nanoseconds. */
    LONGS,
    /** Other numbers that a double would round, in a column that must stay exact. */
    DECIMALS,
    DATES,
    /** Dates with times that a Spark timestamp would round. */
    FINE_DATES,
    /** Times of day, which count in seconds since midnight. */
    CLOCKS,
    /** No cell is a number or a time. */
    UNKNOWN;

    public boolean isDate() {
      return this == DATES || this == FINE_DATES;
    }
  }

  /** A Long, a BigDecimal, an Instant or else a Double, as the kind says; or null for a gap. */
  public @Nullable Object read(String untrimmed, char separator, long place) {
    return read(untrimmed, separator, place, 0);
  }

  /** The same, with the number by which {@link Times#passes} knows the row. */
  public @Nullable Object read(String untrimmed, char separator, long place, long row) {
    String cell = Cells.trim(untrimmed);
    if (spelling.isGap(cell)) {
      return null;
    }
    Object value =
        switch (kind) {
          case NUMBERS -> number(cell, separator);
          case LONGS -> whole(cell);
          case DECIMALS -> decimal(cell, separator);
          case DATES, FINE_DATES -> instant(cell, separator, place, row);
          case CLOCKS -> Clock.seconds(cell, times.format());
          case UNKNOWN -> null;
        };
    if (value == null) {
      Cells.decoded(cell, () -> places.apply(place));
      throw refuse(
          cell,
          place,
          "is not "
              + wanted(separator)
              + (cell.matches("\\p{Sc}.*\\d|.*\\d ?[\\p{Sc}%]")
                  ? "; remove the unit"
                  : "; correct it")
              + ", or if it marks a missing value give --na "
              + Cells.show(cell)
              + otherWay(cell, separator));
    }
    return value;
  }

  /** For a time that cannot be read: none of them can, or this one may be no time at all. */
  private String otherWay(String cell, char separator) {
    if (!times.takesFormat()) {
      return "";
    } else if (kind == Kind.UNKNOWN && times.format() == null) {
      return "; if all the times are written so, " + TimeFormat.ADVICE;
    }
    return separator != Evidence.NO_SEPARATOR && Character.isLetter(cell.charAt(0))
        ? "; if the table ends above it, give the number of lines from there on as --skip-footer"
        : "";
  }

  /**
   * The same, but for dates as the wall's calendar has them, to which a time of day can be added.
   */
  public Reading withoutZone() {
    return new Reading(column, kind, spelling.withoutZone(), marks, orders, digits, places, times);
  }

  public Reading with(boolean takesFormat, Map<Long, RepeatedHour.Pass> passes) {
    Times more = new Times(times.format(), takesFormat, passes);
    return new Reading(column, kind, spelling, marks, orders, digits, places, more);
  }

  /** What the clock on the wall shows, if the cell is a date that names no zone. */
  public @Nullable LocalDateTime wall(String untrimmed, char separator) {
    Stamp stamp = Stamp.parse(Cells.trim(untrimmed), times.format());
    return stamp == null || stamp.offset() != null ? null : stamp.local(order(separator));
  }

  /** The seconds since 1970, exactly. */
  public static BigDecimal seconds(Instant time) {
    return BigDecimal.valueOf(time.getEpochSecond()).add(BigDecimal.valueOf(time.getNano(), 9));
  }

  static @Nullable Long whole(String cell) {
    try {
      return Long.valueOf(cell);
    } catch (NumberFormatException e) {
      return null;
    }
  }

  private Decimal mark(char separator) {
    return Objects.requireNonNullElse(
        spelling.decimal(), marks.getOrDefault(separator, Decimal.POINT));
  }

  private DateOrder order(char separator) {
    return Objects.requireNonNullElse(
        spelling.order(), orders.getOrDefault(separator, DateOrder.YMD));
  }

  /** Jackson's parser rounds as Java's does, and is several times faster on 17 digits. */
  private @Nullable Double number(String cell, char separator) {
    String plain = mark(separator).plain(cell);
    return plain == null ? null : NumberInput.parseDouble(plain, /* useFastParser= */ true);
  }

  private @Nullable BigDecimal decimal(String cell, char separator) {
    String plain = mark(separator).plain(cell);
    return plain == null || plain.endsWith("Infinity") ? null : new BigDecimal(plain);
  }

  private @Nullable Instant instant(String cell, char separator, long place, long row) {
    Stamp stamp = Stamp.parse(cell, times.format());
    LocalDateTime local = stamp == null ? null : stamp.local(order(separator));
    if (stamp == null || local == null) {
      return null;
    }
    ZoneId zone = spelling.zone();
    if (stamp.offset() != null || zone == null) {
      return local.toInstant(Objects.requireNonNullElse(stamp.offset(), ZoneOffset.UTC));
    }
    List<ZoneOffset> offsets = zone.getRules().getValidOffsets(local);
    // Where the clocks change at midnight, the day still starts once.
    if (offsets.size() == 1 || (!cell.contains(":") && stamp.time().isZero())) {
      return local.atZone(zone).toInstant();
    }
    if (offsets.isEmpty()) {
      throw refuse(
          cell,
          place,
          "never happens in "
              + zone
              + ", since the clocks go forward; correct it, or if the file ignores summer time give"
              + " --time-zone "
              + zone.getRules().getTransition(local).getOffsetBefore());
    }
    RepeatedHour.Pass pass = times.passes().getOrDefault(row, spelling.repeatedHour());
    if (pass == null) {
      throw refuse(
          cell,
          place,
          "happens twice in "
              + zone
              + ", since the clocks go back, and the order of its series' rows does not show which"
              + " is meant; give --repeated-hour first or second, or write its offset after it");
    }
    return local.toInstant(offsets.get(pass == RepeatedHour.Pass.FIRST ? 0 : 1));
  }

  private String wanted(char separator) {
    if (times.format() != null) {
      return "a time in the form " + times.format();
    }
    return switch (kind) {
      case NUMBERS, DECIMALS ->
          "a number such as " + (mark(separator) == Decimal.POINT ? "-1234.5" : "-1234,5");
      case LONGS -> "a whole number like the rest";
      case DATES, FINE_DATES ->
          "a date like the rest"
              + (spelling.order() == null ? "" : " in the order " + order(separator));
      case CLOCKS -> "a time of day such as 09:30:00";
      case UNKNOWN -> "a number such as -1234.5, or a time such as 2024-01-31 09:30:00";
    };
  }

  private SigCoeffException refuse(String cell, long place, String problem) {
    return new SigCoeffException(
        column + " holds " + new Witness(cell, place).show(places) + ", which " + problem);
  }
}
