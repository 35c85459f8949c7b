package io.sigcoeff.spark.internal.job.input;

import static org.apache.spark.sql.functions.array;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.concat_ws;
import static org.apache.spark.sql.functions.convert_timezone;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.regexp_replace;
import static org.apache.spark.sql.functions.udf;

import io.sigcoeff.SigCoeffException.Kind;
import io.sigcoeff.internal.Complaint;
import io.sigcoeff.spark.internal.job.values.Cells;
import io.sigcoeff.spark.internal.job.values.DateParts;
import io.sigcoeff.spark.internal.job.values.Evidence;
import io.sigcoeff.spark.internal.job.values.Reading;
import io.sigcoeff.spark.internal.job.values.RepeatedHour;
import io.sigcoeff.spark.internal.job.values.Spelling;
import io.sigcoeff.spark.internal.job.values.TimeFormat;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * How each column of text that is in use is read. A time that has a {@link TimeForm} becomes a new
 * column of text, which stands in for those that it is made of.
 */
final class Readings {
  private final Spelling spelling;
  private final List<String> ids;
  private final Survey survey;
  private final List<Evidence> peers;
  private final List<String> notes = new ArrayList<>();
  private final Map<String, Reading> readings = new HashMap<>();
  private final Map<String, TimeForm> forms = new HashMap<>();
  private final List<String> keys;

  /** For each key, the columns of --time that it is made of. */
  private final List<List<String>> sources = new ArrayList<>();

  private final List<String> channels;
  private SourceTable table;

  /**
   * Settles the readings, or says which flag would.
   *
   * @param survey of the times and the channels that are text
   * @param shown the columns that a result shows, which must stay as they are spelled
   * @param clock the place of the time_channel among the channels
   * @param labels whether the table is that of --at, which the user's format need not fit
   */
  Readings(
      SourceTable source,
      Survey survey,
      Spelling spelling,
      List<String> ids,
      List<String> times,
      List<String> named,
      Set<String> shown,
      ClockUse use,
      OptionalInt clock,
      boolean labels) {
    table = source;
    this.survey = survey;
    this.spelling = spelling;
    this.ids = ids;
    keys = new ArrayList<>(times);
    times.forEach(name -> sources.add(List.of(name)));
    channels = new ArrayList<>(named);
    peers = List.of(Evidence.together(text().stream().map(survey::evidence).toList()));
    if (times.isEmpty() && clock.isEmpty() && spelling.timeFormat() != null) {
      throw Complaint.of(
              Kind.SETTING, "--time-format is the form of --time; name those columns too")
          .error();
    }
    Set<String> spelled = new HashSet<>(shown);
    spelled.addAll(ids);
    spelled.addAll(times);
    clock.ifPresent(at -> spelled.add(channels.get(at)));
    readDoubles(spelled);
    form(times, use.ofTime(), labels, labels).ifPresent(form -> replaceTime(form, add(form)));
    if (clock.isPresent() && !forms.containsKey(channels.get(clock.getAsInt()))) {
      form(List.of(channels.get(clock.getAsInt())), use.ofChannel(), !times.isEmpty(), false)
          .ifPresent(form -> channels.set(clock.getAsInt(), add(form)));
    }
    text().forEach(this::read);
    joinAcrossRepeatedHour();
  }

  private List<String> text() {
    return Stream.concat(keys.stream(), channels.stream())
        .distinct()
        .filter(table::isText)
        .toList();
  }

  /** Makes doubles of the channels of a delimited file that hold nothing else, but for these. */
  private void readDoubles(Set<String> spelled) {
    Map<String, Reading> doubles = new HashMap<>();
    for (String name : channels) {
      if (table.isDelimited() && !spelled.contains(name) && evidence(name).isAllDoubles()) {
        doubles.put(name, evidence(name).reading(subject(name), peers, table.places()));
      }
    }
    table = doubles.isEmpty() ? table : table.withNumbers(doubles);
  }

  private String subject(String column) {
    TimeForm form = forms.get(column);
    List<String> names = form == null ? List.of(column) : form.columns();
    // A form may join the column of another.
    return TimeForm.subject(
        names.stream()
            .flatMap(
                name ->
                    forms.containsKey(name) ? forms.get(name).columns().stream() : Stream.of(name))
            .toList());
  }

  private Optional<TimeForm> form(
      List<String> names, ClockUse.Need need, boolean formatIsOptional, boolean labels) {
    TimeFormat format = spelling.timeFormat();
    boolean typedDate = names.size() == 1 && holdsDates(names.get(0));
    if (names.isEmpty() || typedDate || (format == null && need == ClockUse.Need.ORDER)) {
      if (DateParts.areOutOfOrder(names)) {
        notes.add(
            "warning: the points are sorted by "
                + Cells.show(names.get(0))
                + " first; name the columns of --time from the year down");
      }
      return Optional.empty();
    }
    TimeSample sample = new TimeSample(table, names, spelling, notes::add);
    Optional<TimeForm> hours = sample.clockAfterDate(format);
    if (hours.isPresent()) {
      return hours;
    }
    Optional<TimeForm> said =
        format == null ? Optional.empty() : sample.inFormat(format, formatIsOptional);
    return said.isPresent() || need == ClockUse.Need.ORDER ? said : sample.guess(need, labels);
  }

  /** Makes the column for a form, and gives its name. */
  private String add(TimeForm form) {
    return add(form, form.text());
  }

  private String add(TimeForm form, Column text) {
    String name = SourceTable.DERIVED + forms.size();
    table = table.with(name, text);
    forms.put(name, form);
    survey.add(table, name, new Evidence(spelling, true, form.asClock() ? null : form.format()));
    return name;
  }

  private void replaceTime(TimeForm form, String name) {
    int from = keys.indexOf(form.columns().get(0));
    int until = from + form.columns().size();
    sources.set(from, sources.subList(from, until).stream().flatMap(List::stream).toList());
    sources.subList(from + 1, until).clear();
    keys.set(from, name);
    keys.subList(from + 1, until).clear();
    if (form.columns().size() == 1 && !form.asClock()) {
      Collections.replaceAll(channels, form.columns().get(0), name);
    }
  }

  private void read(String name) {
    int key = keys.indexOf(name);
    Evidence evidence = survey.evidence(name);
    if (key > 0 && holdsDates(keys.get(key - 1))) {
      evidence.followsDates();
    }
    String subject = subject(name);
    Reading reading = evidence.reading(subject, peers, table.places());
    Map<Long, RepeatedHour.Pass> passes =
        evidence.isNearRepeatedHour() && !evidence.isInDays() && table.hasOrder()
            ? passes(name, reading)
            : Map.of();
    if (!passes.isEmpty()) {
      notes.add(
          subject
              + " has "
              + passes.size()
              + " times in an hour that the clocks repeat; the order of the rows tells them apart");
    }
    readings.put(name, reading.with(key == 0, passes));
  }

  /** What the order of each series' rows says of its local times that happen twice. */
  private Map<Long, RepeatedHour.Pass> passes(String name, Reading reading) {
    ZoneId zone = Objects.requireNonNull(spelling.zone());
    Column[] series = ids.stream().map(id -> table.tidy(id).cast("string")).toArray(Column[]::new);
    Map<Long, RepeatedHour.Pass> passes = new HashMap<>();
    SourceTable numbered = table.numbered();
    numbered
        .rows()
        .select(col(SourceTable.ROW), table.separator(), Names.quoted(name), array(series))
        .toJavaRDD()
        .flatMapToPair(row -> nights(row, reading, zone).iterator())
        .reduceByKey(RepeatedHour::merge)
        .map(night -> night._2().settle())
        .collect()
        .forEach(passes::putAll);
    table = passes.isEmpty() ? table : numbered;
    return passes;
  }

  /** A row under its series and its night, if it is near one when the clocks go back. */
  private static List<Tuple2<List<Object>, RepeatedHour>> nights(
      Row row, Reading reading, ZoneId zone) {
    LocalDateTime time =
        row.isNullAt(2) ? null : reading.wall(row.getString(2), (char) row.getInt(1));
    ZoneOffsetTransition change = time == null ? null : RepeatedHour.near(time, zone);
    if (time == null || change == null) {
      return List.of();
    }
    List<Object> key = new ArrayList<>(row.getList(3));
    key.add(change.toEpochSecond());
    return List.of(new Tuple2<>(key, new RepeatedHour().add(time, row.getLong(0), change)));
  }

  /**
   * A date and a time of day stay on the calendar, as a timestamp_ntz does, and the calendar has no
   * room for an hour that repeats. Where the rows pass through one twice, they are read as
   * instants.
   */
  private void joinAcrossRepeatedHour() {
    ZoneId zone = spelling.zone();
    if (zone == null || keys.isEmpty() || !holdsDates(keys.get(0))) {
      return;
    }
    String first = keys.get(0);
    Reading days = of(first);
    boolean split = isBeforeClock(0);
    TimeColumn.Kind type = TimeColumn.Kind.of(table.type(first));
    boolean near =
        days == null
            ? (type == TimeColumn.Kind.WALL || (split && type == TimeColumn.Kind.DAY))
                && hasLongDay(first, zone)
            : split && evidence(first).isNearRepeatedHour() && evidence(first).isInDays();
    if (!near) {
      return;
    }
    TimeForm form = new TimeForm(List.copyOf(keys.subList(0, split ? 2 : 1)), " ", null);
    String name =
        add(
            form,
            split ? concat_ws(" ", day(first, days), Names.quoted(keys.get(1))) : form.text());
    read(name);
    if (!Objects.requireNonNull(of(name)).times().passes().isEmpty()) {
      replaceTime(form, name);
    }
  }

  /** A date as text that needs no format, and that a time of day can follow. */
  private Column day(String column, @Nullable Reading reading) {
    if (reading == null || !forms.containsKey(column)) {
      return regexp_replace(Names.quoted(column).cast("string"), " 00:00:00$", "");
    }
    UDF1<String, String> plain =
        cell -> {
          LocalDateTime midnight = reading.wall(cell, Evidence.NO_SEPARATOR);
          return midnight == null ? cell : midnight.toLocalDate().toString();
        };
    return udf(plain, DataTypes.StringType).apply(Names.quoted(column));
  }

  /** Whether the clocks go back within a day of some value of a column that has a type. */
  private boolean hasLongDay(String column, ZoneId zone) {
    Column day = lit(Duration.ofDays(1));
    Column time = Names.quoted(column).cast("timestamp_ntz");
    UnaryOperator<Column> inUtc = wall -> convert_timezone(lit(zone.getId()), lit("UTC"), wall);
    Column longer = inUtc.apply(time.plus(day)).gt(inUtc.apply(time).plus(day));
    return !table.rows().where(longer).select().isEmpty();
  }

  /** With the new columns. */
  SourceTable table() {
    return table;
  }

  /** The columns to sort by. */
  List<String> keys() {
    return keys;
  }

  /** The columns of --time that a key is made of. */
  List<String> sources(int key) {
    return sources.get(key);
  }

  /** The column that holds each channel. */
  List<String> channels() {
    return channels;
  }

  List<String> notes() {
    return notes;
  }

  /** What the columns in use say of the decimal mark. */
  List<Evidence> peers() {
    return peers;
  }

  /** The reading of a column, unless it has a type of its own or is not in use. */
  @Nullable Reading of(String column) {
    return readings.get(column);
  }

  Evidence evidence(String column) {
    return survey.evidence(column);
  }

  boolean holdsDates(String column) {
    Reading reading = of(column);
    return reading == null
        ? TimeColumn.Kind.of(table.type(column)).isDate()
        : reading.kind().isDate();
  }

  /** Whether the next key holds times of day. */
  boolean isBeforeClock(int key) {
    Reading next = key + 1 < keys.size() ? of(keys.get(key + 1)) : null;
    return next != null && next.kind() == Reading.Kind.CLOCKS;
  }
}
