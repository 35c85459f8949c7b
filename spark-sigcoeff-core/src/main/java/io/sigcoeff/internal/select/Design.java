package io.sigcoeff.internal.select;

import io.sigcoeff.SigCoeffException.Kind;
import io.sigcoeff.internal.Complaint;
import io.sigcoeff.internal.search.Targets;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How one search uses its rows: which are held aside, in what blocks, and how many candidates a
 * round can afford. It refuses data on which no search could be trusted.
 */
final class Design {
  private static final int FEWEST_WHOLE_SERIES = 20;
  private static final int FEWEST_SERIES = 5;
  private static final int FEWEST_INDEPENDENT_ROWS = 20;

  /** With so many series, each can be a block; and their differing ends suggest ages. */
  private static final int MANY_SERIES = 20;

  private static final int MANY_ROWS_IN_A_SERIES = 10;

  /** Fewer whole series cannot spare a part that only scores. */
  private static final int ENOUGH_FOR_A_TEST = 400;

  /** Where ASIDE and TEST start. */
  private static final double[] SHARES = {0.6, 0.8};

  // Rounds read a sample of larger tables. It has no more rows or points than these,
  private static final double ROWS_IN_A_ROUND = 200_000;
  private static final double POINTS_IN_A_ROUND = 5_000_000;

  // unless it needs more for so many rows of each class, independent rows and excerpts.
  private static final double RARE_ROWS_IN_A_ROUND = 10_000;
  private static final double INDEPENDENT_ROWS_IN_A_ROUND = 100;
  private static final double EXCERPTS_IN_A_ROUND = 20;

  // Where neighbours' errors are alike, a round reads only so many rows for each independent one,
  // but no fewer than so many of each class.
  private static final double ROWS_FOR_AN_INDEPENDENT_ONE = 3;
  private static final double FEWEST_WHEN_THINNED = 5_000;

  /** Candidates times points in a round, within the bounds on candidates. */
  private static final double WORK = 4e7;

  private static final int FEWEST_CANDIDATES = 1_500;
  private static final int MOST_CANDIDATES = 6_000;

  /** Few channels have few words. Pools make five candidates of each. */
  private static final int CANDIDATES_FOR_A_CHANNEL = 500;

  private final Subject subject;
  private final Inventory inventory;
  private final Targets targets;
  private final boolean byTime;
  private final ProfilePass.Profile profile;
  private final Holdout holdout;
  private final double gap;
  private final boolean wanders;

  Design(ExcerptStore store, Wishes wishes) {
    subject = store.subject();
    inventory = store.inventory();
    refuseLabels();
    targets = inventory.targets();
    byTime = splitsByTime(wishes.byTime());
    refuseFewSeries();
    double[] times = inventory.someTimes();
    double duration = times[times.length - 1] - times[0];
    double horizon = horizon(wishes.horizon(), duration);
    double never = Double.POSITIVE_INFINITY;
    Holdout draft =
        byTime
            ? Holdout.byTime(inventory, SHARES, horizon, never)
            : Holdout.bySeries(inventory, subject.whole(), shares(), never);
    profile =
        ProfilePass.run(
            store, new RowPass.Rows(draft, Holdout.BEFORE_TEST, 1, targets, inventory.buckets()));
    double block = 2 * Math.max(horizon, profile.reach());
    gap = wishes.horizon() == null ? Math.min(profile.reach(), duration / 20) : horizon;
    if (byTime) {
      holdout = Holdout.byTime(inventory, SHARES, gap, block);
      wanders =
          profile.persists()
              || (profile.lag() > 1
                  && Holdout.FEWEST_BLOCKS * profile.reach() > (1 - SHARES[1]) * duration);
    } else {
      wanders = !subject.whole() && inventory.series() < MANY_SERIES;
      holdout =
          wanders
              ? Holdout.bySeries(inventory, false, SHARES, Math.max(block, duration / 16))
              : draft;
    }
    refuseFewRows(horizon);
  }

  private void refuseLabels() {
    String label = "the label '" + subject.label() + "'";
    if (inventory.rows() == 0) {
      throw Complaint.of(Kind.SETTING, label)
          .say(
              inventory.leftOut() == 0
                  ? " is NULL in every row, so there is nothing to predict; name a column that has"
                      + " values"
                  : " has values only where the features would be NULL, as before a series' first"
                      + " point or after a bad one; check that the ids and the times match")
          .error();
    }
    Optional<String> only = inventory.onlyLabel();
    if (only.isPresent()) {
      throw Complaint.of(Kind.SETTING, label + " is " + only.get() + " in every row, so there is")
          .say(" nothing to predict; give rows with different labels")
          .error();
    }
    for (int channel = 0; channel < subject.channels().size(); channel++) {
      if (inventory.equalsLabel(channel)) {
        throw Finder.labelIsChannel(subject.label(), subject.channels().get(channel));
      }
    }
  }

  private boolean splitsByTime(@Nullable Boolean wished) {
    if (subject.whole() && Boolean.TRUE.equals(wished)) {
      throw Complaint.of(Kind.SETTING, "each series has one label, so whole series are held aside;")
          .say(" leave out ")
          .argument("split")
          .error();
    }
    return wished != null ? wished : !subject.whole() && !countsAge() && !onlySeriesDiffer();
  }

  /**
   * Labels that were all taken on a few dates, or that only repeat, leave no later ones to test.
   */
  private boolean onlySeriesDiffer() {
    return inventory.series() >= MANY_SERIES
        && (Arrays.stream(inventory.someTimes()).distinct().count() < FEWEST_INDEPENDENT_ROWS
            || (!inventory.labelsVary() && inventory.rows() > 2 * inventory.excerpts()));
  }

  /** Series on one calendar mostly end together, where machines' ages do not. */
  private boolean countsAge() {
    if (subject.clock() == Subject.Times.CALENDAR || inventory.series() < MANY_SERIES) {
      return false;
    }
    double[] ends = inventory.someSeries(Inventory.END);
    int half = ends.length / 2;
    double together = 3 * inventory.step();
    return IntStream.range(half, ends.length).allMatch(i -> ends[i] - ends[i - half] > together);
  }

  private void refuseFewSeries() {
    int fewest = subject.whole() ? FEWEST_WHOLE_SERIES : FEWEST_SERIES;
    if (!byTime && inventory.series() < fewest) {
      Complaint error =
          Complaint.of(
                  Kind.SETTING, "there are too few independent rows: holding series aside needs ")
              .say(fewest + " or more with a label, but there are " + inventory.series())
              .say("; give more series");
      throw (subject.whole() ? error : error.say(", or make ").argument("split").say(" time"))
          .error();
    }
  }

  private double horizon(@Nullable String text, double duration) {
    if (text == null) {
      return 0;
    }
    double horizon = Wishes.length(text, subject.clock(), inventory.step());
    // Labels that share one time cover none, so where series are held aside their pasts count too.
    double covered = byTime ? duration : Math.max(duration, subject.longest() * inventory.step());
    if (horizon >= covered && !subject.whole()) {
      throw Complaint.of(Kind.SETTING)
          .argument("horizon")
          .say(" is " + text + ", which is longer than the data: the rows cover only about ")
          .say(span(covered) + "; give the time that a label looks ahead, or a longer history")
          .error();
    }
    return subject.whole() ? 0 : horizon;
  }

  private void refuseFewRows(double horizon) {
    double reach = Math.max(horizon, profile.reach());
    double repeats = Math.max(profile.repeats(), horizon / rowLength());
    double independent = Math.max((double) inventory.series(), inventory.rows() / repeats);
    if (independent < FEWEST_INDEPENDENT_ROWS) {
      throw Complaint.of(Kind.SETTING, "there are too few independent rows: labels within ")
          .say(span(reach) + " of each other are alike, so the " + inventory.rows())
          .say(" labelled rows count as " + (long) independent + ", and an honest score needs ")
          .say(FEWEST_INDEPENDENT_ROWS + "; give a longer history or more series, or if the label")
          .say(" trends or wanders, predict its change")
          .error();
    } else if (byTime && holdout.blocks() < 2 * Holdout.FEWEST_BLOCKS - 1) {
      throw Complaint.of(Kind.SETTING, "there are too few independent rows: after a gap of ")
          .say(span(gap) + ", too few different times are left to hold aside; give a longer")
          .say(" history or a shorter ")
          .argument("horizon")
          .say(", or if the series are unrelated, make ")
          .argument("split")
          .say(" series")
          .error();
    }
  }

  private double[] shares() {
    if (!isSmall()) {
      return SHARES;
    }
    // With fewer than 20 series aside, even a perfect prediction of two classes could be chance.
    return new double[] {Math.max(0.5, Math.min(0.7, 1 - 20.0 / inventory.series())), 1};
  }

  private String span(double length) {
    boolean onCalendar = subject.clock() == Subject.Times.CALENDAR;
    return Ladder.text(Ladder.rounded(length, 3, onCalendar), onCalendar)
        + (subject.clock() == Subject.Times.NONE ? " rows" : "");
  }

  /** Whether there are too few series to keep some out of every choice. */
  boolean isSmall() {
    return subject.whole() && inventory.series() < ENOUGH_FOR_A_TEST;
  }

  /**
   * Whether the blocks are too short for the label, so that a shared trend could pass for a signal.
   */
  boolean wanders() {
    return wanders;
  }

  /** The usual time from one labelled row to the next. */
  private double rowLength() {
    return profile.reach() > 0 ? profile.reach() / profile.lag() : Double.POSITIVE_INFINITY;
  }

  Targets targets() {
    return targets;
  }

  ProfilePass.Profile profile() {
    return profile;
  }

  /** Some parts of the rows that rounds read. */
  RowPass.Rows rows(int parts) {
    return new RowPass.Rows(holdout, parts, share(), targets, inventory.buckets());
  }

  double share() {
    return Math.min(
        1,
        DoubleStream.of(
                Math.min(
                    ROWS_IN_A_ROUND / inventory.rows(), POINTS_IN_A_ROUND / inventory.points()),
                RARE_ROWS_IN_A_ROUND / inventory.rarest(),
                INDEPENDENT_ROWS_IN_A_ROUND * profile.lag() / inventory.rows(),
                EXCERPTS_IN_A_ROUND / inventory.excerpts())
            .max()
            .orElseThrow());
  }

  /** The share of its rows that a round needs, if so many have errors that are worth one. */
  double density(double repeats) {
    double needed = ROWS_FOR_AN_INDEPENDENT_ONE / Math.min(repeats, profile.repeats());
    double least = FEWEST_WHEN_THINNED / (share() * inventory.rarest());
    return needed < 1 ? Math.min(1, Math.max(needed, least)) : 1;
  }

  /** The number of new candidates in a round. */
  int candidates() {
    double affordable = WORK / (share() * inventory.points());
    int worthTrying =
        CANDIDATES_FOR_A_CHANNEL * subject.channels().size() * (subject.whole() ? 5 : 1);
    return (int)
        Math.min(Math.min(MOST_CANDIDATES, worthTrying), Math.max(FEWEST_CANDIDATES, affordable));
  }

  /**
   * Later rows have longer pasts than any that were fitted. So by time, no output may read from its
   * series' start, and a memory must be short beside the series.
   */
  Proposals proposals(int[] channels) {
    double[] lengths = inventory.someSeries(Inventory.POINTS);
    double longest = lengths[3 * lengths.length / 4] / (byTime ? 8 : 2);
    Ladder ladder = new Ladder(subject.clock(), inventory, longest);
    boolean dense = inventory.rows() >= MANY_ROWS_IN_A_SERIES * inventory.series();
    return new Proposals(
        channels, ladder, subject.whole(), dense, !byTime && !inventory.isCut(), subject.seed());
  }

  /** What was held aside, in a sentence. */
  String describe() {
    if (byTime) {
      return "The rows were split by time: the latest 20% played no part in any choice, after a gap"
          + " of "
          + span(gap)
          + ".";
    }
    return isSmall()
        ? String.format(
            Locale.ROOT,
            "The rows were split by series: %.0f%% of the %,d series were held aside.",
            100 * (1 - shares()[0]),
            inventory.series())
        : String.format(
            Locale.ROOT,
            "The rows were split by series: 20%% of the %,d series played no part in any choice.",
            inventory.series());
  }
}
