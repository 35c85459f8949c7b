package io.sigcoeff.spark.internal.job.input;

import static org.apache.spark.sql.functions.concat_ws;
import static org.apache.spark.sql.functions.udf;

import io.sigcoeff.spark.internal.job.values.Cells;
import io.sigcoeff.spark.internal.job.values.TimeFormat;
import java.util.List;
import java.util.Objects;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * A time that is read by a format, or from several columns at once.
 *
 * @param columns the first few of --time, which together hold it
 * @param joiner what stands between their cells in the format
 * @param asClock whether the columns follow a date, and are written again as a plain time of day
 */
record TimeForm(List<String> columns, String joiner, @Nullable TimeFormat format, boolean asClock) {
  TimeForm(List<String> columns, String joiner, @Nullable TimeFormat format) {
    this(columns, joiner, format, false);
  }

  /** The time as one column of text. */
  Column text() {
    Column joined =
        concat_ws(
            joiner,
            columns.stream().map(name -> Names.quoted(name).cast("string")).toArray(Column[]::new));
    if (!asClock) {
      return joined;
    }
    UDF1<String, String> plain = Objects.requireNonNull(format)::asClock;
    return udf(plain, DataTypes.StringType).apply(joined);
  }

  /** How a message names it. */
  String subject() {
    return subject(columns);
  }

  static String subject(List<String> columns) {
    return (columns.size() == 1 ? "column " : "the time ") + Cells.show(String.join(",", columns));
  }
}
