package io.sigcoeff.internal.select;

import io.sigcoeff.internal.time.Lookback;
import io.sigcoeff.internal.words.Memory;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The spans that memories may have: 1, 2, 3, 4, 6, 8, 12, 16 ... steps of the clock, up to what the
 * series can hold. A clock that is irregular gets the same in rows too, since a label may follow
 * either time or events.
 */
final class Ladder {
  /** A half-life may be this share of the history that an excerpt has. */
  private static final int HALF_LIVES_IN_HISTORY = 8;

  /** A window of so many half-lives is the nearest thing to a fading memory. */
  private static final int HALF_LIVES_IN_WINDOW = 3;

  private static final List<Map.Entry<String, BigDecimal>> UNITS =
      List.of(
          Map.entry("d", new BigDecimal(86_400)),
          Map.entry("h", new BigDecimal(3_600)),
          Map.entry("m", new BigDecimal(60)),
          Map.entry("s", BigDecimal.ONE),
          Map.entry("ms", new BigDecimal("1e-3")),
          Map.entry("us", new BigDecimal("1e-6")),
          Map.entry("ns", new BigDecimal("1e-9")));

  /** The spans by the clock, or in rows, or both; each in rising order. */
  private final List<List<Lookback>> rungs = new ArrayList<>();

  /** The half-lives that reach further back than the longest span. */
  private final Set<Lookback> outlasting = new HashSet<>();

  /** Takes the longest span that is wanted, in steps. */
  Ladder(Subject.Times clock, Inventory inventory, double longest) {
    double step = inventory.step();
    double[] steps = inventory.someSteps();
    boolean regular =
        Arrays.stream(steps).filter(other -> Math.abs(other - step) <= 0.01 * step).count()
            >= 0.9 * steps.length;
    boolean onCalendar = clock == Subject.Times.CALENDAR;
    if (clock != Subject.Times.NONE && step > 1e-9 && step < 1e15) {
      BigDecimal unit = rounded(step, regular ? 5 : 1, onCalendar);
      double held = inventory.history(false) / HALF_LIVES_IN_HISTORY;
      double most = Math.min(longest * Arrays.stream(steps).average().orElse(step), held);
      if (most >= 2 * step) {
        rungs.add(
            counts(most / unit.doubleValue())
                .mapToObj(count -> unit.multiply(BigDecimal.valueOf(count)))
                .map(span -> text(regular || !onCalendar ? span : wholeUnits(span), onCalendar))
                .map(text -> Lookback.of(null, text))
                .toList());
      }
    }
    if (rungs.isEmpty() || !regular) {
      double most = Math.min(longest, inventory.history(true) / HALF_LIVES_IN_HISTORY);
      rungs.add(counts(most).<Lookback>mapToObj(Lookback.Rows::new).toList());
    }
    long lasting = counts(longest / HALF_LIVES_IN_WINDOW).count();
    rungs.forEach(spans -> spans.stream().skip(lasting).forEach(outlasting::add));
  }

  private static IntStream counts(double most) {
    return IntStream.iterate(
        1,
        count -> count <= Math.max(2, Math.min(most, 1 << 24)),
        count -> count + Math.max(1, Integer.highestOneBit(count) / 2));
  }

  /** To so many digits, of the largest unit that it fills. */
  static BigDecimal rounded(double length, int digits, boolean onCalendar) {
    BigDecimal exact = BigDecimal.valueOf(length);
    BigDecimal unit =
        UNITS.stream()
            .map(Map.Entry::getValue)
            .filter(size -> onCalendar && digits == 1 && size.compareTo(exact) <= 0)
            .findFirst()
            .orElse(BigDecimal.ONE);
    return exact.divide(unit, new MathContext(digits)).multiply(unit);
  }

  /** Where steps vary, 6h serves as well as 384m, and reads better. */
  private static BigDecimal wholeUnits(BigDecimal seconds) {
    return UNITS.stream()
        .map(Map.Entry::getValue)
        .filter(unit -> unit.add(unit).compareTo(seconds) <= 0)
        .findFirst()
        .map(unit -> seconds.divide(unit, 0, RoundingMode.HALF_UP).multiply(unit))
        .orElse(seconds);
  }

  /** A length as a span, such as 90m. */
  static String text(BigDecimal length, boolean onCalendar) {
    for (Map.Entry<String, BigDecimal> unit : UNITS) {
      if (onCalendar && length.remainder(unit.getValue()).signum() == 0) {
        return length.divideToIntegralValue(unit.getValue()).toBigInteger() + unit.getKey();
      }
    }
    return length.stripTrailingZeros().toPlainString() + (onCalendar ? "s" : "");
  }

  /** A memory's span, in its own units. */
  static double length(Memory memory) {
    if (memory.span() instanceof Lookback.Period period) {
      return period.length().doubleValue();
    }
    return memory.span() instanceof Lookback.Rows rows ? rows.count() : Double.POSITIVE_INFINITY;
  }

  /** Whether a memory fades so slowly that it holds more than the longest window. */
  boolean outlasts(Memory memory) {
    return memory.fades() && outlasting.contains(memory.span());
  }

  /** Spans of 1 step and of every so many doublings after it. */
  List<Lookback> every(int doublings) {
    return rungs.stream()
        .flatMap(
            spans ->
                IntStream.range(0, spans.size())
                    .filter(rung -> rung == 0 || (rung + 1) % (2 * doublings) == 0)
                    .mapToObj(spans::get))
        .toList();
  }

  /** The spans within a doubling of another, and the same number of steps by the other clock. */
  List<Lookback> near(Lookback span) {
    List<Lookback> near = new ArrayList<>();
    int rung = rungs.stream().mapToInt(spans -> spans.indexOf(span)).max().orElseThrow();
    for (List<Lookback> spans : rungs) {
      int own = rung < 0 ? spans.size() : Math.min(rung, spans.size());
      near.addAll(spans.subList(Math.max(0, own - 2), Math.min(spans.size(), own + 3)));
    }
    return near;
  }
}
