package io.sigcoeff.internal.select;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.SigCoeffException.Kind;
import io.sigcoeff.internal.Complaint;
import io.sigcoeff.internal.path.Channels;
import io.sigcoeff.internal.rolling.FeatureFile;
import io.sigcoeff.internal.rolling.FeatureSpec;
import io.sigcoeff.internal.rolling.Learnt;
import io.sigcoeff.internal.search.Targets;
import io.sigcoeff.internal.time.Lookback;
import io.sigcoeff.internal.words.WordText;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One search from end to end: it standardises, chooses, judges chance, and fits the model. */
public final class Finder {
  /**
   * The standard errors by which the rows aside must beat chance. Where they also guided the choice
   * they have had several tries, and must do better.
   */
  private static final double EVIDENCE = 2.65;

  private static final double EVIDENCE_WITHOUT_A_TEST = 2.8;

  /**
   * Where a label has long tails or rare cases, a few blocks hold nearly all the evidence. Taming
   * those would let a skewed label pass by luck, so it takes this R² on both parts aside, or twice
   * it on one.
   */
  private static final double STRONG = 0.25;

  private final ExcerptStore store;
  private final Subject subject;
  private final Design design;
  private final Workbench bench;
  private final int[] channels;
  private final List<String> notes = new ArrayList<>();

  private Finder(ExcerptStore store, Wishes wishes) {
    this.store = store;
    subject = store.subject();
    design = new Design(store, wishes);
    channels =
        IntStream.range(0, subject.channels().size())
            .filter(c -> c != subject.clockPlace() && design.profile().deviations()[c] > 0)
            .filter(store.inventory()::varies)
            .toArray();
    if (channels.length == 0) {
      throw new SigCoeffException(
          Kind.SETTING, "no channel varies, so no feature can; name the columns of the readings");
    }
    Map<String, String> options = new HashMap<>(subject.options());
    if (store.inventory().isCut() && Subject.checked(options).flag("cumsum", false)) {
      throw Complaint.ofOption("cumsum")
          .say(" needs each series from its start, but series this long are searched in excerpts;")
          .say(" leave it out, since level(x) sums a channel anyway")
          .error();
    }
    options.computeIfAbsent("offset", key -> each(this::offset, "0"));
    options.computeIfAbsent("scale", key -> each(this::scale, "1"));
    bench = new Workbench(store, options);
  }

  /** The features, and what was learnt of them. */
  public static FeatureFile.Contents find(
      ExcerptStore store, Wishes wishes, Consumer<String> progress) {
    return new Finder(store, wishes).find(wishes.count(), progress);
  }

  public static SigCoeffException labelIsChannel(String label, String channel) {
    return Complaint.of(Kind.SETTING, "the label '" + label + "' is the channel '")
        .show(Complaint.CHANNEL, channel)
        .say("', which would predict itself; leave it out of ")
        .argument("channels")
        .say(", or to forecast it, make the label a later value of it, as lead() does")
        .error();
  }

  private String each(IntFunction<BigDecimal> number, String otherwise) {
    return IntStream.range(0, subject.channels().size())
        .mapToObj(
            c ->
                Arrays.binarySearch(channels, c) < 0
                    ? otherwise
                    : Double.toString(number.apply(c).doubleValue()).replaceAll("\\.0$", ""))
        .collect(Collectors.joining(","));
  }

  /** Three digits are enough, and keep the saved file readable. */
  private BigDecimal scale(int channel) {
    double deviation = design.profile().deviations()[channel];
    if (!Double.isFinite(deviation)) {
      throw Complaint.of(Kind.OVERFLOW, "the squares of the channel '")
          .show(Complaint.CHANNEL, subject.channels().get(channel))
          .say("' overflow a double; correct its largest values, or divide it")
          .error();
    }
    return new BigDecimal(deviation, new MathContext(3));
  }

  private BigDecimal offset(int channel) {
    int decimals = scale(channel).scale();
    return new BigDecimal(design.profile().means()[channel])
        .setScale(decimals, RoundingMode.HALF_EVEN);
  }

  private FeatureFile.Contents find(int count, Consumer<String> progress) {
    Inventory inventory = store.inventory();
    progress.accept(
        String.format(
            Locale.ROOT,
            "searching %,d labelled %s. %s",
            inventory.rows(),
            subject.whole()
                ? "series"
                : String.format(Locale.ROOT, "rows of %,d series", inventory.series()),
            design.describe()));
    Rounds rounds = new Rounds(bench, design.proposals(channels), design, count);
    Verdict verdict = rounds.search(progress).orElseThrow(() -> noise(Double.NaN));
    ChancePass.Evidence evidence = ChancePass.run(bench, all(Holdout.ASIDE), verdict.choice());
    if (!(verdict.score() > 0)) {
      throw noise(verdict.score());
    }
    Choice choice;
    Losses losses;
    double score;
    if (design.isSmall()) {
      if (!evidence.shows(EVIDENCE_WITHOUT_A_TEST, false)
          && !(verdict.score() >= 2 * STRONG
              && evidence.tamed().shows(EVIDENCE_WITHOUT_A_TEST, false))) {
        throw noise(verdict.score());
      }
      score =
          TrialPass.score(bench, all(Holdout.ASIDE), verdict.choice())
              .score(verdict.choice().size());
      choice = rounds.settle(verdict, all(Holdout.ALL), 2);
      losses =
          TrialPass.score(
              bench, all(Holdout.ASIDE), rounds.refit(choice.chosen(), all(Holdout.FIT)));
      notes.add(
          "There were too few series to keep some out of every choice. The score is from a first"
              + " search without the series aside, which only told it when to stop. The outputs"
              + " were then chosen from all series, so the score after each of them flatters.");
    } else {
      choice = rounds.settle(verdict, design.rows(Holdout.BEFORE_TEST), 1);
      choice =
          design.share() < 1 ? rounds.refit(choice.chosen(), all(Holdout.BEFORE_TEST)) : choice;
      refuseChance(choice, evidence, verdict.score());
      losses = TrialPass.score(bench, all(Holdout.TEST), choice);
      score = losses.score(choice.size());
    }
    return contents(rounds.refit(choice.chosen(), all(Holdout.ALL)), score, losses);
  }

  private RowPass.Rows all(int parts) {
    return design.rows(parts).sampled(1);
  }

  /** A score is NaN where the latest rows hold no case of a rare class, and then does not count. */
  private void refuseChance(Choice choice, ChancePass.Evidence aside, double scoreAside) {
    ChancePass.Evidence both = aside.and(ChancePass.run(bench, all(Holdout.TEST), choice));
    double score = TrialPass.judge(bench, all(Holdout.TEST), choice).score(choice.size());
    boolean strong = Math.min(score, scoreAside) >= STRONG;
    if (score <= 0
        || !(both.shows(EVIDENCE, design.wanders())
            || (strong && both.tamed().shows(EVIDENCE, design.wanders())))) {
      throw noise(score);
    }
  }

  private SigCoeffException noise(double score) {
    Complaint error =
        Complaint.of(Kind.OTHER, "no features predict '" + subject.label() + "' better than chance")
            .with("noise", true);
    if (score > 0) {
      error.say(
          String.format(Locale.ROOT, ": the best have R² %.3f on the rows aside, but", score));
      error.say(
          design.wanders()
              ? " a shared trend or a few lucky blocks of rows could give that"
              : " a few lucky blocks of rows could give that");
    }
    return error
        .say("; give a longer history, more series or other channels. " + design.describe())
        .error();
  }

  private FeatureFile.Contents contents(Choice model, double score, Losses losses) {
    Channels named = subject.path().channels();
    Targets targets = design.targets();
    if (store.inventory().leftOut() > 0) {
      notes.add(
          String.format(
              Locale.ROOT,
              "%,d labelled %s were left out, since a channel had no value yet or a point was bad.",
              store.inventory().leftOut(),
              subject.whole() ? "series" : "rows"));
    }
    if (Double.isNaN(score)) {
      notes.add("There is no score, since the rows that were kept for it all have one label.");
    }
    return new FeatureFile.Contents(
        new FeatureSpec(
            model.outputs().stream().map(output -> FeatureSource.text(output, named)).toList(),
            subject.channels(),
            bench.options(),
            new Lookback.Everything(),
            1),
        new Learnt(
            subject.label(),
            subject.whole(),
            design.describe(),
            score,
            IntStream.rangeClosed(1, model.size()).mapToObj(losses::score).toList(),
            targets.classes(),
            IntStream.range(0, targets.columns())
                .mapToObj(column -> model.fits().output(column, targets, model.outputs()))
                .map(sum -> WordText.named(sum, named))
                .toList(),
            notes));
  }
}
