package io.sigcoeff.internal.kernel;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.internal.Complaint;
import io.sigcoeff.internal.IntList;
import io.sigcoeff.internal.Limits;
import io.sigcoeff.internal.backend.Backend;
import io.sigcoeff.internal.backend.Lift;
import io.sigcoeff.internal.batch.Outcome;
import io.sigcoeff.internal.path.Path;
import io.sigcoeff.internal.path.PathPair;
import java.io.Serializable;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A kernel at work: for pairs, for two lists of paths, and for their MMD. Threads may share it. */
public final class Kernels {
  // A matrix is solved in ever larger batches, so that a refusal comes soon. A GPU's may be larger.
  private static final int FIRST_BATCH = 64;
  private static final int LARGEST_BATCH = 1 << 13;

  /** A matrix is taken so many columns at a time, so that a batch of pairs has few paths. */
  private static final int COLUMNS_AT_ONCE = 256;

  /**
   * Which kernel.
   *
   * @param normalise whether k(x, y) is divided by the root of k(x, x) k(y, y)
   */
  public record Settings(Kernel kernel, Lift lift, boolean normalise) implements Serializable {}

  /** A list of paths with one width, and what errors call it. */
  public record PathList(String name, List<Path> paths) {
    private String describe(int index) {
      return "path " + (index + 1) + " of " + name;
    }

    private Path longest() {
      return Collections.max(paths, Comparator.comparingInt(Path::points));
    }
  }

  private final Kernel kernel;
  private final Kernel.Solver solver;
  private final Lift lift;
  private final boolean normalise;
  private final @Nullable Signatures signatures;
  private final PathMemo<Outcome> withThemselves = new PathMemo<>();

  public Kernels(Settings settings) {
    lift = settings.lift();
    normalise = settings.normalise();
    // A normalised value takes the error of its own kernel, and half of each of the other two's.
    kernel =
        normalise && settings.kernel() instanceof Kernel.Accurate accurate
            ? new Kernel.Accurate(accurate.tolerance() / 2)
            : settings.kernel();
    solver = kernel.solver(lift);
    signatures =
        lift instanceof Lift.Linear && kernel instanceof Kernel.Truncated truncated
            ? new Signatures(truncated.depth())
            : null;
  }

  /** Refuses a pair whose grid is too large. */
  public void check(PathPair pair) {
    long longer = Math.max(pair.x().segments(), pair.y().segments());
    long cells = normalise ? longer * longer : (long) pair.x().segments() * pair.y().segments();
    if (cells > Limits.GRID.most() / kernel.valuesPerCell()) {
      Limits.GRID.check(values(BigInteger.valueOf(cells)), kernel.remedy());
    }
  }

  /** Refuses a matrix that is too large. */
  public void check(PathList xs, PathList ys) {
    String remedy = "compute the matrix in tiles, from slices of the paths";
    Limits.KERNELS.check((long) xs.paths().size() * ys.paths().size(), remedy);
    check(new PathPair(xs.longest(), ys.longest()));
    if (signatures == null || !signatures.areCheaper(xs.paths(), ys.paths())) {
      Limits.MATRIX.check(
          values(
              BigInteger.valueOf(segments(xs.paths()))
                  .multiply(BigInteger.valueOf(segments(ys.paths())))),
          remedy + ", or " + kernel.remedy());
    }
  }

  private BigInteger values(BigInteger cells) {
    return cells.multiply(BigInteger.valueOf(kernel.valuesPerCell()));
  }

  static long segments(List<Path> paths) {
    long segments = 0;
    for (Path path : paths) {
      segments += path.segments();
    }
    return segments;
  }

  /** One value for each pair, which the other pairs do not affect. */
  public List<Outcome> ofPairs(List<PathPair> pairs, Backend backend) {
    List<Outcome> kernels = unnormalised(pairs, backend);
    if (!normalise) {
      return kernels;
    }
    List<Outcome> selves =
        selves(pairs.stream().flatMap(pair -> Stream.of(pair.x(), pair.y())).toList(), backend);
    List<Outcome> normalised = new ArrayList<>();
    for (int i = 0; i < kernels.size(); i++) {
      try {
        normalised.add(
            Kernel.outcome(
                normalised(
                    kernels.get(i).values()[0],
                    selves.get(2 * i).values()[0],
                    selves.get(2 * i + 1).values()[0])));
      } catch (SigCoeffException e) {
        normalised.add(new Outcome.Failure(e));
      }
    }
    return normalised;
  }

  private List<Outcome> unnormalised(List<PathPair> pairs, Backend backend) {
    Signatures dense = signatures;
    if (dense == null) {
      return solver.solve(pairs, backend);
    }
    Outcome[] outcomes = new Outcome[pairs.size()];
    int[] cheap =
        IntStream.range(0, outcomes.length)
            .filter(i -> dense.areCheaper(List.of(pairs.get(i).x()), List.of(pairs.get(i).y())))
            .toArray();
    double[] values =
        dense.kernels(Arrays.stream(cheap).mapToObj(pairs::get).toList(), backend.host());
    for (int i = 0; i < cheap.length; i++) {
      if (Double.isFinite(values[i])) {
        outcomes[cheap[i]] = Kernel.outcome(values[i]);
      }
    }
    int[] rest = IntStream.range(0, outcomes.length).filter(i -> outcomes[i] == null).toArray();
    List<Outcome> solved = solver.solve(Arrays.stream(rest).mapToObj(pairs::get).toList(), backend);
    for (int i = 0; i < rest.length; i++) {
      outcomes[rest[i]] = solved.get(i);
    }
    return Arrays.asList(outcomes);
  }

  private List<Outcome> selves(List<Path> paths, Backend backend) {
    return withThemselves.get(
        paths,
        1,
        fresh -> unnormalised(fresh.stream().map(x -> new PathPair(x, x)).toList(), backend));
  }

  /** One root of the product makes k(x, x) exactly 1; two roots serve where it would overflow. */
  private static double normalised(double xy, double xx, double yy) {
    if (!(xx > 0 && yy > 0)) {
      throw new SigCoeffException(
          "on this grid a path's kernel with itself is "
              + Math.min(xx, yy)
              + ", which cannot normalise; raise dyadic_order, or leave it out");
    }
    return xy / (Double.isFinite(xx * yy) ? Math.sqrt(xx * yy) : Math.sqrt(xx) * Math.sqrt(yy));
  }

  /** Every kernel between two lists, by rows. Where the lists are one object, half are copied. */
  public double[] gram(PathList xs, PathList ys, Backend backend) {
    return matrix(xs, ys, true, backend);
  }

  /** The unbiased estimate of the squared MMD, for lists of two paths or more. */
  @SuppressWarnings("ReferenceEquality")
  public double mmd(PathList xs, PathList ys, Backend backend) {
    double mmd;
    if (xs.paths() == ys.paths()) {
      double[] all = gram(xs, ys, backend);
      mmd = 2 * (meanApart(all, xs) - mean(all));
    } else {
      double between = mean(gram(xs, ys, backend));
      mmd =
          (meanApart(matrix(xs, xs, false, backend), xs) - between)
              + (meanApart(matrix(ys, ys, false, backend), ys) - between);
    }
    return Kernel.outcome(mmd).values()[0];
  }

  /** Every kernel starts with a 1, which cancels in the MMD, and would only cost digits here. */
  private static double mean(double[] kernels) {
    return Arrays.stream(kernels).map(k -> k - 1).sum() / kernels.length;
  }

  private static double meanApart(double[] square, PathList list) {
    int n = list.paths().size();
    return IntStream.range(0, square.length)
            .filter(i -> i % (n + 1) != 0)
            .mapToDouble(i -> square[i] - 1)
            .sum()
        / (square.length - n);
  }

  @SuppressWarnings("ReferenceEquality")
  private double[] matrix(PathList xs, PathList ys, boolean diagonal, Backend backend) {
    boolean same = xs.paths() == ys.paths();
    double[] values =
        signatures != null && signatures.areCheaper(xs.paths(), ys.paths())
            ? signatures.matrix(xs.paths(), ys.paths(), backend.host())
            : null;
    if (values == null || !Arrays.stream(values).allMatch(Double::isFinite)) {
      values = byPairs(xs, ys, same, diagonal || normalise, backend);
    }
    if (normalise) {
      double[] rows = same ? diagonal(values, xs.paths().size()) : selves(xs, backend);
      double[] columns = same ? rows : selves(ys, backend);
      for (int i = 0; i < values.length; i++) {
        values[i] = normalised(values[i], rows[i / columns.length], columns[i % columns.length]);
      }
    }
    return values;
  }

  private static double[] diagonal(double[] square, int size) {
    return IntStream.range(0, size).mapToDouble(i -> square[i * (size + 1)]).toArray();
  }

  private double[] selves(PathList list, Backend backend) {
    List<Outcome> selves = selves(list.paths(), backend);
    return IntStream.range(0, selves.size())
        .mapToDouble(i -> value(selves.get(i), list, i, list, i))
        .toArray();
  }

  private double[] byPairs(
      PathList xs, PathList ys, boolean same, boolean diagonal, Backend backend) {
    int columns = ys.paths().size();
    boolean mirror = same && kernel.isSymmetric();
    double[] values = new double[xs.paths().size() * columns];
    int largest = Math.max(LARGEST_BATCH, backend.batchRows());
    // Paths that need no cutting are seldom refused, so the device gets all that it can take.
    boolean small = size(xs) * size(ys) <= SeriesKernel.LARGEST_Z;
    int batch = Math.max(FIRST_BATCH, small ? backend.batchRows() : 0);
    IntList places = new IntList();
    for (int first = 0; first < columns; first += COLUMNS_AT_ONCE) {
      for (int i = 0; i < xs.paths().size(); i++) {
        for (int j = first; j < Math.min(columns, first + COLUMNS_AT_ONCE); j++) {
          if (i == j ? diagonal : j > i || !mirror) {
            places.add(i * columns + j);
          }
          if (places.size() == batch) {
            fill(values, places.toArray(), xs, ys, mirror, backend);
            places = new IntList();
            batch = Math.min(2 * batch, largest);
          }
        }
      }
    }
    fill(values, places.toArray(), xs, ys, mirror, backend);
    return values;
  }

  private double size(PathList list) {
    return list.paths().stream().mapToDouble(lift::size).max().orElseThrow();
  }

  /** Solves some places of a matrix as one batch. */
  private void fill(
      double[] values, int[] places, PathList xs, PathList ys, boolean mirror, Backend backend) {
    int columns = ys.paths().size();
    List<PathPair> pairs = new ArrayList<>();
    for (int place : places) {
      pairs.add(new PathPair(xs.paths().get(place / columns), ys.paths().get(place % columns)));
    }
    List<Outcome> solved = unnormalised(pairs, backend);
    for (int k = 0; k < places.length; k++) {
      int i = places[k] / columns;
      int j = places[k] % columns;
      values[places[k]] = value(solved.get(k), xs, i, ys, j);
      if (mirror) {
        values[j * columns + i] = values[places[k]];
      }
    }
  }

  private static double value(Outcome outcome, PathList xs, int i, PathList ys, int j) {
    if (outcome instanceof Outcome.Failure failure) {
      throw Complaint.from(
              "for " + xs.describe(i) + " and " + ys.describe(j) + ", ", failure.error())
          .error();
    }
    return outcome.values()[0];
  }
}
