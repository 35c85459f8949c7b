package io.sigcoeff.internal.kernel;

import io.sigcoeff.internal.Cancellation;
import io.sigcoeff.internal.path.Path;
import java.util.Arrays;

/**
 * Bounds on the size of each level of a stretch's signature. The first two levels are kept whole,
 * so their sizes are exact, and the others follow from Chen's relation and the triangle inequality.
 * Joined in a balanced tree, the bounds stay small however often a rough path turns back.
 */
final class Stretch {
  /** Each level before this has a bound of its own, and this one's is for all the rest together. */
  static final int REST = 5;

  private final double[] sizes = new double[REST + 1];
  private final double[] step;

  /** The antisymmetric half of level 2, above its diagonal. The other half is step² / 2. */
  private final double[] areas;

  private Stretch(int width) {
    step = new double[width];
    areas = new double[width * (width - 1) / 2];
    sizes[0] = 1;
  }

  /**
   * At i, a bound on the norm of the signature of a path's first i segments, or of its last i. It
   * also holds where each segment's series is cut short, after the second degree or later.
   */
  static double[] norms(Path path, boolean last) {
    // As in a binary counter, the segments so far are one block for each bit of their number.
    int most = Integer.SIZE - Integer.numberOfLeadingZeros(path.segments()) + 2;
    Stretch[] blocks = new Stretch[most];
    Stretch[] before = new Stretch[most];
    for (int i = 0; i < most; i++) {
      blocks[i] = new Stretch(path.width());
      before[i] = new Stretch(path.width());
    }
    double[] norms = new double[path.segments() + 1];
    norms[0] = 1;
    Cancellation cancellation = new Cancellation();
    for (int i = 0; i < path.segments(); i++) {
      cancellation.checkAfter((long) path.width() * path.width());
      int top = Integer.bitCount(i);
      blocks[top].become(path, last ? path.segments() - 1 - i : i);
      for (; top >= Integer.bitCount(i + 1); top--) {
        blocks[top - 1].join(blocks[top - 1], blocks[top]);
      }
      before[top + 1].join(before[top], blocks[top]);
      norms[i + 1] = Math.sqrt(squared(before[top + 1].sizes));
    }
    return norms;
  }

  private void become(Path path, int segment) {
    for (int channel = 0; channel < step.length; channel++) {
      step[channel] = path.increment(segment, channel);
    }
    Arrays.fill(areas, 0);
    double length = Math.sqrt(squared(step));
    for (int level = 1; level <= REST; level++) {
      sizes[level] = sizes[level - 1] * length / level;
    }
    sizes[REST] *= growth(length);
  }

  /** At least e^length, by arithmetic that has the same bits on any machine. */
  static double growth(double length) {
    return length < 0.5 ? 1 / (1 - length) : StrictMath.exp(length);
  }

  /** Becomes one stretch followed by another. It may be the first. */
  private void join(Stretch first, Stretch second) {
    double rest = 0;
    double later = 0;
    for (int level = 0; level <= REST; level++) {
      later += second.sizes[REST - level];
      rest += first.sizes[level] * later;
    }
    sizes[REST] = rest;
    for (int level = REST - 1; level > 2; level--) {
      double size = 0;
      for (int part = 0; part <= level; part++) {
        size += first.sizes[part] * second.sizes[level - part];
      }
      sizes[level] = size;
    }
    for (int a = 0, at = 0; a < step.length; a++) {
      for (int b = a + 1; b < step.length; b++, at++) {
        double between = first.step[a] * second.step[b] - first.step[b] * second.step[a];
        areas[at] = first.areas[at] + second.areas[at] + between / 2;
      }
      step[a] = first.step[a] + second.step[a];
    }
    double square = squared(step);
    sizes[1] = Math.sqrt(square);
    sizes[2] = Math.sqrt(square * square / 4 + 2 * squared(areas));
  }

  private static double squared(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value * value;
    }
    return sum;
  }
}
