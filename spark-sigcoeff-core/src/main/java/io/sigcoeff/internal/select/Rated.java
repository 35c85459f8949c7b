package io.sigcoeff.internal.select;

import io.sigcoeff.internal.words.Output;
import java.util.List;
import java.util.Optional;

/**
 * An output, with the mean and the standard deviation of its values.
 *
 * @param promises for each fit that it was rated against, the squared error that it would remove if
 *     it were unlike every chosen output, less for its repeats
 * @param repeats the rows that are worth one independent row, for judging it
 */
record Rated(Output.Term output, double mean, double deviation, double[] promises, double repeats) {
  static List<Output.Term> outputs(List<Rated> rated) {
    return rated.stream().map(Rated::output).toList();
  }

  /** What it shares with the outputs that differ only in their memory or their pool. */
  List<Object> family() {
    return List.of(output.word(), Optional.ofNullable(output.statistic()));
  }

  /** How many of its family may stand together. In teams, a deep word's would share its luck. */
  int mostAlike(boolean inTeams) {
    return inTeams && depth() > 1 ? 1 : 3;
  }

  int depth() {
    return output.word().depth();
  }
}
