package io.sigcoeff.spark.internal.functions;

import io.sigcoeff.internal.path.Parts;
import io.sigcoeff.internal.path.Path;
import java.io.Serializable;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DecimalType;

/** A SQL type that reads as a double. Dates and timestamps count in seconds. */
record NumberType(Kind kind, int precision, int scale) implements Serializable {
  enum Kind {
    DOUBLE,
    FLOAT,
    LONG,
    INTEGER,
    SHORT,
    BYTE,
    DECIMAL,
    DATE,
    TIMESTAMP,
    /** The type of a literal NULL, and of the elements of array(). */
    VOID
  }

  private static final double SECONDS_PER_DAY = 86_400;
  private static final double MICROS_PER_SECOND = 1e6;
  private static final int MICROS_SCALE = 6;

  static Optional<NumberType> of(DataType type) {
    if (type instanceof DecimalType decimal) {
      return Optional.of(new NumberType(Kind.DECIMAL, decimal.precision(), decimal.scale()));
    }
    Kind kind =
        switch (type.typeName()) {
          case "double" -> Kind.DOUBLE;
          case "float" -> Kind.FLOAT;
          case "long" -> Kind.LONG;
          case "integer" -> Kind.INTEGER;
          case "short" -> Kind.SHORT;
          case "byte" -> Kind.BYTE;
          case "date" -> Kind.DATE;
          case "timestamp", "timestamp_ntz" -> Kind.TIMESTAMP;
          case "void" -> Kind.VOID;
          default -> null;
        };
    return Optional.ofNullable(kind).map(known -> new NumberType(known, 0, 0));
  }

  /** As {@link #of}, for the types that hold only whole numbers. */
  static Optional<NumberType> whole(DataType type) {
    return of(type).filter(NumberType::isWhole);
  }

  boolean isDouble() {
    return kind == Kind.DOUBLE;
  }

  boolean isVoid() {
    return kind == Kind.VOID;
  }

  private boolean isWhole() {
    return switch (kind) {
      case LONG, INTEGER, SHORT, BYTE, VOID -> true;
      case DECIMAL -> scale == 0;
      case DOUBLE, FLOAT, DATE, TIMESTAMP -> false;
    };
  }

  /** The number of doubles past the first that a channel of this type takes. */
  int extras() {
    return switch (kind) {
      case LONG, TIMESTAMP -> 1;
      case DECIMAL -> Parts.extrasFor(precision);
      case DOUBLE, FLOAT, INTEGER, SHORT, BYTE, DATE, VOID -> 0;
    };
  }

  boolean isOnCalendar() {
    return kind == Kind.DATE || kind == Kind.TIMESTAMP;
  }

  Parts.Form form() {
    return extras() == 0
        ? Parts.Form.PLAIN
        : Parts.Form.of(extras(), kind == Kind.TIMESTAMP ? MICROS_SCALE : scale);
  }

  /** How points hold channels that are all of this type. */
  Parts parts() {
    return new Parts(List.of(form()), List.of(isOnCalendar()));
  }

  /** Writes a channel's {@link Parts}, and returns the place for the next channel's extra ones. */
  int read(SpecializedGetters values, int at, double[] out, int first, int extra) {
    if (kind == Kind.DOUBLE || extras() == 0) {
      out[first] = read(values, at);
      return extra;
    }
    return split(values, at, out, first, extra);
  }

  private int split(SpecializedGetters values, int at, double[] out, int first, int extra) {
    if (values.isNullAt(at)) {
      out[first] = Path.NULL;
      Arrays.fill(out, extra, extra + extras(), Path.NULL);
    } else if (kind != Kind.DECIMAL) {
      Parts.split(values.getLong(at), out, first, extra);
    } else {
      BigInteger ticks =
          values
              .getDecimal(at, precision, scale)
              .toJavaBigDecimal()
              .setScale(scale, RoundingMode.HALF_UP)
              .unscaledValue();
      if (extras() == 1) {
        Parts.split(ticks.longValue(), out, first, extra);
      } else {
        Parts.split(ticks, out, first, extra);
      }
    }
    return extra + extras();
  }

  /** The nearest double to the value at a place in a row or an array, or {@link Path#NULL}. */
  double read(SpecializedGetters values, int at) {
    if (values.isNullAt(at)) {
      return Path.NULL;
    }
    // The common case stays small enough to inline into the loops over points.
    return kind == Kind.DOUBLE ? values.getDouble(at) : convert(values, at);
  }

  private double convert(SpecializedGetters values, int at) {
    return switch (kind) {
      case DOUBLE -> values.getDouble(at);
      case FLOAT -> values.getFloat(at);
      case LONG -> (double) values.getLong(at);
      case INTEGER -> values.getInt(at);
      case SHORT -> values.getShort(at);
      case BYTE -> values.getByte(at);
      case DECIMAL -> values.getDecimal(at, precision, scale).toDouble();
      case DATE -> values.getInt(at) * SECONDS_PER_DAY;
      case TIMESTAMP -> values.getLong(at) / MICROS_PER_SECOND;
      case VOID -> Path.NULL;
    };
  }
}
