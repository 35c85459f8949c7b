package io.sigcoeff.spark.internal.job.input;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.spark.internal.job.text.Places;
import io.sigcoeff.spark.internal.job.values.Cells;
import io.sigcoeff.spark.internal.job.values.DateParts;
import io.sigcoeff.spark.internal.job.values.Evidence;
import io.sigcoeff.spark.internal.job.values.Spelling;
import io.sigcoeff.spark.internal.job.values.TimeFormat;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * The first rows of the columns of a time, which show whether it needs a {@link TimeForm}. They
 * only choose the form: a later cell that does not fit it is an error.
 */
final class TimeSample {
  private static final int ROWS = 200;
  private static final Pattern ISO_DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");
  private static final List<String> YEAR_FIRST = List.of("yyyy", "M", "d", "H", "m", "s");

  private final List<String> names;
  private final List<Row> rows;
  private final Places places;
  private final Consumer<String> say;

  TimeSample(SourceTable table, List<String> names, Spelling spelling, Consumer<String> say) {
    this.names = names;
    this.say = say;
    places = table.places();
    rows =
        table
            .text(names)
            .filter(row -> !row.isNullAt(2) && !spelling.isGap(Cells.trim(row.getString(2))))
            .take(ROWS);
  }

  private List<String> cells(int column) {
    return rows.stream()
        .map(row -> row.isNullAt(column + 2) ? "" : Cells.trim(row.getString(column + 2)))
        .toList();
  }

  private List<List<String>> columns() {
    return IntStream.range(0, names.size()).mapToObj(this::cells).toList();
  }

  /** Each row's cells in the columns of a form. */
  private List<String> joined(TimeForm form) {
    List<List<String>> columns =
        form.columns().stream().map(names::indexOf).map(this::cells).toList();
    return IntStream.range(0, rows.size())
        .mapToObj(
            i ->
                columns.stream()
                    .map(cells -> cells.get(i))
                    .collect(Collectors.joining(form.joiner())))
        .toList();
  }

  private long readBy(TimeForm form) {
    return joined(form).stream().filter(Objects.requireNonNull(form.format())::reads).count();
  }

  private String first(TimeForm form) {
    return Cells.show(joined(form).get(0)) + places.apply(rows.get(0).getLong(0));
  }

  private TimeForm form(int columns, @Nullable TimeFormat format) {
    return new TimeForm(names.subList(0, columns), ",", format);
  }

  private Evidence evidence(int column) {
    return evidence(cells(column));
  }

  private static Evidence evidence(List<String> cells) {
    return cells.stream().map(Evidence::of).reduce(Evidence.of(""), Evidence::merge);
  }

  /** Whether the first column holds whole days, and the second numbers. */
  private boolean hasNumbersAfterDate() {
    if (names.size() < 2 || !evidence(1).isNumeric()) {
      return false;
    }
    // Pandas keeps a date as its midnight.
    Evidence days = evidence(cells(0).stream().map(cell -> cell.replace(" 00:00:00", "")).toList());
    return days.isTime() && days.isInDays();
  }

  /**
   * The numbers after a date as its time of day: in the user's format if that has no date, or else
   * as their names and cells show it, as for a column called hour.
   */
  Optional<TimeForm> clockAfterDate(@Nullable TimeFormat said) {
    if (!hasNumbersAfterDate() || (said != null && said.hasDate())) {
      return Optional.empty();
    }
    Optional<TimeFormat> format =
        said != null
            ? Optional.of(said)
            : DateParts.clock(names, columns()).flatMap(TimeFormat::of);
    for (int until = 2; format.isPresent() && until <= names.size(); until++) {
      TimeForm form = new TimeForm(names.subList(1, until), ",", format.get(), true);
      // A guess must fit every row that has a value, since the numbers may count something else.
      long given = cells(1).stream().filter(cell -> !Evidence.of(cell).isEmpty()).count();
      if (readBy(form) >= (said == null ? given : 1)) {
        if (said == null) {
          say.accept(
              form.subject() + " is read as the time of day, as by --time-format " + format.get());
        }
        return Optional.of(form);
      }
    }
    return Optional.empty();
  }

  /**
   * The user's format, over as many columns as it reads.
   *
   * @param optional whether the columns may as well be in a form that needs no format
   */
  Optional<TimeForm> inFormat(TimeFormat format, boolean optional) {
    Optional<TimeForm> best =
        IntStream.rangeClosed(1, names.size())
            .mapToObj(count -> names.subList(0, count))
            .flatMap(some -> Stream.of(",", " ").map(joiner -> new TimeForm(some, joiner, format)))
            .filter(form -> readBy(form) > 0)
            .max(Comparator.comparingLong(this::readBy));
    if (best.isPresent() || rows.isEmpty() || optional) {
      return best;
    }
    // One flag serves two tables, so it may be meant for --at alone.
    if (ISO_DATE.matcher(cells(0).get(0)).lookingAt() && evidence(0).isTime()) {
      say.accept(
          "--time-format does not fit "
              + form(1, null).subject()
              + " of --input, whose dates are read as they are");
      return best;
    }
    TimeForm all = form(names.size(), format);
    throw new SigCoeffException(
        "--time-format "
            + format
            + " does not read "
            + first(all)
            + " in "
            + all.subject()
            + "; write the pattern as the cells are written, with a comma between two columns, and"
            + " with d, M and H where a number may have one digit");
  }

  /**
   * The form of bare numbers that spell dates, if a unit calls for dates. Without a unit they stay
   * numbers, with a warning.
   *
   * @param optional whether to leave it to the caller to refuse what is no time
   */
  Optional<TimeForm> guess(ClockUse.Need need, boolean optional) {
    if (rows.isEmpty() || evidence(0).isTime()) {
      warnOfHours();
      return Optional.empty();
    }
    List<String> patterns = DateParts.patterns(names, columns());
    List<TimeForm> forms =
        patterns.stream()
            .map(
                pattern ->
                    form(pattern.split(",", -1).length, TimeFormat.of(pattern).orElseThrow()))
            .filter(form -> 2 * readBy(form) > rows.size())
            .toList();
    boolean yearAlone = patterns.equals(List.of("yyyy"));
    if (forms.size() == 1
        && need.hasUnit()
        && DateParts.isLikely(patterns.get(0))
        && !(yearAlone && names.size() > 1)) {
      return Optional.of(announced(forms.get(0)));
    }
    Optional<String> flags = flags(yearAlone ? List.of() : forms);
    if (need.hasUnit() && !optional) {
      throw noTime(need, flags);
    }
    if (!need.hasUnit() && flags.isPresent()) {
      say.accept(
          "warning: "
              + form(names.size(), null).subject()
              + " seems to spell dates, but lengths of time are measured on "
              + Cells.show(names.get(0))
              + " as a plain number; to follow the calendar give "
              + flags.get()
              + ", and a unit such as 2d in any period or span");
    }
    return Optional.empty();
  }

  private TimeForm announced(TimeForm form) {
    int next = form.columns().size();
    boolean more = next < names.size() && evidence(next).isNumeric();
    String longer = "--time-format " + form.format() + ",HHmm";
    if (more && DateParts.letters(names.subList(next, next + 1), "").equals("T")) {
      throw new SigCoeffException(
          "column "
              + Cells.show(names.get(next))
              + " may hold times of day, such as "
              + Cells.show(cells(next).get(0))
              + ", but does not show their form; give "
              + longer
              + ", or the same with H or HHmmss");
    }
    say.accept(
        form.subject()
            + " is read as by --time-format "
            + form.format()
            + (more
                ? "; column "
                    + Cells.show(names.get(next))
                    + " only breaks ties, unless you add it to that pattern after a comma"
                : ""));
    return form;
  }

  /** The flags that would read the cells as dates, if they look like any. */
  private Optional<String> flags(List<TimeForm> forms) {
    if (!forms.isEmpty()) {
      return Optional.of(
          forms.stream()
              .map(form -> "--time-format " + form.format())
              .collect(Collectors.joining(" or ")));
    }
    boolean years =
        names.size() > 1
            && cells(0).stream()
                .map(TimeFormat::whole)
                .allMatch(cell -> cell.matches("(1[6-9]|2[01])\\d\\d"));
    List<String> parts = YEAR_FIRST.subList(0, Math.min(names.size(), YEAR_FIRST.size()));
    return years
        ? Optional.of(
            "--time-format "
                + String.join(",", parts)
                + " or whichever pattern the columns have (D is the day of the year, and Q the"
                + " quarter)")
        : Optional.empty();
  }

  private SigCoeffException noTime(ClockUse.Need need, Optional<String> flags) {
    TimeForm form = form(1, null);
    String start = need == ClockUse.Need.PERIOD_WITH_UNIT ? "--period" : "a span in the words";
    String holds = form.subject() + " holds " + first(form);
    if (flags.isPresent()) {
      return new SigCoeffException(
          start
              + " has a unit, and "
              + holds
              + ", which may be a date or a part of one; give "
              + flags.get());
    }
    if (!evidence(0).isNumeric()) {
      return new SigCoeffException(
          holds + ", which is not a time that the job knows; " + TimeFormat.ADVICE);
    }
    return new SigCoeffException(
        start
            + " has a unit, but the time is a number: "
            + holds
            + "; give a plain number, in that column's own units, or if the numbers stand for"
            + " times, "
            + TimeFormat.ADVICE);
  }

  /** After a date, numbers that do not show their form as a time of day only break ties. */
  private void warnOfHours() {
    if (hasNumbersAfterDate() && DateParts.letters(names.subList(1, 2), "").matches("[HT]")) {
      say.accept(
          "warning: column "
              + Cells.show(names.get(1))
              + " only breaks ties, so lengths of time are measured in whole days; if it is the"
              + " time of day give its form, as in --time-format HHmm, or H or HHmmss");
    }
  }
}
