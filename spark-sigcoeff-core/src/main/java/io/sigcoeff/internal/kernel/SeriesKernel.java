package io.sigcoeff.internal.kernel;

import io.sigcoeff.SigCoeffException.Kind;
import io.sigcoeff.internal.Limits;
import io.sigcoeff.internal.backend.Backend;
import io.sigcoeff.internal.backend.Corner;
import io.sigcoeff.internal.backend.Lift;
import io.sigcoeff.internal.backend.Scheme;
import io.sigcoeff.internal.batch.Outcome;
import io.sigcoeff.internal.path.Path;
import io.sigcoeff.internal.path.PathPair;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;

/**
 * Solves {@link Scheme.Series} to a tolerance. Where {@link Lengths} or {@link Roughness} can name
 * a degree, a pair is solved once. The others are solved at rising degrees until their values
 * agree. Pairs that are at the same degree run side by side, but each decides for itself.
 */
final class SeriesKernel {
  /** The degrees that a bound may choose. Past the last, solving twice is cheaper. */
  private static final int[] BOUNDED = {3, 5, 7, 8, 9, 10, Lengths.MOST_LETTERS - 1};

  private static final int[] DEGREES = {3, 5, 7, 10, 14, 19, 25, 32, 40};

  /** Where a segment had to be cut, the series is long, and degrees before this would be wasted. */
  private static final int FIRST_AFTER_CUTS = 4;

  /**
   * The series along an edge has terms like z^m / m!², where z is the edge's length times the size
   * of the other path. Segments are cut to keep z below this, so that it loses at most four digits.
   */
  static final double LARGEST_Z = 30;

  /** Two straight paths in one direction overflow past this product of their sizes. */
  private static final double OVERFLOWING_Z = 1.27e5;

  // Paths of a large scale are refused promptly: a pass may cost this much in all, or for each pair
  // of segments, whichever is more.
  private static final double BUDGET = 1e9;
  private static final double BUDGET_PER_CELL = 700;

  /** The values in the paths of one call of the back end, since cutting makes copies. */
  private static final long VALUES_AT_ONCE = 1 << 22;

  private final double tolerance;
  private final Lift lift;
  private final Backend backend;
  private final Map<Path, Lengths> lengths = new HashMap<>();
  private final Map<Path, Roughness> roughnesses = new HashMap<>();
  private final PathMemo<Roughness> memo;

  SeriesKernel(double tolerance, Lift lift, Backend backend, PathMemo<Roughness> memo) {
    this.memo = memo;
    this.tolerance = tolerance;
    this.lift = lift;
    this.backend = backend;
  }

  List<Outcome> solve(List<PathPair> pairs) {
    Outcome[] outcomes = new Outcome[pairs.size()];
    Map<Integer, List<Integer>> byDegree = new HashMap<>();
    List<Search> searches = new ArrayList<>();
    for (int row = 0; row < outcomes.length; row++) {
      PathPair pair = pairs.get(row);
      if (pair.x().points() == 1 || pair.y().points() == 1) {
        outcomes[row] = Kernel.outcome(1);
        continue;
      }
      OptionalInt degree = degree(pair);
      if (degree.isPresent()) {
        byDegree.computeIfAbsent(degree.getAsInt(), unused -> new ArrayList<>()).add(row);
      } else {
        searches.add(new Search(row, pair));
      }
    }
    byDegree.forEach(
        (degree, rows) -> {
          List<PathPair> some = rows.stream().map(row -> pairs.get(row).shorterSecond()).toList();
          Corner[] corners = backend.corners(some, lift, new Scheme.Series(degree, 1, false));
          for (int i = 0; i < corners.length; i++) {
            outcomes[rows.get(i)] = Kernel.outcome(corners[i].value());
          }
        });
    for (int pass = 0; pass < DEGREES.length; pass++) {
      pass(pass, searches, outcomes);
      searches.removeIf(search -> outcomes[search.row] != null);
    }
    searches.forEach(search -> outcomes[search.row] = search.refusal());
    return Arrays.asList(outcomes);
  }

  /** The lowest degree that is sure to be within the tolerance, if there is a cheap one. */
  private OptionalInt degree(PathPair pair) {
    boolean rough = lift instanceof Lift.Linear && Roughness.pays(pair);
    for (int degree : BOUNDED) {
      if (Lengths.allows(lengths(pair.x()), lengths(pair.y()), degree, tolerance)
          || (rough
              && Roughness.error(roughness(pair.x()), roughness(pair.y()), degree) <= tolerance)) {
        return OptionalInt.of(degree);
      }
    }
    return OptionalInt.empty();
  }

  private Roughness roughness(Path path) {
    return roughnesses.computeIfAbsent(
        path,
        unused ->
            memo.get(path, Roughness.SIZE, () -> new Roughness(path, lengths(path).ofSegments())));
  }

  private Lengths lengths(Path path) {
    return lengths.computeIfAbsent(path, unused -> new Lengths(path, lift));
  }

  private void pass(int pass, List<Search> searches, Outcome[] outcomes) {
    List<Search> due = searches.stream().filter(search -> search.affords(pass)).toList();
    Scheme scheme = new Scheme.Series(DEGREES[pass], 1 - pass / 23.0, true);
    for (int first = 0; first < due.size(); ) {
      List<PathPair> pairs = new ArrayList<>();
      for (long held = 0; held < VALUES_AT_ONCE && first + pairs.size() < due.size(); ) {
        PathPair pair = due.get(first + pairs.size()).cut();
        pairs.add(pair);
        held += 2L * pair.x().points() * pair.x().width();
      }
      for (Corner corner : backend.corners(pairs, lift, scheme)) {
        Search search = due.get(first++);
        if (search.accepts(corner)) {
          outcomes[search.row] = Kernel.outcome(corner.value());
        }
      }
    }
  }

  /** One pair's way through the degrees. */
  private final class Search {
    final int row;
    private final PathPair pair;
    private final double xSize;
    private final double ySize;
    private final double rows;
    private final double columns;
    private double before = Double.NaN;
    private double movedBefore = Double.NaN;

    Search(int row, PathPair pair) {
      this.row = row;
      this.pair = pair;
      xSize = lift.size(pair.x());
      ySize = lift.size(pair.y());
      rows = lengths(pair.x()).parts(ySize / LARGEST_Z).sum();
      columns = lengths(pair.y()).parts(xSize / LARGEST_Z).sum();
    }

    private boolean isCut() {
      return rows > pair.x().segments() || columns > pair.y().segments();
    }

    /** A first pass is of no use unless the second can follow it. */
    boolean affords(int pass) {
      int first = isCut() ? FIRST_AFTER_CUTS : 0;
      int degree = DEGREES[Math.max(pass, first + 1)];
      double budget = Math.max(BUDGET, BUDGET_PER_CELL * pair.x().segments() * pair.y().segments());
      double added = rows + columns - pair.x().segments() - pair.y().segments();
      return pass >= first
          && rows * columns * degree * degree <= budget
          && added * pair.x().width() <= Limits.VALUES.most();
    }

    /** Only a linear lift ever cuts: under RBF no path or segment is longer across than √2. */
    PathPair cut() {
      return (isCut()
              ? new PathPair(cut(pair.x(), ySize, rows), cut(pair.y(), xSize, columns))
              : pair)
          .shorterSecond();
    }

    /** Points are moved to the origin, so that the new ones round with the path's size alone. */
    private Path cut(Path path, double otherSize, double segments) {
      double[] parts = lengths(path).parts(otherSize / LARGEST_Z).toArray();
      Path cut = Path.allocate((long) segments + 1, path.width(), path.holdsIncrements());
      for (int segment = 0, point = 1; segment < parts.length; segment++) {
        for (int left = (int) parts[segment] - 1; left >= 0; left--, point++) {
          for (int channel = 0; channel < path.width(); channel++) {
            double step = path.increment(segment, channel);
            double end = path.get(segment + 1, channel) - path.get(0, channel);
            double place = end - left / parts[segment] * step;
            cut.set(point, channel, path.holdsIncrements() ? step / parts[segment] : place);
          }
        }
      }
      return cut;
    }

    /**
     * Each pass rounds differently, so agreement covers rounding too; but it can be luck, and so it
     * must be close, or happen twice. An overflow ends the search as well.
     */
    boolean accepts(Corner k) {
      double allowed = tolerance * Math.max(1, Math.abs(k.value()));
      double moved = Math.abs(k.value() - before);
      boolean agreed = moved <= allowed / 100 || Math.max(moved, movedBefore) <= allowed / 4;
      before = k.value();
      movedBefore = moved;
      return !Double.isFinite(k.value()) || (agreed && Math.ulp(k.peak()) <= allowed);
    }

    Outcome refusal() {
      boolean overflows = xSize * ySize > OVERFLOWING_Z;
      return Kernel.failure(
          overflows ? Kind.OVERFLOW : Kind.OTHER,
          overflows
              ? String.format(
                  Locale.ROOT,
                  "the signature kernel overflows a double on paths %.3g and %.3g across, unless"
                      + " nearly all of it cancels; %s",
                  xSize,
                  ySize,
                  Kernel.RESCALE)
              : "the signature kernel cannot reach the tolerance "
                  + tolerance
                  + " on these paths; "
                  + Kernel.RESCALE
                  + ", or raise the option tolerance");
    }
  }
}
