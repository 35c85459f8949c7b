package io.sigcoeff.internal.kernel;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.SigCoeffException.Kind;
import io.sigcoeff.internal.backend.Backend;
import io.sigcoeff.internal.backend.Corner;
import io.sigcoeff.internal.backend.Lift;
import io.sigcoeff.internal.backend.Scheme;
import io.sigcoeff.internal.batch.Outcome;
import io.sigcoeff.internal.filter.Grid;
import io.sigcoeff.internal.path.PathPair;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.stream.DoubleStream;

/** A way to compute the signature kernel, the inner product of two paths' signatures. */
public sealed interface Kernel extends Serializable {
  /** The way out of a kernel that is too large for a double. */
  String RESCALE = "rescale them with the option scale, for instance to a range of 1";

  /** What the limits count for each pair of segments. */
  long valuesPerCell();

  /** The way out of those limits. */
  String remedy();

  /** The kernel at work, which may remember the paths that it has seen. Threads may share it. */
  interface Solver {
    /** One value for each pair. */
    List<Outcome> solve(List<PathPair> pairs, Backend backend);
  }

  Solver solver(Lift lift);

  /** Whether k(x, y) and k(y, x) differ by rounding at most. */
  default boolean isSymmetric() {
    return true;
  }

  /** A finite value, or else the error for an overflow. */
  static Outcome outcome(double value) {
    return Double.isFinite(value)
        ? new Outcome.Values(new double[] {value})
        : failure(
            Kind.OVERFLOW, "the signature kernel overflows a double on these paths; " + RESCALE);
  }

  static Outcome failure(Kind kind, String message) {
    return new Outcome.Failure(new SigCoeffException(kind, message));
  }

  private static DoubleStream corners(
      List<PathPair> pairs, Lift lift, Scheme scheme, Backend backend) {
    return pairs.isEmpty()
        ? DoubleStream.empty()
        : Arrays.stream(backend.corners(pairs, lift, scheme)).mapToDouble(Corner::value);
  }

  /** Accurate to the tolerance times max(1, |k|). */
  record Accurate(double tolerance) implements Kernel {
    /** The terms of a cell's series at degrees 3 and 5, the cheapest two that could agree. */
    @Override
    public long valuesPerCell() {
      return 3 * 3 + 5 * 5;
    }

    @Override
    public String remedy() {
      return "use fewer points, or set dyadic_order to 0";
    }

    @Override
    public Solver solver(Lift lift) {
      PathMemo<Roughness> memo = new PathMemo<>();
      return (pairs, backend) -> new SeriesKernel(tolerance, lift, backend, memo).solve(pairs);
    }
  }

  /** The far corner of the paper's grid. */
  record OnGrid(Grid grid) implements Kernel {
    @Override
    public long valuesPerCell() {
      return 1L << (grid.first() + grid.second());
    }

    @Override
    public String remedy() {
      return "lower dyadic_order, or use fewer points";
    }

    @Override
    public boolean isSymmetric() {
      return grid.first() == grid.second();
    }

    @Override
    public Solver solver(Lift lift) {
      return (pairs, backend) -> solve(pairs, lift, backend);
    }

    /** The side with fewer cells goes second, where a row is kept. */
    private List<Outcome> solve(List<PathPair> pairs, Lift lift, Backend backend) {
      PrimitiveIterator.OfDouble straight =
          solve(pairs.stream().filter(this::isStraight).toList(), grid, lift, backend);
      PrimitiveIterator.OfDouble swapped =
          solve(
              pairs.stream().filter(pair -> !isStraight(pair)).map(PathPair::swapped).toList(),
              grid.swapped(),
              lift,
              backend);
      List<Outcome> outcomes = new ArrayList<>();
      pairs.forEach(
          pair -> outcomes.add(outcome((isStraight(pair) ? straight : swapped).nextDouble())));
      return outcomes;
    }

    private static PrimitiveIterator.OfDouble solve(
        List<PathPair> pairs, Grid grid, Lift lift, Backend backend) {
      return corners(pairs, lift, new Scheme.Differences(grid), backend).iterator();
    }

    private boolean isStraight(PathPair pair) {
      return (long) pair.y().segments() << grid.second()
          <= (long) pair.x().segments() << grid.first();
    }
  }

  /** Exact, over the words up to a depth, by a recursion that lists none of them. */
  record Truncated(int depth) implements Kernel {
    /** Generated code grows with the cube of the depth, so past this a plain loop takes over. */
    static final int DEEPEST_ON_LANES = 16;

    @Override
    public long valuesPerCell() {
      return TruncatedKernel.valuesPerCell(depth);
    }

    @Override
    public String remedy() {
      return "lower the depth, or use fewer points";
    }

    @Override
    public Solver solver(Lift lift) {
      return (pairs, backend) -> solve(pairs, lift, backend);
    }

    private List<Outcome> solve(List<PathPair> pairs, Lift lift, Backend backend) {
      List<PathPair> turned = pairs.stream().map(PathPair::shorterSecond).toList();
      DoubleStream values =
          depth <= DEEPEST_ON_LANES
              ? corners(turned, lift, new Scheme.ByLevel(depth), backend)
              : turned.stream().mapToDouble(pair -> alone(pair, lift));
      return values.mapToObj(Kernel::outcome).toList();
    }

    private double alone(PathPair pair, Lift lift) {
      return Arrays.stream(
              TruncatedKernel.levels(
                  pair.x().segments(),
                  pair.y().segments(),
                  (i, j) -> lift.inner(pair, i, j),
                  depth))
          .sum();
    }
  }
}
