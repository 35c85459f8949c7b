package io.sigcoeff.spark.internal.job.input;

import io.sigcoeff.spark.internal.job.values.Evidence;
import io.sigcoeff.spark.internal.job.values.Spelling;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.spark.sql.Row;

/**
 * A pass over every cell of some columns of text. A sample would do for most files, but the one day
 * past the 12th, or the one number that shows its decimal mark, may be anywhere.
 */
final class Survey implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Map<String, Evidence> columns = new LinkedHashMap<>();

  private Survey() {}

  static Survey of(SourceTable table, List<String> names, Spelling spelling) {
    return of(table, names, List.of(), spelling);
  }

  /** Of some columns that are read as channels are, and some whose numbers keep every digit. */
  static Survey of(SourceTable table, List<String> names, List<String> exact, Spelling spelling) {
    Survey blank = new Survey();
    names.forEach(name -> blank.columns.put(name, new Evidence(spelling)));
    exact.forEach(name -> blank.columns.put(name, new Evidence(spelling, true)));
    return blank.columns.isEmpty() ? blank : blank.over(table);
  }

  /** Takes one more column, in a pass of its own. */
  void add(SourceTable table, String name, Evidence blank) {
    Survey one = new Survey();
    one.columns.put(name, blank);
    columns.putAll(one.over(table).columns);
  }

  private Survey over(SourceTable table) {
    return table
        .text(List.copyOf(columns.keySet()))
        .treeAggregate(this, Survey::count, Survey::merge);
  }

  private Survey count(Row row) {
    long place = row.getLong(0);
    char separator = (char) row.getInt(1);
    int at = 2;
    for (Evidence evidence : columns.values()) {
      if (row.get(at++) instanceof String cell) {
        evidence.add(cell, separator, place);
      }
    }
    return this;
  }

  private Survey merge(Survey other) {
    other.columns.forEach((name, evidence) -> columns.merge(name, evidence, Evidence::merge));
    return this;
  }

  Evidence evidence(String column) {
    return Objects.requireNonNull(columns.get(column));
  }
}
