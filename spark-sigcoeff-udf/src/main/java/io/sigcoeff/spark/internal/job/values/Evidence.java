package io.sigcoeff.spark.internal.job.values;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.spark.internal.job.values.Reading.Kind;
import java.io.Serializable;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.LongFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What all the cells of a column of text say about how to read it. Files with different separators
 * come from different programs, so each separator has its own decimal mark and order of dates.
 */
public final class Evidence implements Serializable {
  /** The separator of text that is not from a delimited file. */
  public static final char NO_SEPARATOR = 0;

  private static final long serialVersionUID = 1L;

  /** A number such as 007 or +4420 is a code, which its value does not give back. */
  private static final Pattern CODE = Pattern.compile("-?0\\d|\\+\\d++$");

  private final Spelling spelling;
  private final boolean exact;
  private final @Nullable TimeFormat format;
  private final Map<Character, Ballot<Decimal>> decimals = new TreeMap<>();
  private final Map<Character, Ballot<DateOrder>> orders = new TreeMap<>();
  private long numbers;
  private long integers;
  private long dates;
  private long clocks;
  private long others;

  /** Whether some date could not be a time of day, as 10.11.12 could. */
  private boolean surelyDates;

  /** Whether some cell says more than its value, or may not be the number or date it looks like. */
  private boolean coded;

  private Digits digits = Digits.NONE;
  private boolean pastADouble;
  private boolean pastDays;
  private boolean pastMicros;
  private boolean orderVaries;
  private boolean nearRepeatedHour;
  private @Nullable Witness zoned;
  private @Nullable Witness unzoned;

  /** For a channel, whose fractions are doubles. */
  public Evidence(Spelling spelling) {
    this(spelling, false);
  }

  /**
   * For any column.
   *
   * @param exact whether its numbers must keep every digit, which takes longer to see
   */
  public Evidence(Spelling spelling, boolean exact) {
    this(spelling, exact, null);
  }

  /** For a column of times, which are all in the format if there is one. */
  public Evidence(Spelling spelling, boolean exact, @Nullable TimeFormat format) {
    this.spelling = spelling;
    this.exact = exact;
    this.format = format;
  }

  /** What the numeric ones among some columns say of the decimal mark, as one peer. */
  public static Evidence together(Collection<Evidence> columns) {
    Evidence all = new Evidence(Spelling.UNSAID);
    for (Evidence column : columns) {
      if (column.isNumeric()) {
        all.numbers += column.numbers;
        column.decimals.forEach((separator, ballot) -> all.marks(separator).merge(ballot));
      }
    }
    return all;
  }

  private Ballot<Decimal> marks(char separator) {
    return decimals.computeIfAbsent(separator, unused -> new Ballot<>(Decimal.class));
  }

  /** Whether a trimmed cell could be a number, a date or a time of day. */
  public static boolean isValue(String cell) {
    return of(cell).others == 0 && !cell.isEmpty();
  }

  /** What one cell says. */
  public static Evidence of(String cell) {
    Evidence alone = new Evidence(Spelling.UNSAID);
    alone.add(cell, NO_SEPARATOR, 0);
    return alone;
  }

  public void add(String untrimmed, char separator, long place) {
    String cell = Cells.trim(untrimmed);
    if (spelling.isGap(cell)) {
      return;
    }
    if (format == null && marks(separator).cast(cell, place, decimal -> decimal.plain(cell))) {
      numbers++;
      int sign = cell.startsWith("-") ? 1 : 0;
      boolean integer = Decimal.afterDigits(cell, sign) == cell.length();
      boolean many = cell.length() - sign > Digits.OF_A_DOUBLE;
      if (integer) {
        integers += !many || Reading.whole(cell) != null ? 1 : 0;
        pastADouble |= many;
      }
      if (exact && integer && !many && cell.charAt(sign) != '0') {
        digits = digits.merge(new Digits(cell.length() - sign, 0, false));
      } else if (exact) {
        addDigits(cell);
      }
    } else if (addDate(cell, separator, place)) {
      dates++;
      surelyDates = surelyDates || Clock.seconds(cell, format) == null;
    } else if (addClock(cell)) {
      clocks++;
    } else {
      others++;
    }
  }

  /** The mark is not settled yet, so there must be room for either reading of 1,234. */
  private void addDigits(String cell) {
    coded |= CODE.matcher(cell).lookingAt();
    String point = Decimal.POINT.plain(cell);
    String comma = cell.equals(point) && cell.indexOf('.') < 0 ? null : Decimal.COMMA.plain(cell);
    digits = point == null ? digits : digits.merge(Digits.of(point));
    digits = comma == null ? digits : digits.merge(Digits.of(comma));
  }

  private boolean addClock(String cell) {
    Double seconds = Clock.seconds(cell, format);
    pastMicros |= seconds != null && Math.round(seconds * 1e9) % 1000 != 0;
    return seconds != null;
  }

  private boolean addDate(String cell, char separator, long place) {
    Stamp stamp = Stamp.parse(cell, format);
    if (stamp == null
        || !orders
            .computeIfAbsent(separator, unused -> new Ballot<>(DateOrder.class))
            .cast(cell, place, stamp::local)) {
      return false;
    }
    pastMicros |= stamp.time().toNanos() % 1000 != 0;
    pastDays |= cell.indexOf(':') >= 0 || !stamp.time().isZero();
    coded |= exact && !stamp.isPlain(spelling.zone());
    orderVaries |= !stamp.dayUsuallyFirst();
    ZoneId zone = spelling.zone();
    if (zone != null && stamp.offset() == null && !nearRepeatedHour) {
      nearRepeatedHour =
          Arrays.stream(DateOrder.values())
              .map(stamp::local)
              .anyMatch(local -> local != null && RepeatedHour.near(local, zone) != null);
    }
    if (stamp.offset() != null && zoned == null) {
      zoned = new Witness(cell, place);
    } else if (stamp.offset() == null && unzoned == null) {
      unzoned = new Witness(cell, place);
    }
    return true;
  }

  public Evidence merge(Evidence other) {
    other.decimals.forEach((separator, ballot) -> decimals.merge(separator, ballot, Ballot::merge));
    other.orders.forEach((separator, ballot) -> orders.merge(separator, ballot, Ballot::merge));
    numbers += other.numbers;
    integers += other.integers;
    dates += other.dates;
    clocks += other.clocks;
    others += other.others;
    surelyDates |= other.surelyDates;
    coded |= other.coded;
    digits = digits.merge(other.digits);
    pastADouble |= other.pastADouble;
    pastDays |= other.pastDays;
    pastMicros |= other.pastMicros;
    orderVaries |= other.orderVaries;
    nearRepeatedHour |= other.nearRepeatedHour;
    zoned = Witness.earlier(zoned, other.zoned);
    unzoned = Witness.earlier(unzoned, other.unzoned);
    return this;
  }

  /** Takes cells such as 10.11.12 for times of day, in a column that follows one of dates. */
  public void followsDates() {
    if (!surelyDates) {
      clocks += dates;
      dates = 0;
    }
  }

  /** Whether every cell marks a missing value. */
  public boolean isEmpty() {
    return numbers + dates + clocks + others == 0;
  }

  /** Whether every number is written as an integer. */
  public boolean isWhole() {
    return integers == numbers;
  }

  /** Whether no date has a time of day. */
  public boolean isInDays() {
    return !pastDays;
  }

  /** Whether some time has more digits than a Spark timestamp. */
  public boolean isFine() {
    return pastMicros;
  }

  /** Whether some date names its zone or its offset. */
  public boolean isZoned() {
    return zoned != null;
  }

  /** Whether some local time is near a night when the clocks of the user's zone go back. */
  public boolean isNearRepeatedHour() {
    return nearRepeatedHour;
  }

  /** Whether dates or times of day are the most common kind of cell. */
  public boolean isTime() {
    return dates + clocks > numbers + others;
  }

  /** Whether every cell is a double or a gap, so that its reading cannot fail. */
  public boolean isAllDoubles() {
    return kind() == Kind.NUMBERS
        && dates + clocks + others == 0
        && allow(decimals, spelling.decimal());
  }

  /** Half is enough, so that a channel with stray text is reported and not left out. */
  public boolean isNumeric() {
    return numbers > 0 && numbers >= dates + clocks + others;
  }

  /**
   * Settles how to read the column, or says which flag would.
   *
   * @param column how a message names it
   * @param peers the other columns in use, whose decimal mark it shares if it shows none itself
   * @param places a place as a message gives it after a cell
   */
  public Reading reading(String column, Collection<Evidence> peers, LongFunction<String> places) {
    Kind kind = kind();
    Map<Character, Decimal> marks = new TreeMap<>();
    Map<Character, DateOrder> days = new TreeMap<>();
    if ((kind == Kind.NUMBERS || kind == Kind.DECIMALS) && spelling.decimal() == null) {
      String flag = "--decimal point or --decimal comma";
      decimals.forEach(
          (separator, ballot) ->
              marks.put(
                  separator,
                  settle(ballot, likelyMark(separator, ballot, peers), column, flag, places)));
    }
    if (kind.isDate() && spelling.order() == null) {
      String flag = "--date-order dmy, mdy or ymd";
      DateOrder likely = orderVaries ? null : DateOrder.DMY;
      orders.forEach(
          (separator, ballot) -> days.put(separator, settle(ballot, likely, column, flag, places)));
    }
    if (kind.isDate() && spelling.zone() == null && zoned != null && unzoned != null) {
      throw new SigCoeffException(
          column
              + " holds "
              + zoned.show(places)
              + ", which has a time zone, and "
              + unzoned.show(places)
              + ", which has none; name its zone, as in --time-zone UTC or --time-zone"
              + " Europe/Paris");
    }
    if (kind == Kind.DECIMALS && digits.precision() > Digits.MOST) {
      throw new SigCoeffException(
          column
              + " needs more than "
              + Digits.MOST
              + " digits to hold its numbers exactly, and rounding could merge two times; write"
              + " them with fewer digits");
    }
    return new Reading(
        column,
        kind,
        spelling,
        marks,
        days,
        digits,
        places,
        new Reading.Times(format, false, Map.of()));
  }

  /**
   * How to read a column that is only carried into the result, if its cells are all numbers or all
   * dates, and reading them loses nothing. Otherwise it stays text.
   */
  public Optional<Reading> lossless(
      String column, Collection<Evidence> peers, LongFunction<String> places) {
    boolean fits =
        kind() == Kind.DATES
            ? numbers == 0 && allow(orders, spelling.order())
            : numbers > 0 && dates == 0 && allow(decimals, spelling.decimal());
    if (!fits || coded || clocks + others > 0) {
      return Optional.empty();
    }
    try {
      return Optional.of(reading(column, peers, places));
    } catch (SigCoeffException ambiguous) {
      return Optional.empty();
    }
  }

  private static <W extends Enum<W>> boolean allow(
      Map<Character, Ballot<W>> ballots, @Nullable W said) {
    return said == null || ballots.values().stream().allMatch(one -> one.open().contains(said));
  }

  private Kind kind() {
    if (dates > 0 && dates >= numbers && dates >= clocks) {
      return pastMicros ? Kind.FINE_DATES : Kind.DATES;
    }
    if (clocks > 0 && clocks >= numbers) {
      return Kind.CLOCKS;
    }
    if (numbers == 0) {
      return Kind.UNKNOWN;
    }
    if (pastADouble && integers == numbers) {
      return Kind.LONGS;
    }
    return digits.rounded() ? Kind.DECIMALS : Kind.NUMBERS;
  }

  /** For a column whose only marks are like that of 1.234 or 1,234. */
  private @Nullable Decimal likelyMark(
      char separator, Ballot<Decimal> ballot, Collection<Evidence> peers) {
    Ballot<Decimal> all = new Ballot<>(Decimal.class);
    for (Evidence peer : peers) {
      Ballot<Decimal> theirs = peer.decimals.get(separator);
      if (theirs != null && peer.isNumeric()) {
        all.merge(theirs);
      }
    }
    if (all.open().size() == 1) {
      return all.open().get(0);
    }
    // Programs write 1.234 for a fraction. A spreadsheet that groups digits with points separates
    // fields with semicolons, or else with tabs, where its smaller numbers give it away.
    Witness doubt = ballot.doubt();
    boolean mayGroup = separator == ';' || (separator == '\t' && integers > 0);
    return doubt != null && doubt.cell().contains(".") && !mayGroup ? Decimal.POINT : null;
  }

  private static <W extends Enum<W>> W settle(
      Ballot<W> ballot,
      @Nullable W likely,
      String column,
      String flag,
      LongFunction<String> places) {
    List<W> open = ballot.open();
    Witness doubt = ballot.doubt();
    if (open.isEmpty()) {
      throw new SigCoeffException(
          column
              + " holds "
              + ballot.objections().stream()
                  .map(witness -> witness.show(places))
                  .collect(Collectors.joining(" and "))
              + ", which are not written the same way; correct the odd ones, which "
              + flag
              + " will point out");
    }
    if (open.size() == 1 || doubt == null) {
      return open.get(0);
    }
    if (likely != null && open.contains(likely)) {
      return likely;
    }
    throw new SigCoeffException(
        column
            + " holds "
            + doubt.show(places)
            + ", which can be read in more than one way, and no other value settles it; give "
            + flag);
  }
}
