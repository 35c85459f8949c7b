package io.sigcoeff.spark.internal.job.text;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.spark.internal.job.values.Cells;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds a table's columns by the names that a user gives them. */
public final class ColumnIndex {
  private static final int SHOWN = 50;
  private static final Pattern NOT_LETTERS = Pattern.compile("^#(?=.)|[\\h\\s_-]");

  private final List<String> names;
  private final List<Index> indexes;

  /** The places of the columns, by one form of their names. */
  private record Index(UnaryOperator<String> form, Map<String, List<Integer>> places) {}

  public ColumnIndex(List<String> names) {
    this.names = names;
    indexes = List.of(index(Cells::name), index(ColumnIndex::fold), index(ColumnIndex::letters));
  }

  private Index index(UnaryOperator<String> form) {
    return new Index(
        form,
        IntStream.range(0, names.size())
            .boxed()
            .collect(Collectors.groupingBy(i -> form.apply(names.get(i)))));
  }

  /** A name without its padding and letter case. */
  public static String fold(String name) {
    return Cells.name(name).toLowerCase(Locale.ROOT);
  }

  /** So that temp_max finds "Temp Max", and YY finds "#YY". */
  private static String letters(String name) {
    return NOT_LETTERS.matcher(fold(name)).replaceAll("");
  }

  /** The columns whose names come closest to this one. */
  List<Integer> matches(String name) {
    return indexes.stream()
        .map(index -> index.places().getOrDefault(index.form().apply(name), List.of()))
        .filter(places -> !places.isEmpty())
        .findFirst()
        .orElse(List.of());
  }

  public boolean has(String name) {
    return !matches(name).isEmpty();
  }

  /**
   * The place of the one column of this name.
   *
   * @param owner what a message calls the table
   * @param wayOut what it advises if there is no such column
   */
  public int find(String name, String owner, String wayOut) {
    List<Integer> matches = matches(name);
    if (matches.size() == 1) {
      return matches.get(0);
    }
    if (matches.isEmpty()) {
      // The column may be one whose name did not decode.
      if (name.chars().anyMatch(c -> c > '~')) {
        names.forEach(own -> Cells.decoded(own, () -> " in the header of " + owner));
      }
    }
    throw new SigCoeffException(
        owner
            + (matches.isEmpty() ? " has no column " : " has several columns called ")
            + Cells.show(name)
            + "; its columns are "
            + this
            + "; "
            + (matches.isEmpty() ? wayOut : "rename all but one of them"));
  }

  @Override
  public String toString() {
    return names.stream().limit(SHOWN).map(Cells::show).collect(Collectors.joining(", "))
        + (names.size() > SHOWN ? ", ..." : "");
  }
}
