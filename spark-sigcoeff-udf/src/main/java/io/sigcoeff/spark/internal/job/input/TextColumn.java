package io.sigcoeff.spark.internal.job.input;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.timestamp_micros;
import static org.apache.spark.sql.functions.udf;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.internal.options.OnError;
import io.sigcoeff.spark.internal.job.text.TextRows;
import io.sigcoeff.spark.internal.job.values.Reading;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.api.java.UDF4;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** Reads a column of text as a channel or a time, in rows that have a place and a separator. */
record TextColumn(Reading reading, OnError onError) implements Serializable {
  /** Seconds, to the nanosecond. */
  static final DataType SECONDS = DataTypes.createDecimalType(21, 9);

  /**
   * The values in a type that does not round them. A bad cell that must not stop the job becomes
   * infinite, which no option mends. Types without an infinity give 0, and see {@link #isSpoilt}.
   */
  Column asChannel(Column text) {
    return switch (reading.kind()) {
      case NUMBERS, UNKNOWN ->
          parse(text, DataTypes.DoubleType, value -> value, Double.POSITIVE_INFINITY);
      case LONGS -> parse(text, DataTypes.LongType, value -> value, 0L);
      case DECIMALS -> parse(text, numberType(), value -> value, BigDecimal.ZERO);
      case DATES ->
          timestamp_micros(parse(text, DataTypes.LongType, value -> micros((Instant) value), 0L));
      case FINE_DATES ->
          parse(text, SECONDS, value -> Reading.seconds((Instant) value), BigDecimal.ZERO);
      case CLOCKS ->
          parse(text, SECONDS, value -> BigDecimal.valueOf((Double) value), BigDecimal.ZERO);
    };
  }

  /** Whether {@link #asChannel} gives dates or times as {@link #SECONDS}. */
  static boolean givesSeconds(Reading reading) {
    return reading.kind() == Reading.Kind.FINE_DATES || reading.kind() == Reading.Kind.CLOCKS;
  }

  /** Whether {@link #asChannel} gave 0 for a bad cell, so that the row must be spoilt otherwise. */
  Optional<Column> isSpoilt(Column text) {
    boolean hasInfinity =
        reading.kind() == Reading.Kind.NUMBERS || reading.kind() == Reading.Kind.UNKNOWN;
    return hasInfinity || onError == OnError.FAIL
        ? Optional.empty()
        : Optional.of(parse(text, DataTypes.BooleanType, value -> false, true).eqNullSafe(true));
  }

  /** The columns to sort by. A bad cell that must not stop the job becomes NULL. */
  List<Column> asTime(Column text) {
    if (!reading.kind().isDate()) {
      return List.of(parse(text, numberType(), value -> value, null));
    }
    Column time =
        timestamp_micros(parse(text, DataTypes.LongType, value -> micros((Instant) value), null));
    return reading.kind() == Reading.Kind.DATES
        ? List.of(time)
        : List.of(
            time,
            parse(
                text,
                DataTypes.IntegerType,
                value -> ((Instant) value).get(ChronoField.NANO_OF_SECOND) % 1000,
                null));
  }

  private DataType numberType() {
    return switch (reading.kind()) {
      case LONGS -> DataTypes.LongType;
      case DECIMALS ->
          DataTypes.createDecimalType(reading.digits().precision(), reading.digits().scale());
      case NUMBERS, DATES, FINE_DATES, CLOCKS, UNKNOWN -> DataTypes.DoubleType;
    };
  }

  private static long micros(Instant time) {
    return time.getEpochSecond() * 1_000_000 + time.getNano() / 1000;
  }

  private Column parse(
      Column text, DataType type, UDF1<Object, Object> convert, @Nullable Object spoilt) {
    UDF4<String, Integer, Long, Long, Object> parse =
        (cell, separator, place, row) -> {
          try {
            Object value =
                cell == null ? null : reading.read(cell, (char) separator.intValue(), place, row);
            return value == null ? null : convert.call(value);
          } catch (SigCoeffException e) {
            if (onError == OnError.NULL) {
              return spoilt;
            }
            throw e;
          }
        };
    Column number = reading.times().passes().isEmpty() ? lit(0L) : col(SourceTable.ROW);
    return udf(parse, type).apply(text, col(TextRows.SEPARATOR), col(TextRows.PLACE), number);
  }
}
