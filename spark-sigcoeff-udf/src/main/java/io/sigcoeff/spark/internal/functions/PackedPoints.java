package io.sigcoeff.spark.internal.functions;

import io.sigcoeff.internal.path.Path;
import org.apache.spark.sql.catalyst.expressions.UnsafeArrayData;
import org.apache.spark.unsafe.Platform;

/**
 * Copies an {@code array<array<double>>} straight from the words of an UnsafeRow. Spark's getters
 * make an object for each point, and in a cross join took a fifth as long as the kernel itself.
 *
 * <pre>
 * path  = count  bits for NULL  { a point's offset and size }  { point }
 * point = count  bits for NULL  { double }
 * </pre>
 */
final class PackedPoints {
  private static final int POINT_HEAD = 2;

  /** A longer path is left to the getters, so that it is not held once more. */
  private static final int MOST_BYTES = 1 << 20;

  private PackedPoints() {}

  /** Copies points up to the first that has a NULL or another width, and returns their number. */
  static int copy(UnsafeArrayData points, Path path) {
    int width = path.width();
    if (width > Long.SIZE || width == 0 || points.getSizeInBytes() > MOST_BYTES) {
      return 0;
    }
    long[] words = new long[points.getSizeInBytes() / Long.BYTES];
    Platform.copyMemory(
        points.getBaseObject(),
        points.getBaseOffset(),
        words,
        Platform.LONG_ARRAY_OFFSET,
        (long) words.length * Long.BYTES);
    int offsets = UnsafeArrayData.calculateHeaderPortionInBytes(path.points()) / Long.BYTES;
    double[] out = path.values();
    for (int point = 0, to = path.offset(); point < path.points(); point++, to += width) {
      int from = (int) (words[offsets + point] >>> Integer.SIZE) / Long.BYTES;
      boolean isNull = ((words[1 + point / Long.SIZE] >>> (point % Long.SIZE)) & 1) != 0;
      if (isNull || words[from] != width || words[from + 1] != 0) {
        return point;
      }
      for (int channel = 0; channel < width; channel++) {
        out[to + channel] = Double.longBitsToDouble(words[from + POINT_HEAD + channel]);
      }
    }
    return path.points();
  }
}
