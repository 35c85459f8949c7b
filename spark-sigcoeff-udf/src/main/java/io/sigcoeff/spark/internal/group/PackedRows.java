package io.sigcoeff.spark.internal.group;

import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.unsafe.Platform;

/** UnsafeRows one after another in an array of 8-byte words, so that a row costs no object. */
final class PackedRows {
  private long[] words = new long[1 << 10];
  private int[] starts = new int[1 << 8];
  private int count;

  @SuppressWarnings({"unused", "UnusedVariable"}) // Keeps the JIT from dropping the reads.
  private long fetched;

  /** Adds a copy of a row, and returns its number. */
  int add(UnsafeRow row) {
    int size = sizeOf(row);
    int start = reserve(size);
    for (int i = 0; i < size; i++) {
      words[start + i] = word(row, i);
    }
    return count - 1;
  }

  /** Adds rows of one size, which the filler writes to an array from some place on. */
  void addAll(int rows, int size, ObjIntConsumer<long[]> filler) {
    int start = starts[count];
    for (int row = 0; row < rows; row++) {
      reserve(size);
    }
    filler.accept(words, start);
  }

  /** Some of these rows, which may lie far apart, to be read column by column. */
  final class Choice {
    private int[] from = new int[0];
    private int[] to = new int[0];
    private int chosen;

    /** Takes as many of some numbered rows as fit in a run, and returns the most words in one. */
    int take(int[] rows, int first, int end) {
      int most = Math.min(end - first, Run.MOST_WORDS);
      if (from.length < most) {
        from = new int[most];
        to = new int[most];
      }
      int widest = 0;
      for (chosen = 0; chosen < most; chosen++) {
        from[chosen] = starts[rows[first + chosen]];
        to[chosen] = starts[rows[first + chosen] + 1];
        int wider = Math.max(widest, to[chosen] - from[chosen]);
        if (chosen > 0 && (chosen + 1L) * wider > Run.MOST_WORDS) {
          break;
        }
        widest = wider;
      }
      return widest;
    }

    int count() {
      return chosen;
    }

    /** Copies one word of each row, or 0 where a row is too short. */
    void copyColumn(int column, long[] out, int at) {
      for (int i = 0; i < chosen; i++) {
        out[at + i] = from[i] + column < to[i] ? words[from[i] + column] : 0;
      }
    }
  }

  /** Brings some rows into the cache. In a loop that only reads their ends, the misses overlap. */
  void fetch(int[] rows, int from, int to) {
    long sum = 0;
    for (int i = from; i < to; i++) {
      sum += words[starts[rows[i]]] + words[starts[rows[i] + 1] - 1];
    }
    fetched = sum;
  }

  private int reserve(int size) {
    int start = starts[count];
    if (start + size > words.length) {
      words = Arrays.copyOf(words, Math.max(start + size, words.length + words.length / 2));
    }
    if (count + 2 > starts.length) {
      starts = Arrays.copyOf(starts, 2 * starts.length);
    }
    starts[++count] = start + size;
    return start;
  }

  /** Whether one of these rows has the bytes of another row. */
  boolean matches(int row, UnsafeRow other) {
    int start = starts[row];
    int size = sizeOf(other);
    boolean same = starts[row + 1] - start == size;
    for (int i = 0; i < size && same; i++) {
      same = words[start + i] == word(other, i);
    }
    return same;
  }

  /** A view of a row of so many fields, which lasts until these rows are cleared. */
  UnsafeRow get(int row, int fields) {
    return show(row, new UnsafeRow(fields));
  }

  /** Makes a view show another row. */
  UnsafeRow show(int row, UnsafeRow view) {
    return pointTo(view, words, starts[row], starts[row + 1] - starts[row]);
  }

  int count() {
    return count;
  }

  long bytes() {
    return (long) starts[count] * Long.BYTES + (long) count * Integer.BYTES;
  }

  void clear() {
    count = 0;
  }

  static UnsafeRow view(long[] words, int start, int size, int fields) {
    return pointTo(new UnsafeRow(fields), words, start, size);
  }

  private static UnsafeRow pointTo(UnsafeRow row, long[] words, int start, int size) {
    row.pointTo(words, Platform.LONG_ARRAY_OFFSET + (long) start * Long.BYTES, size * Long.BYTES);
    return row;
  }

  /** In words. */
  static int sizeOf(UnsafeRow row) {
    return row.getSizeInBytes() / Long.BYTES;
  }

  static long word(UnsafeRow row, int index) {
    return Platform.getLong(row.getBaseObject(), row.getBaseOffset() + (long) index * Long.BYTES);
  }
}
