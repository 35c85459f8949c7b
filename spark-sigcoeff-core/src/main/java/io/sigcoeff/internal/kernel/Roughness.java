package io.sigcoeff.internal.kernel;

import io.sigcoeff.internal.path.Path;
import io.sigcoeff.internal.path.PathPair;
import java.util.Arrays;

/**
 * A bound on a series' error under the linear lift, which sees that a rough path's steps mostly
 * cancel. {@link Lengths} takes every path for a straight one of the same length.
 *
 * <p>Let a segment a of x take m letters, and let A and B be the signatures before and after it.
 * With s and t the times on y of the first and the last of those letters, they give the kernel
 *
 * <pre>
 * 1/m! ∫∫ ⟨A, S(y before s)⟩ (a·dy[s]) (a·(y[t] - y[s]))^(m-2) / (m-2)! (a·dy[t]) ⟨B, S(y after t)⟩
 * </pre>
 *
 * <p>The two inner products together are at most the two paths' {@link #gain}s, and |y[t] - y[s]|
 * is at most the sum of both points' distances from the path's centre.
 */
final class Roughness {
  /** The doubles that an instance holds. */
  static final int SIZE = 2 * Lengths.MOST_LETTERS + 5;

  /** The largest product of the norms of a signature before some point, and one after a later. */
  private final double gain;

  private final int segments;
  private final double longest;
  private final double radius;

  /** At m, the sum over the segments of length^m / m!. */
  private final double[] powers = new double[Lengths.MOST_LETTERS + 1];

  /** At m, a bound on ∫∫ |y[t] - y[s]|^(m-2) / (m-2)! |dy[s]| |dy[t]|, over s before t. */
  private final double[] spreads = new double[Lengths.MOST_LETTERS + 1];

  Roughness(Path path, double[] lengths) {
    segments = lengths.length;
    longest = Arrays.stream(lengths).max().orElseThrow();
    double[] distances = distances(path);
    radius = Arrays.stream(distances).max().orElseThrow();
    double[] before = Stretch.norms(path, false);
    double[] after = Stretch.norms(path, true);
    double[] moments = new double[spreads.length];
    double earlier = 0;
    double largest = 0;
    for (int i = 0; i < segments; i++) {
      addPowers(powers, 1, lengths[i]);
      addPowers(moments, lengths[i], Math.max(distances[i], distances[i + 1]));
      // Either point may lie inside a segment.
      double within = Stretch.growth(lengths[i]);
      earlier = Math.max(earlier, before[i] * within);
      largest = Math.max(largest, earlier * within * after[segments - 1 - i]);
    }
    gain = largest;
    for (int m = 2; m < spreads.length; m++) {
      for (int k = 0; k <= m - 2; k++) {
        spreads[m] += moments[k] * moments[m - 2 - k] / 2;
      }
    }
  }

  /** Whether this bound costs little beside the pair's grid. */
  static boolean pays(PathPair pair) {
    long width = pair.x().width();
    return width * width + 64 <= 4L * Math.min(pair.x().segments(), pair.y().segments());
  }

  /** Of each point from the mean of them all. */
  private static double[] distances(Path path) {
    double[] squares = new double[path.points()];
    double[] places = new double[path.points()];
    for (int channel = 0; channel < path.width(); channel++) {
      double sum = 0;
      for (int i = 1; i < places.length; i++) {
        places[i] = places[i - 1] + path.increment(i - 1, channel);
        sum += places[i];
      }
      double mean = sum / places.length;
      for (int i = 0; i < places.length; i++) {
        squares[i] += (places[i] - mean) * (places[i] - mean);
      }
    }
    Arrays.setAll(squares, i -> Math.sqrt(squares[i]));
    return squares;
  }

  /** Adds weight base^m / m! at each m. */
  private static void addPowers(double[] sums, double weight, double base) {
    double term = weight;
    for (int m = 0; m < sums.length; m++) {
      sums[m] += term;
      term *= base / (m + 1);
    }
  }

  /**
   * The most by which a degree can miss. That is what x's cut series lose against y, and y's
   * against x, less the inner product of both losses; and rounding, which the same gains carry to
   * the corner.
   */
  static double error(Roughness x, Roughness y, int degree) {
    int m = degree + 1;
    double lost = x.against(y, m) + y.against(x, m) + x.loss(m) * y.loss(m);
    double rounding = Lengths.ROUNDING * 8 * ((double) x.segments + y.segments);
    return x.gain * y.gain * (lost + rounding);
  }

  /** For m letters or more on one of these segments. Each term is at most a ratio of the last. */
  private double against(Roughness other, int m) {
    double ratio = longest * 2 * other.radius / (m * m - 1);
    return powers[m] * other.spreads[m] / Math.max(0, 1 - ratio);
  }

  /** The norm of what the cut series lose. A tensor product's may pass that of its two factors. */
  private double loss(int m) {
    return (Stretch.REST + 1) * powers[m] * Stretch.growth(longest);
  }
}
