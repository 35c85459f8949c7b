package io.sigcoeff.internal.select;

import io.sigcoeff.internal.path.Path;
import io.sigcoeff.internal.search.LabelledSample;
import java.io.Serializable;
import java.util.List;

/**
 * Consecutive points of one series, and the labelled rows among the later ones. The earlier ones
 * are history, so each excerpt can be computed alone. A point is its channels and then its time.
 *
 * <p>Hashes of its contents place it in the order of sums, so nothing depends on where or when it
 * was read. It travels by any serializer, and so is no record.
 */
public final class Excerpt implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Its multiples, less their whole parts, spread evenly and keep step with no period. */
  private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

  /**
   * Stands for the series. It ignores the labels, so copies of a series are held aside together.
   */
  final long series;

  final double[] values;
  final int width;

  /** The first point that the excerpt before did not have. */
  final int own;

  /** For each row: its latest point, its time, and its label, a String or a Double. */
  final int[] ends;

  final double[] times;
  final Serializable[] labels;

  /** Whether rows come from a table of their own, and so may be later than their latest point. */
  final boolean between;

  /** Uniform in [0, 1). Those of a series that fall below any bound are spread evenly along it. */
  final double lot;

  private final int clockPlace;
  private final long hash;
  private final long order;

  /** A labelled row. */
  record Row(int end, double time, Serializable label) {}

  /** Where an excerpt stands: its series, and how many excerpts of that came before. */
  record Origin(long series, long number) {}

  Excerpt(Origin origin, Path points, int clockPlace, int own, List<Row> rows, boolean between) {
    series = origin.series();
    values = points.values();
    width = points.width();
    this.clockPlace = clockPlace;
    this.own = own;
    this.between = between;
    ends = rows.stream().mapToInt(Row::end).toArray();
    times = rows.stream().mapToDouble(Row::time).toArray();
    labels = rows.stream().map(Row::label).toArray(Serializable[]::new);
    long mixed = hash(series + origin.number(), points);
    for (Row row : rows) {
      mixed = LabelledSample.mix(mixed ^ row.label().hashCode()) + Double.hashCode(row.time());
    }
    hash = mixed;
    lot = (draw(LabelledSample.mix(~series)) + origin.number() * GOLDEN) % 1;
    // With the bits of its number reversed, a long series is dealt evenly to any ranges.
    order = (LabelledSample.mix(series) ^ Long.reverse(origin.number()) ^ (hash >>> 32)) >>> 1;
  }

  static long hash(long seed, Path points) {
    long hash = LabelledSample.mix(seed);
    for (int i = points.offset(); i < points.index(points.points(), 0); i++) {
      hash = LabelledSample.mix(hash ^ Double.doubleToLongBits(points.values()[i] + 0.0));
    }
    return hash;
  }

  /** Excerpts are summed in the order of this number, which is never negative. */
  public long order() {
    return order;
  }

  /** As {@link #lot}, for a row among this excerpt's. */
  double lot(int row) {
    double turns = lot + row * GOLDEN;
    return turns - Math.floor(turns);
  }

  /** A hash for the item at a place in this excerpt. */
  long hash(int place) {
    return LabelledSample.mix(hash + place);
  }

  /** Uniform in [0, 1), for a hash. */
  static double draw(long hash) {
    return (hash >>> 11) * 0x1p-53;
  }

  int points() {
    return values.length / width;
  }

  double get(int point, int place) {
    return values[point * width + place];
  }

  double clock(int point) {
    return get(point, clockPlace);
  }

  /** A row's time by the clock, which may be a channel. */
  double when(int row) {
    return clockPlace == width - 1 ? times[row] : clock(ends[row]);
  }
}
