package io.sigcoeff.spark.internal.job.values;

import java.io.Serializable;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said about how values are written. What is null is left to the evidence.
 *
 * @param gaps more marks of a missing value, besides the usual ones
 * @param timeFormat that of the time, and of no other column
 * @param repeatedHour for the local times that happen twice, where the file's order does not tell
 */
public record Spelling(
    @Nullable Decimal decimal,
    @Nullable DateOrder order,
    @Nullable ZoneId zone,
    List<String> gaps,
    @Nullable TimeFormat timeFormat,
    RepeatedHour.@Nullable Pass repeatedHour)
    implements Serializable {
  public static final Spelling UNSAID = new Spelling(null, null, null, List.of(), null, null);

  private static final Set<String> GAPS =
      Set.of(
          "", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "-nan", "nat", "null", "none", "\\n", "?",
          "-", "--", ".");
  private static final int LONGEST_GAP = 4;

  Spelling withoutZone() {
    return new Spelling(decimal, order, null, gaps, timeFormat, repeatedHour);
  }

  /** Whether a trimmed cell marks a missing value. */
  public boolean isGap(String cell) {
    boolean mayBeUsual =
        cell.isEmpty() || (cell.length() <= LONGEST_GAP && !Character.isDigit(cell.charAt(0)));
    return (mayBeUsual && GAPS.contains(cell.toLowerCase(Locale.ROOT))) || gaps.contains(cell);
  }

  /** The marks that are numbers, such as -9999, and so match however the number is stored. */
  public List<Double> numericGaps() {
    return gaps.stream()
        .map(Decimal.POINT::plain)
        .filter(Objects::nonNull)
        .map(Double::valueOf)
        .toList();
  }
}
