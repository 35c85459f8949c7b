package io.sigcoeff.spark.internal.job.values;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the format of a time that is written in bare numbers: 20240131, or Year, Month and Day. */
public final class DateParts {
  /** A number that fits one of these is most likely a date. */
  private static final List<String> LIKELY =
      List.of(
          "yyyyMM",
          "yyyyDDD",
          "yyyyMMdd",
          "ddMMyyyy",
          "MMddyyyy",
          "yyyyMMddHH",
          "yyyyMMddHHmm",
          "yyyyMMddHHmmss",
          "yyyyMMddHHmmssSSS");

  /** Too many counters fit these, so they are only ever suggested. */
  private static final List<String> POSSIBLE = List.of("yyMMdd", "ddMMyy", "MMddyy");

  /** The letter of a pattern, and then the names of columns that hold it. */
  private static final List<String> NAMES =
      List.of(
          "y y|yy|yyyy|yr|years?|jahr|annee|ano|anno|jaar|\u5E74",
          "M m|mm|mo|mon|mn|mth|mnth|months?|monat|mois|mes|mese|maand|\u6708",
          "d d|dd|dy|da|days?|dom|dayofmonth|tag|jour|dia|giorno|dag|\u65E5",
          "D doy|yday|jday|dayofyear|julianday",
          "H h|hh|hr|hours?|hourofday|hourending|he|stunde|heure|hora|ora|uur|\u65F6|\u6642",
          "m m|mm|mi|mn|mins?|minutes?|minuto|minuut|\u5206",
          "s s|ss|secs?|seconds?|sekunde|seconde|segundo|\u79D2",
          "T time|clock|hhmm|hhmmss|hrmn|zeit|uhrzeit");

  private static final String COARSE_TO_FINE = "y?M?[dD]?H?m?s?T?";

  private DateParts() {}

  /**
   * The letter that each of the first columns stands for by its name, with T for a time of day.
   *
   * @param known the letters that come before them, which tell a month m from a minute m
   */
  public static String letters(List<String> names, String known) {
    StringBuilder letters = new StringBuilder();
    for (String name : names) {
      String[] words =
          Normalizer.normalize(name, Normalizer.Form.NFD)
              .toLowerCase(Locale.ROOT)
              .replaceAll("\\p{M}|[(\\[].*|(?<=[\\W_])(utc|gmt|lst|local)$", "")
              .split("\\P{L}+", 0);
      String had = known + letters;
      Optional<Character> letter =
          Stream.of(String.join("", words), words.length == 0 ? "" : words[words.length - 1])
              .flatMap(word -> NAMES.stream().filter(entry -> word.matches(entry.substring(2))))
              .map(entry -> entry.charAt(0))
              .filter(one -> had.indexOf(one) < 0 && !(one == 'M' && had.contains("H")))
              .findFirst();
      if (letter.isEmpty()) {
        break;
      }
      letters.append(letter.get());
    }
    return letters.toString();
  }

  /** Whether columns with these names are parts of a date that would sort wrongly, as Day,Month. */
  public static boolean areOutOfOrder(List<String> names) {
    String letters = letters(names, "");
    return letters.contains("y") && letters.contains("M") && !letters.matches(COARSE_TO_FINE);
  }

  /**
   * The patterns that the first columns may be in, with a comma between two columns.
   *
   * @param columns some cells of each, from the same rows
   */
  public static List<String> patterns(List<String> names, List<List<String>> columns) {
    List<String> first = columns.get(0).stream().map(TimeFormat::whole).toList();
    List<String> starts = digits(first);
    if (starts.isEmpty()) {
      String pattern = extended("", names, columns);
      return pattern.contains(",") || pattern.equals("yyyy") ? List.of(pattern) : List.of();
    }
    return starts.stream().map(start -> extended(start, names, columns)).toList();
  }

  /**
   * The pattern of the columns after the first, if their names and cells show a time of day.
   *
   * @param columns some cells of each, from the same rows
   */
  public static Optional<String> clock(List<String> names, List<List<String>> columns) {
    String date = "yyyyMMdd";
    String pattern = extended(date, names, columns);
    return pattern.equals(date)
        ? Optional.empty()
        : Optional.of(pattern.substring(date.length() + 1));
  }

  /** Whether a pattern that fits may be taken without the user's word. */
  public static boolean isLikely(String pattern) {
    return !POSSIBLE.contains(pattern.split(",", 2)[0]);
  }

  /** Those that read the most cells. One bad date must not make the rest plain numbers. */
  private static List<String> digits(List<String> cells) {
    Map<String, Long> counts = new LinkedHashMap<>();
    for (String pattern : Stream.concat(LIKELY.stream(), POSSIBLE.stream()).toList()) {
      TimeFormat format = TimeFormat.of(pattern).orElseThrow();
      counts.put(pattern, cells.stream().filter(cell -> spells(cell, pattern, format)).count());
    }
    long most = Collections.max(counts.values());
    counts.values().removeIf(count -> count < most || 2 * count <= cells.size());
    return List.copyOf(counts.keySet());
  }

  /** Ten digits that start with 17 are a Unix time, so there the years start later. */
  private static boolean spells(String cell, String pattern, TimeFormat format) {
    int lost = pattern.length() - cell.length();
    Stamp stamp = lost == 0 || (lost == 1 && pattern.endsWith("yyyy")) ? format.parse(cell) : null;
    int year = stamp == null ? 0 : Integer.parseInt(stamp.parts().get(0));
    return year >= (cell.length() == 10 ? 1900 : 1600) && year < 2200;
  }

  /** The start, and then as many of the next columns as make a whole time with it. */
  private static String extended(String start, List<String> names, List<List<String>> columns) {
    List<String> pieces = new ArrayList<>(start.isEmpty() ? List.of() : List.of(start));
    String letters = letters(names.subList(pieces.size(), names.size()), start);
    String best = start;
    for (int i = 0; i < letters.length(); i++) {
      String piece =
          piece(letters.charAt(i), columns.get(pieces.size()), (start + letters).contains("M"));
      if (piece == null) {
        break;
      }
      pieces.add(piece);
      String pattern = String.join(",", pieces);
      best = TimeFormat.of(pattern).isPresent() ? pattern : best;
    }
    return best;
  }

  private static @Nullable String piece(char letter, List<String> cells, boolean hasMonth) {
    List<String> plain = cells.stream().map(TimeFormat::whole).toList();
    int longest = plain.stream().mapToInt(String::length).max().orElse(0);
    if (!plain.get(0).matches("\\d[\\d.]*")) {
      return letter == 'M' ? "[MMMM][MMM]" : null;
    }
    return switch (letter) {
      case 'y' -> longest <= 2 ? "yy" : "yyyy";
      case 'd' -> hasMonth ? "d" : "D";
      case 'H' -> longest <= 2 ? "H" : "HHmm";
      // Without its leading zeros, 930 could be 09:30 or 00:09:30.
      case 'T' ->
          longest == 6 || longest == 5
              ? "HHmmss"
              : plain.stream().allMatch(cell -> cell.length() == 4) ? "HHmm" : null;
      default -> String.valueOf(letter);
    };
  }
}
