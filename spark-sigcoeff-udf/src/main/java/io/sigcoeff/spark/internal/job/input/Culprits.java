package io.sigcoeff.spark.internal.job.input;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.concat;
import static org.apache.spark.sql.functions.concat_ws;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.max;
import static org.apache.spark.sql.functions.min;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.udf;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.SigCoeffException.Kind;
import io.sigcoeff.internal.Complaint;
import io.sigcoeff.spark.internal.job.text.FileName;
import io.sigcoeff.spark.internal.job.text.Places;
import io.sigcoeff.spark.internal.job.text.TextRows;
import io.sigcoeff.spark.internal.job.values.Cells;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rows of a long table that a function has complained of. The function saw only points,
 * so it can name no file and no line. This reads the input again, which only a failed job pays for.
 */
public final class Culprits {
  private final Series.Points points;
  private final Column origin = col(Series.Points.ORIGIN);
  private final Column ids;
  private final Column time;
  private final Column point;
  private final Column timed;

  private Culprits(Series.Points points) {
    this.points = points;
    ids = Names.together(Names.quoted(points.ids()));
    time = struct(points.timeColumns().toArray(Column[]::new));
    point = struct(points.channelColumns().toArray(Column[]::new));
    timed = firstWith(Culprits::isMissing, time).isNull();
  }

  /** The error again, with the first rows that deserve it and advice in the job's flags. */
  public static Optional<SigCoeffException> explain(Series series, SigCoeffException error) {
    if (series instanceof Series.Paths paths) {
      return line(paths, error);
    }
    Culprits culprits = new Culprits((Series.Points) series);
    // An error that names no channel is about a whole point, or about the columns of --time.
    boolean inChannel = error.fields().containsKey(Complaint.CHANNEL);
    return switch (error.kind()) {
      case MISSING_VALUE, INFINITE_VALUE ->
          inChannel ? culprits.badValue(error.kind()) : Optional.empty();
      case NO_TIME -> inChannel ? Optional.empty() : culprits.noTime();
      case TIE -> culprits.tie();
      default -> Optional.empty();
    };
  }

  /** Adds the line of the one row whose ids the error names. */
  private static Optional<SigCoeffException> line(Series.Paths paths, SigCoeffException error) {
    String series = error.fields().get(Complaint.SERIES);
    if (paths.places().files().isEmpty() || paths.ids().isEmpty() || series == null) {
      return Optional.empty();
    }
    Column[] pairs =
        paths.ids().stream()
            .map(id -> concat(lit(id + " = "), Names.quoted(id).cast("string")))
            .toArray(Column[]::new);
    Column named = concat_ws(", ", pairs).equalTo(lit(series));
    List<Row> rows = paths.rows().where(named).select(TextRows.PLACE).takeAsList(2);
    return rows.size() == 1
        ? Optional.of(
            Complaint.from(error).say(paths.places().apply(rows.get(0).getLong(0))).error())
        : Optional.empty();
  }

  private interface Fault extends Predicate<@Nullable Object>, Serializable {}

  private static boolean isMissing(@Nullable Object value) {
    return value == null || (value instanceof Number number && Double.isNaN(number.doubleValue()));
  }

  private static boolean isInfinite(@Nullable Object value) {
    return value instanceof Number number && Double.isInfinite(number.doubleValue());
  }

  /**
   * A struct's first field that has a fault, as its place and whether it is NULL; or else NULL. An
   * expression for each field would take long to plan and to compile, where there are thousands.
   */
  private static Column firstWith(Fault fault, Column struct) {
    UDF1<Row, Row> first =
        row ->
            IntStream.range(0, row.size())
                .filter(i -> fault.test(row.get(i)))
                .mapToObj(i -> RowFactory.create(i, row.isNullAt(i)))
                .findFirst()
                .orElse(null);
    return udf(first, StructType.fromDDL("place int, absent boolean")).apply(struct);
  }

  private Optional<SigCoeffException> noTime() {
    Column given = firstWith(Objects::nonNull, point).isNotNull();
    return first(points.rows().where(not(timed).and(given)).select(origin, ids))
        .map(
            row ->
                error(
                    Kind.NO_TIME,
                    "a point's time is NULL or NaN"
                        + where(row.getStruct(0))
                        + ", so it has no place in the path; fill in every column of --time there,"
                        + " or remove the row",
                    row.getStruct(1)));
  }

  private Optional<SigCoeffException> badValue(Kind kind) {
    boolean infinite = kind == Kind.INFINITE_VALUE;
    Column bad = firstWith(infinite ? Culprits::isInfinite : Culprits::isMissing, point);
    return first(points.rows().where(timed.and(bad.isNotNull())).select(origin, ids, time, bad))
        .map(
            row -> {
              Row field = row.getStruct(3);
              String fault = infinite ? "infinite" : field.getBoolean(1) ? "NULL" : "NaN";
              String message =
                  when(row.getStruct(0))
                      + "point "
                      + number(row.getStruct(1), row.getStruct(2))
                      + ", channel "
                      + Cells.show(points.channels().get(field.getInt(0)))
                      + " is "
                      + fault
                      + where(row.getStruct(0))
                      + (infinite ? "; correct it, or empty it and give" : "; give")
                      + " --option missing=drop, interpolate or previous";
              return error(kind, message, row.getStruct(1));
            });
  }

  /** Such as "at t = 4, ". Points that are in the order of their file have no time to show. */
  private String when(Row origin) {
    String written = origin.getString(2);
    String names = points.time().stream().map(TimeColumn::name).collect(Collectors.joining(","));
    return written.isEmpty() ? "" : "at " + names + " = " + written + ", ";
  }

  /** The place of a time among those of its series, from 1. */
  private long number(Row key, Row at) {
    // Spark 3.5 compares structs only if their fields have the same names.
    Column[] parts =
        IntStream.range(0, at.size())
            .mapToObj(i -> lit(at.get(i)).as(at.schema().fieldNames()[i]))
            .toArray(Column[]::new);
    return new SeriesKey(points.ids(), key)
        .among(points.rows())
        .where(timed.and(time.leq(struct(parts))))
        .select(time)
        .distinct()
        .count();
  }

  private Optional<SigCoeffException> tie() {
    Column row = struct(point.as("point"), origin.as("origin"));
    return first(
            points
                .rows()
                .where(timed)
                .groupBy(ids.as("ids"), time.as("time"))
                .agg(min(row).as("one"), max(row).as("other"))
                .where("one.point != other.point")
                .selectExpr(
                    "least(one.origin, other.origin)", "greatest(one.origin, other.origin)", "ids"))
        .map(
            found ->
                error(
                    Kind.TIE,
                    tie(found.getStruct(0), found.getStruct(1), found.getStruct(2)),
                    found.getStruct(2)));
  }

  private String tie(Row one, Row other, Row key) {
    String fault = "two different points have the time " + one.getString(2) + where(one, other);
    if (key.anyNull()) {
      return fault
          + ", and their ids are empty, so they count as one series; fill in the column of --id"
          + " there, or remove those rows";
    }
    boolean byFile = !Objects.equals(file(one), file(other)) && !FileName.isAmong(points.ids());
    return fault
        + (byFile
            ? "; if each file is a series, give --id "
                + Stream.concat(points.ids().stream(), Stream.of(FileName.COLUMN))
                    .collect(Collectors.joining(","))
                + "; otherwise"
            : ";")
        + " name what tells the series apart in --id, break the tie with a second column in --time,"
        + " or give --option ties=mean";
  }

  /** In the order of the first column, which is an origin. */
  private static Optional<Row> first(Dataset<Row> rows) {
    String[] names =
        IntStream.range(0, rows.columns().length).mapToObj(i -> "c" + i).toArray(String[]::new);
    return rows.toDF(names).sort("c0").takeAsList(1).stream().findFirst();
  }

  private @Nullable String file(Row origin) {
    if (!points.places().files().isEmpty()) {
      return points.places().file(origin.getLong(0));
    }
    return origin.isNullAt(1) ? null : Places.shorten(SourceTable.path(origin.getString(1)));
  }

  private String where(Row... origins) {
    String places =
        Arrays.stream(origins)
            .map(
                origin ->
                    points.places().files().isEmpty()
                        ? file(origin)
                        : points.places().name(origin.getLong(0)))
            .filter(Objects::nonNull)
            .distinct()
            .collect(Collectors.joining(" and "));
    return places.isEmpty() ? "" : " (" + places + ")";
  }

  private SigCoeffException error(Kind kind, String message, Row key) {
    return Complaint.of(kind, message)
        .in("series", new SeriesKey(points.ids(), key).describe())
        .error();
  }
}
