package io.sigcoeff.internal.select;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * How a choice did on some rows.
 *
 * @param errors the squared error of the first so many outputs, in each block
 * @param rows the number in each block
 * @param spread the squared error of those rows' own mean
 * @param repeats how many rows it takes for the errors to be independent, roughly; at least 1
 */
record Losses(double[][] errors, double[] rows, double spread, double repeats) {
  /** With so many independent rows, forward selection has no luck to guard against. */
  private static final int MANY = 5_000;

  double error(int outputs) {
    return Arrays.stream(errors[outputs]).sum();
  }

  /** R² of the first so many outputs; NaN if the rows' labels are all alike. */
  double score(int outputs) {
    return spread > 1e-12 * error(0) ? 1 - error(outputs) / spread : Double.NaN;
  }

  long count() {
    return (long) Arrays.stream(rows).sum();
  }

  double independent() {
    return count() / repeats;
  }

  boolean areMany() {
    return independent() >= MANY;
  }

  /** The number of outputs, 1 or more, with the least error. */
  int best() {
    return IntStream.range(1, errors.length)
        .boxed()
        .min(Comparator.comparingDouble(this::error))
        .orElseThrow();
  }

  /** By how many standard errors so many outputs here beat so many of another choice. */
  double lead(int outputs, Losses other, int others) {
    double gain = other.error(others) - error(outputs);
    double count = (double) count();
    double squares = 0;
    for (int block = 0; block < rows.length; block++) {
      double own =
          other.errors[others][block] - errors[outputs][block] - gain * rows[block] / count;
      squares += own * own;
    }
    return gain == 0 ? 0 : gain / Math.sqrt(squares);
  }
}
