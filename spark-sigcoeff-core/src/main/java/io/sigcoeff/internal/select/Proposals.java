package io.sigcoeff.internal.select;

import io.sigcoeff.internal.time.Lookback;
import io.sigcoeff.internal.words.Letters;
import io.sigcoeff.internal.words.Memory;
import io.sigcoeff.internal.words.Output;
import io.sigcoeff.internal.words.Pool;
import io.sigcoeff.internal.words.Statistic;
import io.sigcoeff.internal.words.Word;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Makes the candidates of each round, and none twice. There are far too many outputs to try all, so
 * a round has three sources: the neighbours of the best so far; every word over the plain channels,
 * since a deep one can matter where none of its parts does; and random words with derived letters.
 */
final class Proposals {
  private static final List<Statistic> FADING =
      List.of(Statistic.MEAN, Statistic.STD, Statistic.SLOPE);

  /** A draw that is not new is tried again so many times. */
  private static final int TRIES = 4;

  private final int[] channels;
  private final Ladder ladder;
  private final boolean pools;
  private final boolean dense;
  private final List<Memory> whole;
  private final Random random;
  private final Set<Output.Term> made = new HashSet<>();

  /**
   * Takes the channels that vary.
   *
   * @param dense whether a series has many labelled rows
   * @param anchored whether an output may read its series from the start
   */
  Proposals(
      int[] channels, Ladder ladder, boolean pools, boolean dense, boolean anchored, long seed) {
    this.channels = channels;
    this.ladder = ladder;
    this.pools = pools;
    this.dense = dense;
    whole = anchored ? List.of(Memory.WHOLE) : List.of();
    random = new Random(seed);
  }

  long made() {
    return made.size();
  }

  /** About so many new candidates of no more than this depth, given the best outputs in order. */
  List<Output.Term> next(int count, int depth, List<Output.Term> best) {
    List<Output.Term> fresh = new ArrayList<>();
    if (made.isEmpty()) {
      present().forEach(output -> offer(fresh, output));
    }
    List<Output.Term> near = new ArrayList<>();
    best.forEach(output -> near.addAll(variants(output)));
    offer(fresh, near, count / 6);
    if (depth == 1) {
      offer(fresh, simple(), count);
      return fresh;
    }
    for (int tries = 0;
        !best.isEmpty() && fresh.size() < count / 3 && tries < TRIES * count;
        tries++) {
      // The square favours the start of the list.
      Output.Term parent = best.get((int) (best.size() * Math.pow(random.nextDouble(), 2)));
      offerPooled(fresh, grown(parent, depth, best));
    }
    offerPlain(fresh, depth, 2 * count / 3);
    for (int tries = 0; fresh.size() < count && tries < TRIES * count; tries++) {
      offerPooled(fresh, drawn(2 + random.nextInt(depth - 1), best));
    }
    return fresh;
  }

  /** Each channel's latest value, and the series' age if an output may read that far back. */
  List<Output.Term> present() {
    return Stream.concat(
            Arrays.stream(channels).mapToObj(c -> statistic(Statistic.LAST, c, Memory.WHOLE)),
            whole.stream().map(memory -> word(memory, Letters.DT)))
        .toList();
  }

  /** Statistics and words of one letter. */
  private List<Output.Term> simple() {
    List<Output.Term> simple = new ArrayList<>();
    for (int channel : channels) {
      for (Memory memory : memories(1, true)) {
        FADING.forEach(
            kind ->
                simple.addAll(
                    pooled(
                        statistic(kind, channel, memory),
                        memory.fades() && kind == Statistic.STD)));
        simple.addAll(pooled(word(memory, channel), true));
        simple.addAll(pooled(word(memory, Letters.abs(channel)), true));
        if (pools) {
          simple.addAll(pooled(word(memory, Letters.level(channel)), true));
        }
      }
      for (Memory memory : memories(1, false)) {
        Stream.of(Statistic.MIN, Statistic.MAX, Statistic.MEAN)
            .forEach(kind -> simple.add(statistic(kind, channel, memory)));
        simple.add(word(memory, channel));
      }
    }
    // With an irregular clock, this tells how dense the points are.
    ladder.every(1).stream()
        .filter(Lookback.Period.class::isInstance)
        .forEach(span -> simple.add(word(new Memory(span, true), Letters.DT)));
    return simple;
  }

  private List<Memory> memories(int doublings, boolean fades) {
    return Stream.concat(
            whole.stream(), ladder.every(doublings).stream().map(span -> new Memory(span, fades)))
        .toList();
  }

  /** The same word or statistic under a like memory, or another pool. */
  List<Output.Term> variants(Output.Term output) {
    Statistic kind = output.statistic();
    if (kind == Statistic.LAST) {
      return List.of();
    }
    boolean canFade = kind == null || FADING.contains(kind);
    Memory own = output.memory();
    List<Output.Term> variants = new ArrayList<>(pooled(output, output.pool() != null));
    for (Lookback span : ladder.near(own.span())) {
      boolean fades = own.equals(Memory.WHOLE) ? canFade : own.fades();
      variants.add(new Output.Term(1, output.word(), kind, new Memory(span, fades), output.pool()));
      // A window of about three half-lives is the nearest thing to a fading memory.
      if (canFade
          && output.pool() == null
          && Ladder.length(new Memory(span, true)) > Ladder.length(own) == fades) {
        variants.add(new Output.Term(1, output.word(), kind, new Memory(span, !fades), null));
      }
    }
    variants.removeIf(Proposals::seesOnePoint);
    return variants;
  }

  /** A word with one letter more, or with one changed. */
  private Output.Term grown(Output.Term parent, int depth, List<Output.Term> best) {
    List<Integer> letters = new ArrayList<>();
    Arrays.stream(parent.word().letters()).forEach(letters::add);
    if (parent.statistic() != null) {
      letters.set(
          0,
          parent.statistic() == Statistic.STD
              ? Letters.abs(letters.get(0))
              : Letters.level(letters.get(0)));
    }
    if (letters.size() >= depth || (letters.size() > 1 && random.nextBoolean())) {
      letters.remove(random.nextInt(letters.size()));
    }
    int channel = channel(random.nextBoolean() ? List.of(parent) : best);
    letters.add(random.nextInt(letters.size() + 1), letter(channel));
    Memory memory =
        parent.memory().fades() && random.nextInt(3) > 0 ? parent.memory() : any(memories(1, true));
    return word(memory, letters.stream().mapToInt(i -> i).toArray());
  }

  /** A word on one channel or two. */
  private Output.Term drawn(int depth, List<Output.Term> best) {
    int one = channel(best);
    int other = random.nextInt(3) == 0 ? one : channel(best);
    int[] letters = new int[depth];
    Arrays.setAll(letters, i -> letter(random.nextBoolean() ? one : other));
    return word(any(memories(1, true)), letters);
  }

  /** As often as not, a channel of one of these outputs. */
  private int channel(List<Output.Term> outputs) {
    if (!outputs.isEmpty() && random.nextInt(3) > 0) {
      int[] letters = any(outputs).word().letters();
      int letter = letters[random.nextInt(letters.length)];
      if (letter != Letters.DT) {
        return Letters.channel(letter);
      }
    }
    return channels[random.nextInt(channels.length)];
  }

  private int letter(int channel) {
    return switch (random.nextInt(8)) {
      case 0, 1 -> channel;
      case 2, 3 -> Letters.abs(channel);
      case 4, 5, 6 -> Letters.level(channel);
      default -> Letters.DT;
    };
  }

  /** Every word of a depth over the channels, at half-lives four times apart, or a random few. */
  private void offerPlain(List<Output.Term> fresh, int depth, int until) {
    List<Memory> memories = memories(2, true);
    double words = Math.pow(channels.length, depth);
    boolean all = words * memories.size() <= TRIES * until;
    List<Output.Term> plain = new ArrayList<>();
    for (int number = 0; number < (all ? words : (double) until / memories.size()); number++) {
      int[] letters = new int[depth];
      for (int i = 0, rest = number; i < depth; i++, rest /= channels.length) {
        letters[i] = channels[all ? rest % channels.length : random.nextInt(channels.length)];
      }
      memories.forEach(memory -> plain.add(word(memory, letters)));
    }
    offer(fresh, plain, pools && !all ? (fresh.size() + until) / 2 : until);
  }

  private List<Output.Term> pooled(Output.Term output, boolean wanted) {
    List<Output.Term> pooled = new ArrayList<>();
    pooled.add(new Output.Term(1, output.word(), output.statistic(), output.memory(), null));
    for (Pool pool : pools && wanted ? Pool.values() : new Pool[0]) {
      pooled.add(new Output.Term(1, output.word(), output.statistic(), output.memory(), pool));
    }
    return pooled;
  }

  private void offerPooled(List<Output.Term> fresh, Output.Term output) {
    pooled(output, true).forEach(each -> offer(fresh, each));
  }

  /** Takes outputs at random, until there are so many. */
  private void offer(List<Output.Term> fresh, List<Output.Term> outputs, int until) {
    Collections.shuffle(outputs, random);
    outputs.stream().takeWhile(unused -> fresh.size() < until).forEach(each -> offer(fresh, each));
  }

  private void offer(List<Output.Term> fresh, Output.Term output) {
    if (!marksItsSeries(output) && !seesOnePoint(output) && made.add(output)) {
      fresh.add(output);
    }
  }

  /** Over one point a word is 0, and a statistic is 0 or the latest value. */
  private static boolean seesOnePoint(Output.Term output) {
    return output.memory().isWindow() && output.memory().span().equals(new Lookback.Rows(1));
  }

  /**
   * Along a series, a deep word that hardly forgets keeps growing, and a model can tell the series
   * by it. Such a word is only reached as a variant of one of the best.
   */
  boolean marksItsSeries(Output.Term output) {
    return !pools
        && output.word().depth() > 1
        && (output.memory().equals(Memory.WHOLE) || (dense && ladder.outlasts(output.memory())));
  }

  private <T> T any(List<T> items) {
    return items.get(random.nextInt(items.size()));
  }

  private static Output.Term word(Memory memory, int... letters) {
    return new Output.Term(1, Word.of(letters), null, memory, null);
  }

  private static Output.Term statistic(Statistic kind, int channel, Memory memory) {
    return new Output.Term(1, Word.of(channel), kind, memory, null);
  }
}
