package io.sigcoeff.internal.select;

import java.util.stream.IntStream;

/**
 * What the rows aside say of a choice.
 *
 * @param choice as far as it was worth keeping, fitted to the rows that chose it
 * @param losses of the choice on the rows aside, and of the outputs that came after it
 * @param needed the fewest outputs that score about as well as any number
 * @param room the most outputs that there may be
 * @param fewAside whether the rows aside are a few series, or a few long spells of like errors
 */
record Verdict(Choice choice, Losses losses, int needed, int room, boolean fewAside) {
  /**
   * Many rows aside show which outputs help. Fewer cannot tell a small gain from none, and a label
   * that plainly needs several outputs has weaker ones too. So more stay, unless they do harm.
   *
   * @param small whether the whole set is a few series
   */
  static Verdict of(Choice choice, Losses losses, int count, boolean small) {
    boolean few = small || (losses.repeats() > 10 && losses.independent() < 200);
    int best = losses.best();
    int needed = needed(losses);
    int room = few ? count : losses.areMany() ? needed : needed * Math.max(1, needed - 2);
    int kept =
        IntStream.rangeClosed(needed, Math.min(room, choice.size()))
            .filter(outputs -> losses.lead(best, losses, outputs) < 3)
            .max()
            .orElse(needed);
    return new Verdict(choice.first(kept), losses, needed, Math.min(count, room), few);
  }

  private static int needed(Losses losses) {
    int best = losses.best();
    double error = losses.error(best);
    double slack =
        Math.min((losses.areMany() ? 0.002 : 0.01) * error, 0.05 * (losses.error(0) - error));
    double enough = error + Math.max(0, slack) + 1e-9 * losses.error(0);
    return IntStream.rangeClosed(1, best)
        .filter(n -> losses.error(n) <= enough || losses.lead(best, losses, n) < 1.5)
        .min()
        .orElse(best);
  }

  double score() {
    return losses.score(choice.size());
  }

  /**
   * A deeper choice must lead by a standard error to replace the simple outputs, and by half of one
   * after that. A small set can seldom show so much, and any lead will do.
   */
  boolean beats(Verdict holder) {
    int depth = holder.choice.depth();
    boolean deeper = choice.depth() > depth && !fewAside;
    return lead(holder) > (deeper ? (depth == 1 ? 1 : 0.5) : 0);
  }

  /** In standard errors. */
  double lead(Verdict other) {
    return losses.lead(losses.best(), other.losses, other.losses.best());
  }
}
