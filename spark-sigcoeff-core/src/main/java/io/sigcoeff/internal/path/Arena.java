package io.sigcoeff.internal.path;

import java.util.Arrays;

/** Memory for the paths of one batch. The next batch reuses it, while it is still in the cache. */
public final class Arena {
  private static final int POINTS_AT_ONCE = 256;

  private double[] chunk = new double[0];
  private int used;
  private long taken;

  /** A path whose values are left over from earlier batches: the caller sets them all. */
  public Path path(int points, int width) {
    int size = Path.size(points, width);
    if (size > chunk.length - used) {
      chunk = new double[(int) Math.max(size, Math.min(2 * taken, 1 << 22))];
      used = 0;
    }
    Path path = new Path(chunk, used, points, width);
    used += size;
    taken += size;
    return path;
  }

  /** Copies points that are all of one width. A null point is missing in every channel. */
  public Path copyOf(double[][] points) {
    int first = 0;
    while (first < points.length && points[first] == null) {
      first++;
    }
    int width = first < points.length ? points[first].length : 0;
    Path path = path(points.length, width);
    for (int from = 0; from < points.length; from += POINTS_AT_ONCE) {
      copy(points, from, Math.min(points.length, from + POINTS_AT_ONCE), path);
    }
    return path;
  }

  /** Points in a caller's array. They are copied only if mending them would change that array. */
  public Path borrow(double[] values, int firstPoint, int points, int width, Missing missing) {
    int size = Path.size(points, width);
    Path view = new Path(values, firstPoint * width, points, width);
    if (missing == Missing.ERROR || Missing.isFinite(view)) {
      return view;
    }
    Path copy = path(points, width);
    System.arraycopy(values, view.offset(), copy.values(), copy.offset(), size);
    return copy;
  }

  /** Points lie all over the heap. The check is a loop of its own, so that its misses overlap. */
  private static void copy(double[][] points, int from, int to, Path path) {
    int width = path.width();
    for (int i = from; i < to; i++) {
      if (points[i] != null && points[i].length != width) {
        throw Path.ragged(i, points[i].length, width);
      }
    }
    double[] values = path.values();
    for (int i = from, at = path.index(from, 0); i < to; i++, at += width) {
      if (points[i] == null) {
        Arrays.fill(values, at, at + width, Path.NULL);
      } else {
        System.arraycopy(points[i], 0, values, at, width);
      }
    }
  }

  /** The size of the paths handed out since the last reset. */
  public long bytes() {
    return taken * Double.BYTES;
  }

  /** Takes back every path. */
  public void reset() {
    used = 0;
    taken = 0;
  }
}
