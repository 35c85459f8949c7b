package io.sigcoeff.spark.internal.job.values;

import java.io.Serializable;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one series around a night when the clocks go back. The local times of one hour then
 * happen twice, and a file that is in time order shows which is which: its times step back once.
 */
public final class RepeatedHour implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Rows this close to the change show whether the file runs forwards or backwards. */
  private static final Duration NEAR = Duration.ofDays(3);

  /** One of the two times that the clocks pass through the hour. */
  public enum Pass {
    FIRST,
    SECOND
  }

  /** The times within the hour, by their places. */
  private final TreeMap<Long, LocalDateTime> within = new TreeMap<>();

  /** The places of the rows on either side of it. */
  private final Span before = new Span();

  private final Span after = new Span();

  private static final class Span implements Serializable {
    private static final long serialVersionUID = 1L;
    long least = Long.MAX_VALUE;
    long most = Long.MIN_VALUE;

    void add(long low, long high) {
      least = Math.min(least, low);
      most = Math.max(most, high);
    }
  }

  /** The change that sets the clocks back near this time, if there is one. */
  public static @Nullable ZoneOffsetTransition near(LocalDateTime time, ZoneId zone) {
    Instant roughly = time.toInstant(ZoneOffset.UTC);
    ZoneOffsetTransition next = zone.getRules().nextTransition(roughly.minus(NEAR));
    return next != null && next.isOverlap() && next.getInstant().isBefore(roughly.plus(NEAR))
        ? next
        : null;
  }

  public RepeatedHour add(LocalDateTime time, long place, ZoneOffsetTransition change) {
    if (time.isBefore(change.getDateTimeAfter())) {
      before.add(place, place);
    } else if (time.isBefore(change.getDateTimeBefore())) {
      within.put(place, time);
    } else {
      after.add(place, place);
    }
    return this;
  }

  public RepeatedHour merge(RepeatedHour other) {
    within.putAll(other.within);
    before.add(other.before.least, other.before.most);
    after.add(other.after.least, other.after.most);
    return this;
  }

  /**
   * The pass of each row within the hour, by its place; or nothing, if the order leaves a doubt.
   */
  public Map<Long, Pass> settle() {
    if (within.size() < 2) {
      return Map.of();
    }
    List<List<Long>> orders = new ArrayList<>();
    if (before.most < within.firstKey() && within.lastKey() < after.least) {
      orders.add(List.copyOf(within.keySet()));
    }
    if (after.most < within.firstKey() && within.lastKey() < before.least) {
      orders.add(List.copyOf(within.descendingKeySet()));
    }
    orders.removeIf(order -> stepsBack(order).length > 1);
    int[] steps = orders.size() == 1 ? stepsBack(orders.get(0)) : new int[0];
    Map<Long, Pass> passes = new HashMap<>();
    for (int i = 0; steps.length == 1 && i < within.size(); i++) {
      passes.put(orders.get(0).get(i), i < steps[0] ? Pass.FIRST : Pass.SECOND);
    }
    return passes;
  }

  /** In hourly data the step back shows as one time twice. Among more rows, that is a tie. */
  private int[] stepsBack(List<Long> order) {
    List<LocalDateTime> times = order.stream().map(within::get).toList();
    return IntStream.range(1, times.size())
        .filter(i -> times.get(i).compareTo(times.get(i - 1)) < (times.size() == 2 ? 1 : 0))
        .toArray();
  }
}
