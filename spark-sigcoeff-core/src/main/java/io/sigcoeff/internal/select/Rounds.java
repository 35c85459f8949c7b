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
 */
final class Rounds {
  /** The greatest depth in each of the rounds that every search has. */
  private static final int[] DEPTHS = {1, 1, 2, 2, 3, 3, 4};

  /** After those it goes on while it gains, a letter deeper than the best so far. */
  private static final int MOST_ROUNDS = 10;

  private static final int SHORTLIST = 256;
  private static final int KEPT_FOR_RATING = 512;

  /** Teams use outputs up, so over many channels their shortlist grows, as far as those kept. */
  private static final int SHORTLIST_FOR_A_CHANNEL = 36;

  /** Teams start afresh, so they also need what adds to a fit of only so many outputs. */
  private static final int[] STARTS = {1, 3, 7};

  /** With so many independent rows aside, forward selection has no luck to guard against. */
  private static final int MANY = 5_000;

  /**
   * What the rows aside settled.
   *
   * @param choice as far as it was worth keeping, fitted to the rows that chose it
   * @param losses of the choice on the rows aside, and of the outputs that came after it
   */
  record Verdict(Choice choice, Losses losses) {
    double score() {
      return losses.score(choice.size());
    }
  }

  private final Workbench bench;
  private final Proposals proposals;
  private final Design design;
  private final int count;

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

  /**
   * Whether labels are of rows, too few of those are independent, and there is room for more than
   * one team. In less room, outputs that repeat a leader would crowd out the weaker causes.
   */
  private boolean teams;

  Rounds(Workbench bench, Proposals proposals, Design design, int count) {
    this.bench = bench;
    this.proposals = proposals;
    this.design = design;
    this.count = count;
    teams = !bench.store().subject().whole() && count > Chooser.TEAM;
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
      teams &= !isMany(losses);
      Verdict verdict = new Verdict(choice.first(worthKeeping(losses)), losses);
      simple = most == 1 ? choice.outputs() : simple;
      depth = 0;
      if (best == null || beats(verdict, best)) {
        best = verdict;
        depth = verdict.choice().depth() + 1;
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

  /**
   * A deeper choice must lead by a standard error to replace the simple outputs, and by half of one
   * after that. A small set can seldom show so much, and any lead will do.
   */
  private boolean beats(Verdict challenger, Verdict holder) {
    Losses own = challenger.losses();
    int depth = holder.choice().depth();
    boolean deeper = challenger.choice().depth() > depth && !isFew(own);
    return own.lead(own.best(), holder.losses(), holder.losses().best())
        > (deeper ? (depth == 1 ? 1 : 0.5) : 0);
  }

  /**
   * Many rows aside show which outputs help. Fewer cannot tell a small gain from none, and a label
   * that plainly needs several outputs has weaker ones too. So more stay, unless they do harm.
   */
  private int worthKeeping(Losses losses) {
    int best = losses.best();
    boolean many = isMany(losses);
    double error = losses.error(best);
    double slack = Math.min((many ? 0.002 : 0.01) * error, 0.05 * (losses.error(0) - error));
    double enough = error + Math.max(0, slack) + 1e-9 * losses.error(0);
    int needed =
        IntStream.rangeClosed(1, best)
            .filter(n -> losses.error(n) <= enough || losses.lead(best, losses, n) < 1.5)
            .min()
            .orElse(best);
    int most = isFew(losses) ? count : many ? needed : needed * Math.max(1, needed - 2);
    return IntStream.rangeClosed(needed, Math.min(most, losses.errors().length - 1))
        .filter(outputs -> losses.lead(best, losses, outputs) < 3)
        .max()
        .orElse(needed);
  }

  private static boolean isMany(Losses losses) {
    return losses.count() / Math.max(1, losses.repeats()) >= MANY;
  }

  /** Whether the rows aside are a few series, or a few long spells of like errors. */
  private boolean isFew(Losses losses) {
    return design.isSmall() || (losses.repeats() > 10 && losses.count() / losses.repeats() < 200);
  }

  /** Chooses again on more rows, to the depth and the number of outputs that a verdict allows. */
  Choice settle(Verdict verdict, RowPass.Rows rows, int rounds) {
    Choice choice = verdict.choice();
    chosen = choice.outputs();
    pool.addAll(tried);
    int confirmed = count;
    if (!design.isSmall() && !teams) {
      // Past the outputs that the rows aside bore out, only simple ones are taken.
      confirmed = verdict.losses().best();
      chosen = Stream.concat(chosen.stream(), simple.stream()).toList();
    }
    for (int round = 0; round < rounds; round++) {
      choice =
          round(rows, choice.first(verdict.losses().best()), verdict.choice().depth(), confirmed);
    }
    return choice.first(verdict.choice().size());
  }

  /** Only the first so many outputs, those that are confirmed, may be deeper than one letter. */
  private Choice round(RowPass.Rows rows, Choice last, int depth, int confirmed) {
    pool.addAll(proposals.next(design.candidates(), depth, last.outputs()));
    // These are so like chosen outputs that a rating would show nothing, so they skip it.
    Set<Output.Term> held = new LinkedHashSet<>(chosen);
    last.first(Chooser.FIRST_FEW)
        .outputs()
        .forEach(output -> held.addAll(proposals.variants(output)));
    // An age says little in a sum, but it tells a tree how much past each of the others has had.
    List<Output.Term> age = teams ? proposals.age() : List.of();
    held.addAll(age);
    pool.addAll(held);
    last.outputs().forEach(pool::remove);
    pool.removeIf(output -> output.word().depth() > depth);
    List<Rated> rated =
        RatingPass.run(bench, rows, last, teams ? STARTS : new int[0], List.copyOf(pool));
    List<Rated> ranked =
        Stream.concat(
                rated.stream().filter(old -> held.contains(old.output()) && old.depth() <= depth),
                best(rated.stream().filter(other -> !held.contains(other.output())).toList()))
            .toList();
    pool.clear();
    pool.addAll(Rated.outputs(ranked));
    long others = Math.max(SHORTLIST, teams ? SHORTLIST_FOR_A_CHANNEL * proposals.channels() : 0);
    List<Rated> shortlist = ranked.stream().limit(held.size() + others).toList();
    Chooser chooser = new Chooser(bench, rows, shortlist, left);
    Choice choice =
        teams
            ? chooser.inTeams(count, age, other -> !proposals.marksItsSeries(other.output()))
            : chooser.forward(count, confirmed);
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
        .filter(other -> alike.merge(other.family(), 1, Integer::sum) <= other.mostAlike(teams))
        .limit(KEPT_FOR_RATING);
  }

  /** The regression on some outputs, in their order. */
  Choice refit(List<Rated> outputs, RowPass.Rows rows) {
    return new Chooser(bench, rows, outputs, left).all();
  }
}
