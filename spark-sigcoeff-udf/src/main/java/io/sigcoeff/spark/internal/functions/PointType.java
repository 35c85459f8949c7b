package io.sigcoeff.spark.internal.functions;

import io.sigcoeff.internal.options.PathOptions;
import io.sigcoeff.internal.path.Channels;
import io.sigcoeff.internal.path.Parts;
import io.sigcoeff.internal.path.Path;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * The three SQL types of a point, and how each is copied out of Spark's memory. A timestamp, a
 * bigint or a wide decimal takes several doubles, so a point may be wider than its channels.
 */
public sealed interface PointType extends Serializable {
  /** What the type says of the channels. */
  Channels channels();

  /** The number of doubles that a point takes. For an array that is NULL, it is 0. */
  default int width(SpecializedGetters values, int position) {
    return channels().width();
  }

  /** Whether every channel is of the type double. */
  boolean holdsDoubles();

  /** Copies a point into a path. A NULL point is missing in every channel. */
  void read(SpecializedGetters values, int position, Path path, int point);

  /** Copies a point to the {@link #width} doubles from {@code out[at]} on. */
  default void read(SpecializedGetters values, int position, double[] out, int at) {
    read(values, position, new Path(out, at, 1, width(values, position)), 0);
  }

  static Optional<PointType> of(DataType type) {
    if (type instanceof StructType struct) {
      return fields(struct, NumberType::of)
          .map(numbers -> new Named(names(struct, numbers), numbers));
    }
    return type instanceof ArrayType array
        ? NumberType.of(array.elementType()).map(Listed::new)
        : NumberType.of(type).map(Single::new);
  }

  /** The type of each field's numbers, if there are fields and all have some. */
  static Optional<List<NumberType>> fields(
      StructType struct, Function<DataType, Optional<NumberType>> reader) {
    List<NumberType> numbers =
        Arrays.stream(struct.fields())
            .flatMap(field -> reader.apply(field.dataType()).stream())
            .toList();
    return numbers.isEmpty() || numbers.size() < struct.size()
        ? Optional.empty()
        : Optional.of(numbers);
  }

  /** A channel for each field. */
  static Channels names(StructType struct, List<NumberType> numbers) {
    StructField[] fields = struct.fields();
    List<Boolean> onCalendar =
        IntStream.range(0, fields.length)
            .mapToObj(
                i ->
                    numbers.get(i).isOnCalendar()
                        || fields[i].metadata().contains(Parts.SECONDS_KEY))
            .toList();
    Parts parts = new Parts(numbers.stream().map(NumberType::form).toList(), onCalendar);
    return new Channels(0, List.of(struct.fieldNames()), 1, parts);
  }

  private static void setMissing(Path path, int point) {
    Arrays.fill(path.values(), path.index(point, 0), path.index(point + 1, 0), Path.NULL);
  }

  /** {@code number} */
  record Single(NumberType number) implements PointType {
    @Override
    public boolean holdsDoubles() {
      return number.isDouble();
    }

    @Override
    public Channels channels() {
      return new Channels(1, List.of(), 1, number.parts());
    }

    @Override
    public int width(SpecializedGetters values, int position) {
      return 1 + number.extras();
    }

    @Override
    public void read(SpecializedGetters values, int position, Path path, int point) {
      number.read(values, position, path.values(), path.index(point, 0), path.index(point, 1));
    }
  }

  /** {@code array<number>} */
  record Listed(NumberType number) implements PointType {
    @Override
    public boolean holdsDoubles() {
      return number.isDouble();
    }

    @Override
    public Channels channels() {
      return PathOptions.UNTYPED.with(number.parts());
    }

    @Override
    public int width(SpecializedGetters values, int position) {
      return values.isNullAt(position)
          ? 0
          : values.getArray(position).numElements() * (1 + number.extras());
    }

    @Override
    public void read(SpecializedGetters values, int position, Path path, int point) {
      if (values.isNullAt(position)) {
        setMissing(path, point);
        return;
      }
      ArrayData numbers = values.getArray(position);
      int count = numbers.numElements();
      if (count * (1L + number.extras()) != path.width()) {
        throw Path.ragged(point, count, path.width() / (1 + number.extras()));
      }
      int at = path.index(point, 0);
      for (int channel = 0, extra = at + count; channel < count; channel++) {
        extra = number.read(numbers, channel, path.values(), at + channel, extra);
      }
    }
  }

  /** {@code struct<a: number, ...>} */
  record Named(Channels channels, List<NumberType> numbers) implements PointType {
    @Override
    public boolean holdsDoubles() {
      return numbers.stream().allMatch(NumberType::isDouble);
    }

    @Override
    public void read(SpecializedGetters values, int position, Path path, int point) {
      if (values.isNullAt(position)) {
        setMissing(path, point);
        return;
      }
      int count = numbers.size();
      InternalRow fields = values.getStruct(position, count);
      int at = path.index(point, 0);
      for (int channel = 0, extra = at + count; channel < count; channel++) {
        extra = numbers.get(channel).read(fields, channel, path.values(), at + channel, extra);
      }
    }
  }
}
