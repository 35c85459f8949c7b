package io.sigcoeff.internal.select;

import io.sigcoeff.internal.words.Output;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The choice of outputs, in rounds of three passes. docs/search.md explains the method.
 *
 * <ol>
 *   <li>{@link RatingPass} rates new candidates, and the best old ones, against the last fit.
 *   <li>{@link ProductsPass} relates the best of those to the chosen outputs, and a {@link Chooser}
 *       chooses afresh among them all. So an output drops out once a better one does its work.
 *   <li>{@link TrialPass} scores the choice on the rows aside.
 * </ol>
 *
 * <p>For labels of rows, {@link Teams} then add to the outputs that the rows aside bore out.
 */
final class Rounds {
  /** The greatest depth in each of the rounds that every search has. */
  private static final int[] DEPTHS = {1, 1, 2, 2, 3, 3, 4};

  /** After those it goes on while it clearly gains, a letter deeper than the best so far. */
  private static final int MOST_ROUNDS = 10;

  private static final int SHORTLIST = 256;
  private static final int KEPT_FOR_RATING = 512;

  /** Teams start afresh, so they also need what adds to a fit of only so many outputs. */
  private static final int[] STARTS = {1, 3, 7};

  private final Workbench bench;
  private final Proposals proposals;
  private final Design design;
  private final int count;
  private final Teams teams;

  /** The outputs that the last round chose. */
  private List<Output.Term> chosen = List.of();

  /** Those, then the best of the rest, then any that must be rated again. */
  private final Set<Output.Term> pool = new LinkedHashSet<>();

  /** Every output that a round has chosen. */
  private final Set<Output.Term> tried = new LinkedHashSet<>();

  /** What the last round without deeper words chose. */
  private List<Output.Term> simple = List.of();

  /** The share of the error that the best choice so far leaves. */
  private double left = 0.5;

  /** Whether labels are of rows, and too few of those are independent. */
  private boolean inTeams;

  /** The share of the rows that a round reads. */
  private double density;

  Rounds(Workbench bench, Proposals proposals, Design design, int count) {
    this.bench = bench;
    this.proposals = proposals;
    this.design = design;
    this.count = count;
    teams = new Teams(bench, proposals);
    inTeams = !bench.store().subject().whole();
    density = design.density(Double.POSITIVE_INFINITY);
  }

  /** Chooses on the rows to fit, and judges on those aside. If no output varies, there is none. */
  Optional<Verdict> search(Consumer<String> progress) {
    RowPass.Rows fit = design.rows(Holdout.FIT);
    Choice last = refit(List.of(), fit);
    Verdict best = null;
    int depth = 0;
    for (int round = 0; round < DEPTHS.length || (depth > 0 && round < MOST_ROUNDS); round++) {
      int most = round < DEPTHS.length ? DEPTHS[round] : depth;
      Choice choice = round(fit, last, most, count);
      if (choice.size() == 0) {
        break;
      }
      Losses losses = TrialPass.judge(bench, design.rows(Holdout.ASIDE), choice);
      inTeams &= !losses.areMany();
      density = design.density(losses.repeats());
      Verdict verdict = Verdict.of(choice, losses, count, design.isSmall());
      simple = most == 1 ? choice.outputs() : simple;
      depth = 0;
      if (best == null || verdict.beats(best)) {
        boolean clearly = best == null || design.isSmall() || verdict.lead(best) > 1;
        depth = clearly ? verdict.choice().depth() + 1 : 0;
        best = verdict;
        left = Math.min(1, losses.error(losses.best()) / losses.error(0));
      }
      last = choice.first(losses.best());
      progress.accept(
          String.format(
              Locale.ROOT,
              "round %d, to depth %d: %,d outputs tried; the best %d score %.3f on the rows aside",
              round + 1,
              most,
              proposals.made(),
              best.choice().size(),
              best.score()));
    }
    return Optional.ofNullable(best);
  }

  /** Chooses again on more rows, to the depth and the number of outputs that a verdict allows. */
  Choice settle(Verdict verdict, RowPass.Rows rows, int rounds) {
    Choice choice = verdict.choice();
    chosen = choice.outputs();
    pool.addAll(tried);
    int confirmed = count;
    if (!design.isSmall() && !inTeams) {
      // Past the outputs that the rows aside bore out, only simple ones are taken.
      confirmed = verdict.losses().best();
      chosen = Stream.concat(chosen.stream(), simple.stream()).toList();
    }
    for (int round = 0; round < rounds; round++) {
      choice =
          round(rows, choice.first(verdict.losses().best()), verdict.choice().depth(), confirmed);
    }
    return inTeams ? withTeams(choice, verdict, rows) : choice.first(verdict.choice().size());
  }

  /** The outputs that the rows aside bore out, or the first few, and teams in the room left. */
  private Choice withTeams(Choice forward, Verdict verdict, RowPass.Rows rows) {
    int leaders = Math.max(verdict.needed(), verdict.choice().first(Chooser.FIRST_FEW).size());
    List<Rated> members =
        teams.join(forward.first(leaders).chosen(), verdict, rows.thinned(density));
    return new Chooser(bench, rows, members, left).forward(count, count);
  }

  /** Only the first so many outputs, those that are confirmed, may be deeper than one letter. */
  private Choice round(RowPass.Rows all, Choice last, int depth, int confirmed) {
    RowPass.Rows rows = all.thinned(density);
    pool.addAll(proposals.next(design.candidates(), depth, last.outputs()));
    // These are so like chosen outputs that a rating would show nothing, so they skip it.
    Set<Output.Term> held = new LinkedHashSet<>(chosen);
    last.first(Chooser.FIRST_FEW)
        .outputs()
        .forEach(output -> held.addAll(proposals.variants(output)));
    pool.addAll(held);
    last.outputs().forEach(pool::remove);
    pool.removeIf(output -> output.word().depth() > depth);
    List<Rated> rated =
        RatingPass.run(bench, rows, last, inTeams ? STARTS : new int[0], List.copyOf(pool));
    List<Rated> ranked =
        Stream.concat(
                rated.stream().filter(old -> held.contains(old.output()) && old.depth() <= depth),
                best(rated.stream().filter(other -> !held.contains(other.output())).toList()))
            .toList();
    pool.clear();
    pool.addAll(Rated.outputs(ranked));
    if (inTeams) {
      teams.consider(rated, ranked);
    }
    List<Rated> shortlist = ranked.stream().limit(held.size() + (long) SHORTLIST).toList();
    Choice choice = new Chooser(bench, rows, shortlist, left).forward(count, confirmed);
    chosen = choice.outputs();
    tried.addAll(chosen);
    return choice;
  }

  /** The most promising against each fit, in turns. */
  private Stream<Rated> best(List<Rated> rated) {
    int fits = rated.isEmpty() ? 0 : rated.get(0).promises().length;
    List<List<Rated>> orders =
        IntStream.range(0, fits)
            .mapToObj(fit -> Comparator.<Rated>comparingDouble(other -> -other.promises()[fit]))
            .map(order -> rated.stream().sorted(order).toList())
            .toList();
    Map<List<Object>, Integer> alike = new HashMap<>();
    return IntStream.range(0, fits * rated.size())
        .mapToObj(turn -> orders.get(turn % fits).get(turn / fits))
        .distinct()
        .filter(other -> alike.merge(other.family(), 1, Integer::sum) <= other.mostAlike(inTeams))
        .limit(KEPT_FOR_RATING);
  }

  /** The regression on some outputs, in their order. */
  Choice refit(List<Rated> outputs, RowPass.Rows rows) {
    return new Chooser(bench, rows, outputs, left).all();
  }
}
