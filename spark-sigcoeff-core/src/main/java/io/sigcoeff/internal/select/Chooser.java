package io.sigcoeff.internal.select;

import io.sigcoeff.internal.search.LeastSquares;
import io.sigcoeff.internal.words.Output;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Chooses from one shortlist, and fits what it chose, from the inner products of one pass. */
final class Chooser {
  /** The first outputs may have large effects, so the ridge grows to its size over so many. */
  static final int FIRST_FEW = 10;

  /** The ridge, in independent rows, where nothing is explained. It shrinks with the error left. */
  private static final double RIDGE = 400;

  /** Rows that are worth one for a single output still tell apart the outputs that share them. */
  private static final double RIDGE_FOR_ROWS = 50;

  /**
   * What each letter takes off a gain, in unexplained variance: deep words have more ways to luck.
   */
  private static final double TOLL = 0.5;

  /** A leader removes this share of the error that is left, which luck does not. */
  private static final double LEADING = 0.2;

  /** The outputs in a team. */
  static final int TEAM = 20;

  /** A team's ridge, for each row. */
  private static final double TEAM_RIDGE = 0.1;

  private final List<Rated> shortlist;
  private final LeastSquares squares;
  private final int columns;
  private final double ridge;

  /** Takes the share of the error that the best choice so far leaves. */
  Chooser(Workbench bench, RowPass.Rows rows, List<Rated> shortlist, double left) {
    this.shortlist = shortlist;
    squares = ProductsPass.run(bench, rows, shortlist);
    columns = rows.targets().columns();
    ridge = (bench.store().subject().whole() ? RIDGE : RIDGE_FOR_ROWS) / FIRST_FEW * left;
  }

  /** The regression on the whole shortlist, in its order. */
  Choice all() {
    squares.start(0);
    for (int step = 0; step < shortlist.size(); step++) {
      stiffen(step);
      squares.take(step);
    }
    return choice();
  }

  /** Forward selection. Only the first so many outputs may be deeper than one letter. */
  Choice forward(int count, int deep) {
    return forward(count, i -> squares.taken().size() < deep || shortlist.get(i).depth() == 1);
  }

  /**
   * For rows that are nearly copies. On those, one long run of forward selection soon fits the luck
   * of a few series or spells. So after the few leaders and any that are wanted, teams each explain
   * the label afresh, from words that are not yet in use, and their luck averages out. The first
   * team prefers single letters, the next words of two, and so on. All are then put in order of
   * worth.
   */
  Choice inTeams(int count, List<Output.Term> wanted, Predicate<Rated> mayJoin) {
    Set<Integer> members = new HashSet<>();
    squares.start(0);
    for (boolean leads = true; leads && members.size() < count; ) {
      double before = squares.unexplained();
      leads =
          takeBest(i -> true)
              && (members.isEmpty() || squares.unexplained() < (1 - LEADING) * before);
      if (leads) {
        members.addAll(squares.taken());
      }
    }
    IntStream.range(0, shortlist.size())
        .filter(i -> wanted.contains(shortlist.get(i).output()))
        .limit(count - members.size())
        .forEach(members::add);
    Map<List<Object>, Integer> alike = new HashMap<>();
    members.forEach(i -> alike.merge(shortlist.get(i).family(), 1, Integer::sum));
    for (int step = 0; members.size() < count; step++) {
      if (step % TEAM == 0) {
        squares.start(TEAM_RIDGE * squares.rows());
      }
      int depth = 1 + step / TEAM;
      Predicate<Rated> free =
          mayJoin.and(other -> alike.getOrDefault(other.family(), 0) < other.mostAlike(true));
      Optional<Integer> next =
          IntStream.range(0, shortlist.size())
              .filter(i -> !members.contains(i) && free.test(shortlist.get(i)))
              .boxed()
              .max(
                  Comparator.<Integer, Boolean>comparing(i -> shortlist.get(i).depth() <= depth)
                      .thenComparingDouble(squares::gain));
      if (next.isEmpty()) {
        break;
      }
      squares.take(next.get());
      members.add(next.get());
      alike.merge(shortlist.get(next.get()).family(), 1, Integer::sum);
    }
    return forward(count, members::contains);
  }

  private Choice forward(int count, IntPredicate allowed) {
    squares.start(0);
    for (boolean more = true; more && squares.taken().size() < count; ) {
      more = takeBest(allowed);
    }
    return choice();
  }

  /** Returns whether any was left to take. */
  private boolean takeBest(IntPredicate allowed) {
    stiffen(squares.taken().size());
    double toll = TOLL * squares.unexplained() / squares.rows() / columns;
    Comparator<Integer> merit =
        Comparator.comparingDouble(
            i -> squares.gain(i) - toll * shortlist.get(i).depth() * shortlist.get(i).repeats());
    Optional<Integer> best = squares.untaken().filter(allowed).boxed().max(merit);
    best.ifPresent(squares::take);
    return best.isPresent();
  }

  private void stiffen(int step) {
    if (step < FIRST_FEW) {
      squares.raiseRidges(i -> ridge * shortlist.get(i).repeats());
    }
  }

  private Choice choice() {
    return new Choice(squares.taken().stream().map(shortlist::get).toList(), squares.fits());
  }
}
