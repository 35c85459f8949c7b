package io.sigcoeff.internal.cuda;

import io.sigcoeff.internal.backend.Scheme;
import io.sigcoeff.internal.cuda.driver.Entry;
import io.sigcoeff.internal.cuda.driver.Launch;
import io.sigcoeff.internal.filter.Grid;
import io.sigcoeff.internal.path.PathPair;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A scheme as the kernels of grid.cu see it. cells.cuh says what the edges of its cells hold.
 *
 * @param edge the doubles that an edge takes. It is odd, which keeps a warp's edges on different
 *     banks of shared memory
 * @param degree that of a series, or where levels are kept apart, the depth
 */
record Cells(Entry entry, int edge, Grid grid, int degree, boolean byLevel) {
  /** Patch::ORDER. */
  private static final int PATCH_ORDER = 2;

  private static final Grid SEGMENTS = new Grid(0, 0);

  static Cells of(Scheme scheme) {
    if (scheme instanceof Scheme.Differences paper) {
      return new Cells(Entry.GRID_CORNERS, (1 << PATCH_ORDER) + 1, paper.grid(), 0, false);
    }
    if (scheme instanceof Scheme.Series series) {
      int degree = series.degree();
      return new Cells(seriesEntry(degree), (degree + 2) | 1, SEGMENTS, degree, false);
    }
    int depth = ((Scheme.ByLevel) scheme).depth();
    int entries = (depth + 1) * (depth + 2) / 2;
    return new Cells(Entry.LONG_SERIES_CORNERS, (entries + 1) | 1, SEGMENTS, depth, true);
  }

  private static Entry seriesEntry(int degree) {
    return switch (degree) {
      case 3 -> Entry.SERIES_CORNERS_3;
      case 5 -> Entry.SERIES_CORNERS_5;
      case 7 -> Entry.SERIES_CORNERS_7;
      case 8 -> Entry.SERIES_CORNERS_8;
      case 9 -> Entry.SERIES_CORNERS_9;
      case 10 -> Entry.SERIES_CORNERS_10;
      case 12 -> Entry.SERIES_CORNERS_12;
      case 14 -> Entry.SERIES_CORNERS_14;
      default -> Entry.LONG_SERIES_CORNERS;
    };
  }

  long rows(PathPair pair) {
    return (long) pair.x().segments() << Math.max(0, grid.first() - PATCH_ORDER);
  }

  long columns(PathPair pair) {
    return (long) pair.y().segments() << Math.max(0, grid.second() - PATCH_ORDER);
  }

  /** The doubles of shared memory that a thread needs. */
  int shared() {
    return (entry == Entry.LONG_SERIES_CORNERS ? 4 : 2) * edge;
  }

  /** The largest power of two whose threads find room in a thread block. */
  int mostThreads() {
    return Integer.highestOneBit(
        Math.min(Launch.MOST_WIDE_THREADS, Launch.MOST_SHARED_DOUBLES / shared()));
  }

  /** An edge on an axis, where the kernel has this value. */
  double[] axis(double value) {
    double[] axis = new double[edge];
    Arrays.fill(axis, 0, entry == Entry.GRID_CORNERS ? edge : 1, value);
    return axis;
  }

  /** 1 / k at k, up to the degree. */
  double[] inverses() {
    return IntStream.rangeClosed(0, degree).mapToDouble(k -> 1.0 / k).toArray();
  }
}
