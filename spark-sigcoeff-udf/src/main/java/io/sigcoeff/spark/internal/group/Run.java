package io.sigcoeff.spark.internal.group;

import java.util.Arrays;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.types.UTF8String;

/**
 * Some rows of (time, point), of any types, in time order. Their bytes last only for one shuffle.
 *
 * <p>The rows are UnsafeRows, padded to one size and seen as a table of 8-byte words. The table is
 * written column by column. A column that moves in even steps, or never, is written as its first
 * word and its step. That removes the rows' offsets, lengths and bits for NULL, and a regular
 * clock, so a point of four doubles takes 32 bytes, or 40 with an irregular time.
 *
 * <pre>
 * run    = rows  words  1 if no two rows share a time  a bit for each even column  { column }
 * column = first step | { word }
 * </pre>
 *
 * <p>The bytes cross the shuffle as a binary column, but are passed as a UTF8String. The two lie
 * alike in a row, and only that one can be a view, so that a run costs no new array.
 */
final class Run {
  /** The most words in a run of more than one row. A merge holds one run from each source. */
  static final int MOST_WORDS = 1 << 13;

  private static final int ROWS = 0;
  private static final int WORDS = 1;
  private static final int DISTINCT = 2;
  private static final int EVEN_BITS = 3;

  /** The word of a row that holds its time, or else that time's offset and size. */
  private static final int TIME_COLUMN = 1;

  private long[] words = new long[0];
  private int rows;

  /** Where each column starts among the words. */
  private int[] columns = new int[0];

  /** Becomes a copy of some bytes, in its own memory if that is large enough. */
  void read(UTF8String bytes) {
    int size = bytes.numBytes() / Long.BYTES;
    words = words.length < size ? new long[size] : words;
    bytes.writeToMemory(words, Platform.LONG_ARRAY_OFFSET);
    rows = (int) words[ROWS];
    columns = new int[(int) words[WORDS]];
    for (int column = 0, at = headWords(columns.length); column < columns.length; column++) {
      columns[column] = at;
      at += isEven(column) ? 2 : rows;
    }
  }

  private static int headWords(int columns) {
    return EVEN_BITS + (columns + Long.SIZE - 1) / Long.SIZE;
  }

  /** Writes runs, and reuses its memory. */
  static final class Writer {
    private long[] out = new long[0];

    /** The bytes of some rows, of which the widest has so many words, until the next call. */
    UTF8String write(PackedRows.Choice rows, int words, boolean distinct) {
      int count = rows.count();
      int at = headWords(words);
      int most = at + count * words;
      out = out.length < most ? new long[most] : out;
      Arrays.fill(out, 0, at, 0);
      out[ROWS] = count;
      out[WORDS] = words;
      out[DISTINCT] = distinct ? 1 : 0;
      for (int column = 0; column < words; column++) {
        rows.copyColumn(column, out, at);
        if (count > 2 && isEven(at, count)) {
          out[EVEN_BITS + column / Long.SIZE] |= 1L << (column % Long.SIZE);
          out[at + 1] -= out[at];
          at += 2;
        } else {
          at += count;
        }
      }
      return UTF8String.fromAddress(out, Platform.LONG_ARRAY_OFFSET, at * Long.BYTES);
    }

    /** Steps may overflow, since the sums that read them then overflow alike. */
    private boolean isEven(int from, int count) {
      long step = out[from + 1] - out[from];
      for (int at = from + 2; at < from + count; at++) {
        if (out[at] - out[at - 1] != step) {
          return false;
        }
      }
      return true;
    }
  }

  int rows() {
    return rows;
  }

  /** Whether no two rows share a time. */
  boolean isDistinct() {
    return words[DISTINCT] != 0;
  }

  /** A copy of a row. */
  UnsafeRow row(int row) {
    long[] cells = new long[columns.length];
    for (int column = 0; column < cells.length; column++) {
      cells[column] = cell(columns[column], isEven(column), row);
    }
    return PackedRows.view(cells, 0, cells.length, 2);
  }

  /**
   * Whether the rows differ only in their times and in their last so many words. A point's numbers
   * come last in its row, so then all points have one size, and NULL in the same places.
   */
  boolean differsOnlyInLast(int count) {
    for (int column = 0; column < columns.length - count; column++) {
      if (column != TIME_COLUMN && !(isEven(column) && words[columns[column] + 1] == 0)) {
        return false;
      }
    }
    return true;
  }

  /** Copies the last so many words of some rows, as doubles, one row after another. */
  void copyLast(int width, int from, int count, double[] out, int start) {
    for (int place = 0; place < width; place++) {
      int column = columns.length - width + place;
      int at = columns[column];
      boolean even = isEven(column);
      for (int row = from, to = start + place; row < from + count; row++, to += width) {
        out[to] = Double.longBitsToDouble(cell(at, even, row));
      }
    }
  }

  private long cell(int columnStart, boolean even, int row) {
    return even ? words[columnStart] + row * words[columnStart + 1] : words[columnStart + row];
  }

  private boolean isEven(int column) {
    return ((words[EVEN_BITS + column / Long.SIZE] >>> (column % Long.SIZE)) & 1) != 0;
  }
}
