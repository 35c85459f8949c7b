package io.sigcoeff.spark.internal.job.input;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.udf;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.internal.evaluate.CoefficientEvaluator;
import io.sigcoeff.internal.options.OnError;
import io.sigcoeff.internal.options.OptionMap;
import io.sigcoeff.internal.options.PathOptions;
import io.sigcoeff.internal.options.Ties;
import io.sigcoeff.internal.path.Channels;
import io.sigcoeff.internal.rolling.FeatureSpec;
import io.sigcoeff.internal.time.Lookback;
import io.sigcoeff.internal.words.Selection;
import io.sigcoeff.internal.words.WordList;
import io.sigcoeff.spark.internal.job.input.Series.Points;
import io.sigcoeff.spark.internal.job.input.TimeColumn.Kind;
import io.sigcoeff.spark.internal.job.text.ColumnIndex;
import io.sigcoeff.spark.internal.job.text.TextRows;
import io.sigcoeff.spark.internal.job.values.Cells;
import io.sigcoeff.spark.internal.rolling.RollingQuery;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * The times of the points and of the labels, as {@link RollingQuery} takes them. That compares
 * Spark's types, so what is left here is what Spark has no type for: nanoseconds, times of day, and
 * a date and a time of day in two columns.
 */
public final class Timeline {
  private final FeatureSpec features;
  private final Points points;
  private final @Nullable Points labels;
  private final @Nullable ZoneId zone;
  private final List<TimeColumn> ours;
  private final List<TimeColumn> theirs;

  /** The zone is that of times which name none, if the user has given it. */
  public Timeline(
      FeatureSpec features, Points points, @Nullable Points labels, @Nullable ZoneId zone) {
    this.features = features;
    this.points = points;
    this.labels = labels;
    this.zone = zone;
    ours = new ArrayList<>(points.time());
    theirs = new ArrayList<>(labels == null ? List.of() : labels.time());
    joinClocks();
    if (theirs.size() > ours.size()) {
      throw new SigCoeffException("--at-time names more columns than --time; leave out the last");
    }
    for (int i = 0; i < theirs.size(); i++) {
      check(ours.get(i), theirs.get(i));
    }
  }

  /** A date and then a time of day are one time. A label with only the date is at its midnight. */
  private void joinClocks() {
    if (!hasClock(ours)) {
      // Labels may split in two what the points hold in one column.
      if (hasClock(theirs)
          && (ours.size() == 1 || (ours.get(0).kind() != Kind.DAY && !sameName(1)))) {
        theirs.set(0, theirs.get(0).plus(theirs.remove(1).orMidnight()));
      }
      return;
    }
    if (theirs.size() > 1) {
      if (theirs.size() == ours.size() || sameName(1)) {
        check(ours.get(1), theirs.get(1));
      }
      if (theirs.get(1).kind() == Kind.CLOCK || theirs.get(1).kind() == Kind.EMPTY) {
        theirs.set(1, theirs.get(1).orMidnight());
      }
    }
    if (isMeasured() || (labels != null && !datesHaveTimes())) {
      ours.set(0, ours.get(0).plus(ours.remove(1)));
      if (theirs.size() > 1 && theirs.get(1).kind() == Kind.CLOCK) {
        TimeColumn clock = theirs.remove(1);
        theirs.set(0, hasDates(theirs) ? theirs.get(0).plus(clock) : theirs.get(0));
      }
    } else if (theirs.size() == 1) {
      theirs.add(TimeColumn.of(ours.get(1).name(), Kind.CLOCK, lit(0.0)));
    }
  }

  private static boolean hasDates(List<TimeColumn> time) {
    return time.get(0).kind().isDate();
  }

  private static boolean hasClock(List<TimeColumn> time) {
    return time.size() > 1 && hasDates(time) && time.get(1).kind() == Kind.CLOCK;
  }

  private boolean sameName(int column) {
    return new ColumnIndex(List.of(ours.get(column).name())).has(theirs.get(column).name());
  }

  /** Whether the words read the time column as their clock. */
  public static boolean isClockOf(FeatureSpec features) {
    return !features.options().containsKey(PathOptions.TIME_CHANNEL)
        && outputs(features).needsClock();
  }

  /** Unlike the plan's, these outputs are known before the clock's type is. */
  private static Selection outputs(FeatureSpec features) {
    Channels channels = new Channels(0, features.channels(), 1);
    List<String> keys = new ArrayList<>(CoefficientEvaluator.KEYS);
    keys.addAll(List.of(OnError.KEY, Ties.KEY));
    PathOptions path =
        PathOptions.read(new OptionMap("features", features.options(), keys), channels);
    return path.select(new WordList(features.words()), path.channels());
  }

  private boolean isMeasured() {
    return features.lookback() instanceof Lookback.Period || isClockOf(features);
  }

  /** Whether a length that is measured on the time column has a unit. */
  private boolean hasUnit() {
    List<Lookback> spans = new ArrayList<>(List.of(features.lookback()));
    if (isClockOf(features)) {
      outputs(features)
          .forEach(output -> output.terms().forEach(term -> spans.add(term.memory().span())));
    }
    return spans.stream()
        .anyMatch(span -> span instanceof Lookback.Period period && period.hasUnit());
  }

  /** If so, the time of day can only break ties. For timestamps this reads the points. */
  private boolean datesHaveTimes() {
    TimeColumn date = ours.get(0);
    return date.kind() != Kind.DAY
        && !points.rows().where(date.isPastMidnight()).select().isEmpty();
  }

  private void check(TimeColumn point, TimeColumn label) {
    if (point.kind() == Kind.EMPTY || label.kind() == Kind.EMPTY) {
      return;
    }
    String column = "column " + Cells.show(point.name());
    if (!point.kind().noun().equals(label.kind().noun())) {
      throw new SigCoeffException(
          ("%s holds %s in --input, but %s in --at; write both alike, or if"
                  + " the numbers stand for times give their form, as in --time-format yyyyMMdd")
              .formatted(column, point.kind().noun(), label.kind().noun()));
    }
    if (zone == null && point.zoned() != label.zoned()) {
      throw new SigCoeffException(
          column
              + " has a time zone in "
              + (point.zoned() ? "--input, but none in --at" : "--at, but none in --input")
              + "; name the zone of the times that have none, as in --time-zone UTC or --time-zone"
              + " Europe/Paris");
    }
  }

  /**
   * The query. It must be made and used while the session is in the zone.
   *
   * @param order if not null, the name of one more column to show, which sorts a series' rows
   */
  public RollingQuery query(@Nullable String order) {
    return new RollingQuery(
        features,
        table(points, ours, labels == null ? order : null),
        points.channelColumns(),
        points.fields(Points.KEPT),
        labels == null ? null : table(labels, theirs, order),
        inNanos(0));
  }

  private RollingQuery.Table table(Points table, List<TimeColumn> time, @Nullable String order) {
    List<Column> times = new ArrayList<>();
    for (int i = 0; i < time.size(); i++) {
      times.add(value(time.get(i), i).as(time.get(i).name()));
    }
    List<Column> shown = new ArrayList<>(table.fields(Points.SHOWN));
    if (order != null) {
      List<Column> keys = new ArrayList<>(times);
      // Labels of one time stay in the order of their file.
      keys.add(col(Points.ORIGIN).getField(TextRows.PLACE));
      Column[] parts = new Column[keys.size()];
      for (int i = 0; i < parts.length; i++) {
        parts[i] = keys.get(i).as("part" + i);
      }
      shown.add(struct(parts).as(order));
    }
    return new RollingQuery.Table(table.rows(), List.of(Names.quoted(table.ids())), times, shown);
  }

  /** What a column holds in either table: in the points, unless they leave it empty. */
  private Kind kind(int column) {
    Kind own = ours.get(column).kind();
    return own == Kind.EMPTY && column < theirs.size() ? theirs.get(column).kind() : own;
  }

  private boolean inNanos(int column) {
    Kind kind = kind(column);
    if (column == 0 && !kind.isDate() && isMeasured()) {
      return kind == Kind.CLOCK || (kind == Kind.EMPTY && hasUnit());
    }
    return kind.isDate()
        && (ours.get(column).fine() || (column < theirs.size() && theirs.get(column).fine()));
  }

  private Column value(TimeColumn time, int column) {
    if (time.kind() == Kind.EMPTY) {
      return lit(null).cast(kind(column).isDate() && !inNanos(column) ? "timestamp" : "long");
    }
    if (!inNanos(column)) {
      return time.value();
    }
    // A period is measured as on the points' own type, so it is the labels that move.
    boolean toInstants = kind(column) == Kind.INSTANT;
    return zone == null || !time.kind().isDate() || toInstants == (time.kind() == Kind.INSTANT)
        ? time.nanos()
        : moved(time.nanos(), zone, toInstants);
  }

  /** Nanoseconds on the wall as instants, or the other way round. */
  private static Column moved(Column nanos, ZoneId zone, boolean toInstants) {
    UDF1<Long, Long> move =
        count -> {
          if (count == null) {
            return null;
          }
          Instant time = Instant.EPOCH.plusNanos(count);
          Instant other =
              toInstants
                  ? LocalDateTime.ofInstant(time, ZoneOffset.UTC).atZone(zone).toInstant()
                  : LocalDateTime.ofInstant(time, zone).toInstant(ZoneOffset.UTC);
          return ChronoUnit.NANOS.between(Instant.EPOCH, other);
        };
    return udf(move, DataTypes.LongType).apply(nanos);
  }
}
