package io.sigcoeff.spark.internal.group;

import io.sigcoeff.spark.internal.catalyst.TimedRows;
import java.util.Arrays;
import java.util.Iterator;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.apache.spark.unsafe.types.UTF8String;

/** Rows of (time, point) from many series, in the order they came. No series has its own buffer. */
final class RowLog {
  /** The most rows of a series that are brought into the cache before they are compared. */
  private static final int MOST_FETCHED = 1 << 10;

  private final PackedRows log = new PackedRows();
  private int[] seriesOf = new int[1 << 8];

  /** After {@link #index}: the rows by series, and where each series ends among them. */
  private int[] bySeries = new int[0];

  private int[] ends = new int[0];
  private final PackedRows.Choice chosen = log.new Choice();
  private final Run.Writer writer = new Run.Writer();
  private final UnsafeRow one = new UnsafeRow(2);
  private final UnsafeRow other = new UnsafeRow(2);

  void add(int series, UnsafeRow row) {
    int number = log.add(row);
    if (number == seriesOf.length) {
      seriesOf = Arrays.copyOf(seriesOf, 2 * number);
    }
    seriesOf[number] = series;
  }

  /** Adds rows of a batch from one on, with the series of each. */
  void addAll(int[] series, int count, PointColumns points, ColumnarBatch batch, int from) {
    int number = log.count();
    log.addAll(count, points.words(), (out, at) -> points.copy(batch, from, from + count, out, at));
    if (log.count() > seriesOf.length) {
      seriesOf = Arrays.copyOf(seriesOf, 2 * log.count());
    }
    System.arraycopy(series, 0, seriesOf, number, count);
  }

  /** What a row of so many words adds to {@link #bytes}. */
  static long bytesFor(int words) {
    return (long) words * Long.BYTES + 3 * Integer.BYTES;
  }

  /** Sorting a series takes a boxed number for each of its rows besides. */
  long bytes() {
    return log.bytes() + 2L * Integer.BYTES * log.count();
  }

  void clear() {
    log.clear();
  }

  /** Finds the rows of each of so many series, by a counting sort. */
  void index(int count) {
    int rows = log.count();
    ends = new int[count + 1];
    for (int row = 0; row < rows; row++) {
      ends[seriesOf[row] + 1]++;
    }
    for (int series = 1; series <= count; series++) {
      ends[series] += ends[series - 1];
    }
    bySeries = bySeries.length < rows ? new int[rows] : bySeries;
    for (int row = 0; row < rows; row++) {
      bySeries[ends[seriesOf[row]]++] = row;
    }
  }

  /** A run as it is shuffled, and the first of its rows. It lasts until the next is made. */
  record PackedRun(UnsafeRow first, UTF8String bytes) {}

  /** The rows of one series in time order, cut into runs. They are made as they are asked for. */
  Iterator<PackedRun> runs(int series, TimedRows order) {
    int from = series == 0 ? 0 : ends[series - 1];
    int end = ends[series];
    log.fetch(bySeries, from, Math.min(end, from + MOST_FETCHED));
    int found = disorder(from, end, order);
    if (found > 0) {
      sort(from, end, order);
    }
    boolean distinct = (found > 0 ? disorder(from, end, order) : found) < 0;
    return new Iterator<>() {
      private int next = from;

      @Override
      public boolean hasNext() {
        return next < end;
      }

      @Override
      public PackedRun next() {
        UnsafeRow first = log.get(bySeries[next], 2);
        int words = chosen.take(bySeries, next, end);
        next += chosen.count();
        return new PackedRun(first, writer.write(chosen, words, distinct));
      }
    };
  }

  /** Negative if the times of some rows rise, 0 if they never fall, and otherwise positive. */
  private int disorder(int from, int end, TimedRows order) {
    int most = -1;
    for (int i = from + 1; i < end && most <= 0; i++) {
      most = Math.max(most, compare(bySeries[i - 1], bySeries[i], order));
    }
    return most;
  }

  private void sort(int from, int end, TimedRows order) {
    Integer[] rows = new Integer[end - from];
    Arrays.setAll(rows, i -> bySeries[from + i]);
    Arrays.sort(rows, (a, b) -> compare(a, b, order));
    for (int i = 0; i < rows.length; i++) {
      bySeries[from + i] = rows[i];
    }
  }

  private int compare(int a, int b, TimedRows order) {
    return order.compare(log.show(a, one), log.show(b, other));
  }
}
