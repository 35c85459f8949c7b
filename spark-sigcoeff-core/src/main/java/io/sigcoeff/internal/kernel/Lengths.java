package io.sigcoeff.internal.kernel;

import io.sigcoeff.internal.Cancellation;
import io.sigcoeff.internal.backend.Lift;
import io.sigcoeff.internal.path.Path;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/** The lengths of a lifted path's segments, and the bound that they put on a series' error. */
final class Lengths {
  /** The fewest letters on one segment that the highest bounded degree leaves out. */
  static final int MOST_LETTERS = 13;

  /** Past this product of two paths' lengths, the terms of the kernel may cancel every digit. */
  private static final double LARGEST_PRODUCT = 400;

  static final double ROUNDING = 0x1p-53;

  private final double[] segments;
  private final double total;

  /** At n, the sum over the segments of (length / total)^n. */
  private final double[] shares = new double[MOST_LETTERS + 1];

  Lengths(Path path, Lift lift) {
    segments = new double[path.segments()];
    Cancellation cancellation = new Cancellation();
    double sum = 0;
    for (int i = 0; i < segments.length; i++) {
      cancellation.checkAfter(path.width());
      segments[i] = lift.length(path, i);
      sum += segments[i];
    }
    total = sum;
    for (int i = 0; total > 0 && i < segments.length; i++) {
      double share = segments[i] / total;
      double power = 1;
      for (int n = 1; n < shares.length; n++) {
        power *= share;
        shares[n] += power;
      }
    }
  }

  double[] ofSegments() {
    return segments;
  }

  /** For each segment, the number of equal parts that are each no longer than 1 / density. */
  DoubleStream parts(double density) {
    return Arrays.stream(segments)
        .map(length -> length == 0 || density == 0 ? 1 : Math.max(1, Math.ceil(length * density)));
  }

  /**
   * Whether a degree is sure to be within the tolerance.
   *
   * <p>Degree n - 1 leaves out the placings with n letters or more on one segment. A letter gives
   * at most the product of its two segments' lengths, so with z as the product of the two totals,
   *
   * <pre>
   * error ≤ (x.shares[n] + y.shares[n]) z^n / n!  Σ_r z^r / (r! (r + n)!)
   * </pre>
   *
   * <p>That gets half of the tolerance. The rest is for rounding, which grows with the sum of all
   * terms' sizes, Σ_r z^r / r!², and with the number of segments.
   */
  static boolean allows(Lengths x, Lengths y, int degree, double tolerance) {
    double z = x.total * y.total;
    double steps = (double) x.segments.length + y.segments.length;
    return z <= LARGEST_PRODUCT
        && (x.shares[degree + 1] + y.shares[degree + 1]) * tail(z, degree + 1) <= tolerance / 2
        && ROUNDING * (Math.sqrt(steps) * tail(z, 0) + 4 * steps) <= tolerance / 2;
  }

  /** z^n / n! Σ_r z^r / (r! (r + n)!), to three digits. */
  private static double tail(double z, int n) {
    double term = 1;
    for (int k = 1; k <= n; k++) {
      term *= z / (k * k);
    }
    double sum = term;
    for (int r = 1; term > 1e-4 * sum; r++) {
      term *= z / (r * (r + n));
      sum += term;
    }
    return sum;
  }
}
