package io.sigcoeff.spark.internal.functions;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.internal.Complaint;
import io.sigcoeff.internal.path.Arena;
import io.sigcoeff.internal.path.Channels;
import io.sigcoeff.internal.path.Path;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeArrayData;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.StructType;

/** The four SQL types of a path, and how each is copied out of Spark's memory without boxing. */
public sealed interface PathType extends Serializable {
  /** What the type says of the channels. */
  Channels channels();

  /** Copies a path that is not NULL. */
  Path copy(InternalRow row, int position, Arena arena);

  /** Copies a path. A NULL one has no points. */
  default Path read(InternalRow row, int position, Arena arena) {
    return row.isNullAt(position) ? arena.path(0, 0) : copy(row, position, arena);
  }

  static PathType of(Arguments arguments, int position) {
    String wanted =
        "array<array<number>>, array<struct<a: number, ...>>, struct<a: array<number>, ...> or"
            + " array<number>; ";
    return of(arguments.get(position).type())
        .orElseThrow(
            () ->
                Complaint.from(arguments.wrongType(position, wanted))
                    .either(
                        "cast or drop what is not a number, a date or a timestamp, or gather rows"
                            + " with sig_path",
                        "for a table with a row for each point, give --time and --channels")
                    .error());
  }

  static Optional<PathType> of(DataType type) {
    if (type instanceof StructType struct) {
      return PointType.fields(struct, PathType::elements)
          .map(numbers -> new NamedChannels(PointType.names(struct, numbers), numbers));
    }
    // A literal NULL or array() says nothing of its channels.
    if (type instanceof NullType
        || (type instanceof ArrayType array && array.elementType() instanceof NullType)) {
      return PointType.of(DataTypes.createArrayType(DataTypes.NullType)).map(Points::new);
    }
    return type instanceof ArrayType array
        ? PointType.of(array.elementType()).map(Points::new)
        : Optional.empty();
  }

  private static Optional<NumberType> elements(DataType type) {
    return type instanceof ArrayType array ? NumberType.of(array.elementType()) : Optional.empty();
  }

  /** The type of all the numbers, if the path is made of arrays alone. */
  default Optional<NumberType> listed() {
    PointType point = this instanceof Points points ? points.point() : null;
    return Optional.ofNullable(
        point instanceof PointType.Listed list
            ? list.number()
            : point instanceof PointType.Single one ? one.number() : null);
  }

  /** An array of points. */
  record Points(PointType point) implements PathType {
    @Override
    public Channels channels() {
      return point.channels();
    }

    @Override
    public Path copy(InternalRow row, int position, Arena arena) {
      ArrayData points = row.getArray(position);
      int count = points.numElements();
      int first = 0;
      while (first < count - 1 && points.isNullAt(first)) {
        first++;
      }
      Path path = arena.path(count, count == 0 ? 0 : point.width(points, first));
      if (point instanceof PointType.Single single) {
        // A call through the interface would cost more than its one number.
        for (int i = 0; i < count; i++) {
          single.read(points, i, path, i);
        }
        return path;
      }
      int copied =
          point instanceof PointType.Listed
                  && point.holdsDoubles()
                  && points instanceof UnsafeArrayData packed
              ? PackedPoints.copy(packed, path)
              : 0;
      for (int i = copied; i < count; i++) {
        point.read(points, i, path, i);
      }
      return path;
    }
  }

  /** {@code struct<a: array<number>, ...>}; a NULL channel is missing at every point. */
  record NamedChannels(Channels channels, List<NumberType> numbers) implements PathType {
    @Override
    public Path copy(InternalRow row, int position, Arena arena) {
      int width = numbers.size();
      ArrayData absent = new GenericArrayData(new Object[] {null});
      InternalRow arrays = row.getStruct(position, width);
      int first = 0;
      while (first < width && arrays.isNullAt(first)) {
        first++;
      }
      Path path =
          arena.path(first < width ? arrays.getArray(first).numElements() : 0, channels.width());
      for (int channel = 0, extra = width;
          channel < width;
          extra += numbers.get(channel++).extras()) {
        ArrayData values = arrays.isNullAt(channel) ? null : arrays.getArray(channel);
        if (values != null && values.numElements() != path.points()) {
          throw new SigCoeffException(
              channels.describe(channel)
                  + " has "
                  + values.numElements()
                  + " points, but "
                  + channels.describe(first)
                  + " has "
                  + path.points()
                  + "; give every channel the same points, with NULL where one has no value");
        }
        NumberType number = numbers.get(channel);
        for (int i = 0; i < path.points(); i++) {
          number.read(
              values == null ? absent : values,
              values == null ? 0 : i,
              path.values(),
              path.index(i, channel),
              path.index(i, extra));
        }
      }
      return path;
    }
  }
}
