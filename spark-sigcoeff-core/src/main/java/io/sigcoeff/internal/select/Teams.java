package io.sigcoeff.internal.select;

import io.sigcoeff.internal.search.LeastSquares;
import io.sigcoeff.internal.words.Output;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * More outputs for labels of rows. Those are nearly copies, so one long run of forward selection
 * soon fits the luck of a few series or spells. Teams instead each explain the label afresh, from
 * candidates of their own, and their luck averages out.
 *
 * <p>The first team has the present: the latest values and the age. Those may say little in a sum,
 * but they tell a tree when the others apply. Half of the rest have single letters, the next words
 * of up to two, and so on. The last takes any.
 */
final class Teams {
  private static final int FEWEST_TEAMS = 3;
  private static final int MOST_IN_A_TEAM = 20;

  /** The most that a team chooses from, which bounds the sums. */
  private static final int MOST_CANDIDATES = 640;

  /** A team's ridge, in independent rows. */
  private static final double RIDGE = 50;

  private final Workbench bench;
  private final Proposals proposals;

  /** The best of each round, the latest round's first, and then the other single letters. */
  private final List<Rated> candidates = new ArrayList<>();

  Teams(Workbench bench, Proposals proposals) {
    this.bench = bench;
    this.proposals = proposals;
  }

  /** Takes what a round rated, and the best of that. */
  void consider(List<Rated> rated, List<Rated> best) {
    candidates.addAll(0, best);
    rated.stream().filter(other -> other.depth() == 1).forEach(candidates::add);
  }

  /**
   * The leaders, and teams that fill their room with words no deeper than a verdict's. It takes one
   * pass.
   */
  List<Rated> join(List<Rated> leaders, Verdict verdict, RowPass.Rows rows) {
    int free = verdict.room() - leaders.size();
    if (free <= 0) {
      return leaders;
    }
    int teams = Math.max(FEWEST_TEAMS, 1 + (free - 1) / MOST_IN_A_TEAM);
    List<List<Rated>> shortlists = deal(others(leaders, verdict.choice().depth()), teams);
    List<LeastSquares> regressions = ProductsPass.squashed(bench, rows, shortlists);
    double ridge = RIDGE * verdict.losses().repeats() * rows.density();
    List<Rated> members = new ArrayList<>(leaders);
    for (int team = 0; team < teams; team++) {
      LeastSquares squares = regressions.get(team);
      squares.start(0);
      squares.raiseRidges(i -> ridge * squares.variance(i));
      // The room that one team cannot fill goes to the later ones.
      int size = (verdict.room() - members.size()) / (teams - team);
      choose(shortlists.get(team), squares, size, members);
    }
    return members;
  }

  /** Each candidate once, with the single letters last. */
  private List<Rated> others(List<Rated> leaders, int depth) {
    Set<Output.Term> seen = new HashSet<>(Rated.outputs(leaders));
    return candidates.stream()
        .filter(other -> other.depth() <= depth && !proposals.marksItsSeries(other.output()))
        .filter(other -> seen.add(other.output()))
        .sorted(Comparator.comparing(other -> other.depth() == 1))
        .toList();
  }

  /** Each goes to the team that has the fewest, of those that take its depth. */
  private List<List<Rated>> deal(List<Rated> others, int teams) {
    Set<Output.Term> present = Set.copyOf(proposals.present());
    List<List<Rated>> shortlists =
        Stream.<List<Rated>>generate(ArrayList::new).limit(teams).toList();
    for (Rated next : others) {
      int first = next.depth() == 1 ? 1 : Math.min(teams / 2 + next.depth() - 1, teams - 1);
      List<Rated> shortlist =
          present.contains(next.output())
              ? shortlists.get(0)
              : Collections.min(
                  shortlists.subList(first, teams), Comparator.comparingInt(List::size));
      if (shortlist.size() < MOST_CANDIDATES) {
        shortlist.add(next);
      }
    }
    return shortlists;
  }

  /** Adds to the members by forward selection. */
  private static void choose(
      List<Rated> shortlist, LeastSquares squares, int size, List<Rated> members) {
    Map<List<Object>, Integer> alike = new HashMap<>();
    members.forEach(member -> alike.merge(member.family(), 1, Integer::sum));
    for (int step = 0; step < size; step++) {
      Optional<Integer> best =
          squares
              .untaken()
              .filter(
                  i ->
                      alike.getOrDefault(shortlist.get(i).family(), 0)
                          < shortlist.get(i).mostAlike(true))
              .boxed()
              .max(Comparator.comparingDouble(squares::gain));
      if (best.isEmpty()) {
        return;
      }
      squares.take(best.get());
      members.add(shortlist.get(best.get()));
      alike.merge(shortlist.get(best.get()).family(), 1, Integer::sum);
    }
  }
}
