package io.sigcoeff.spark.internal.job.input;

import static org.apache.spark.sql.functions.array_size;
import static org.apache.spark.sql.functions.arrays_zip;
import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.explode;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.udf;
import static org.apache.spark.sql.functions.when;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.spark.internal.job.text.ColumnIndex;
import io.sigcoeff.spark.internal.job.text.Places;
import io.sigcoeff.spark.internal.job.text.TextRows;
import io.sigcoeff.spark.internal.job.text.Wanted;
import io.sigcoeff.spark.internal.job.values.Cells;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Makes columns of the fields within a table's structs and lists, as JSON and Parquet have them.
 * The user's names decide what a row is. In {@code {"station": "a", "data": [{"t": 1, "m": {"x":
 * 2}}]}} the names station, t and m.x, or data.t and data.m.x, make a row of each record under
 * data.
 */
final class Nesting {
  private static final String RECORD = Names.OWN + "record";

  /**
   * A field at any depth.
   *
   * @param list the path of the innermost list of records that it is in, or nothing
   */
  private record Field(List<String> path, List<String> list, DataType type) {
    String name(int from) {
      return String.join(".", path.subList(from, path.size()));
    }

    /** The type of the record or the records that it holds. */
    @Nullable StructType inside() {
      DataType one = type instanceof ArrayType array ? array.elementType() : type;
      return one instanceof StructType struct ? struct : null;
    }
  }

  private final SourceTable table;
  private final Map<List<String>, Field> fields = new LinkedHashMap<>();

  Nesting(SourceTable table) {
    this.table = table;
    collect(table.rows().schema(), List.of(), List.of());
  }

  private void collect(StructType struct, List<String> above, List<String> list) {
    for (StructField child : struct.fields()) {
      List<String> path = Stream.concat(above.stream(), Stream.of(child.name())).toList();
      Field field = new Field(path, list, child.dataType());
      StructType inside = field.inside();
      if (!Names.isOwn(child.name())) {
        fields.put(path, field);
      }
      if (inside != null) {
        collect(inside, path, field.type() instanceof ArrayType ? path : list);
      }
    }
  }

  private Stream<Field> leaves() {
    return fields.values().stream().filter(field -> field.inside() == null);
  }

  /** The full names of the fields that hold values. */
  ColumnIndex names() {
    return new ColumnIndex(leaves().map(field -> field.name(0)).toList());
  }

  private static boolean startsWith(List<String> path, List<String> start) {
    return path.size() >= start.size() && path.subList(0, start.size()).equals(start);
  }

  /** The fields that these names find, from within a record and then from each that holds it. */
  private Map<String, Field> seenFrom(List<String> record, List<String> names, boolean labels) {
    Map<String, Field> found = new HashMap<>();
    for (int depth = record.size(); depth >= 0; depth--) {
      List<String> start = record.subList(0, depth);
      List<Field> near =
          fields.values().stream()
              .filter(
                  field -> field.path().size() > start.size() && startsWith(field.path(), start))
              .filter(field -> startsWith(record, field.list()))
              .toList();
      ColumnIndex index =
          new ColumnIndex(near.stream().map(field -> field.name(start.size())).toList());
      for (String name : names) {
        if (!found.containsKey(name) && index.has(name)) {
          found.put(name, near.get(index.find(name, Names.owner(labels), "")));
        }
      }
    }
    return found;
  }

  /** The path of the records that are the rows. It is empty if the table's own rows are. */
  List<String> records(List<String> wanted, boolean labels) {
    List<String> names = wanted.stream().distinct().toList();
    Set<String> known = new HashSet<>(seenFrom(List.of(), names, labels).keySet());
    if (known.size() == names.size()) {
      return List.of();
    }
    // Outer records come first, and stand for the inner ones that find the same fields.
    Map<Map<String, Field>, List<String>> ways = new LinkedHashMap<>();
    for (Field field : fields.values()) {
      Map<String, Field> found =
          field.inside() == null ? Map.of() : seenFrom(field.path(), names, labels);
      known.addAll(found.keySet());
      if (found.size() == names.size()) {
        ways.putIfAbsent(found, field.path());
      }
    }
    if (ways.size() == 1) {
      return ways.values().iterator().next();
    }
    if (ways.isEmpty()) {
      names.stream()
          .filter(name -> !known.contains(name))
          .forEach(name -> names().find(name, Names.owner(labels), Names.wayOut(labels)));
      throw new SigCoeffException(
          Names.owner(labels)
              + " has these columns in different records; name fields of one list in full, from"
              + " among "
              + names());
    }
    List<Map<String, Field>> two = ways.keySet().stream().limit(2).toList();
    List<String> open =
        names.stream()
            .filter(name -> !Objects.equals(two.get(0).get(name), two.get(1).get(name)))
            .toList();
    throw new SigCoeffException(
        Names.owner(labels)
            + " has "
            + Cells.show(String.join(",", open))
            + " in several places; give the full names, as in "
            + two.stream()
                .map(
                    way ->
                        open.stream()
                            .map(way::get)
                            .map(field -> field.name(0))
                            .collect(Collectors.joining(",")))
                .collect(Collectors.joining(" or ")));
  }

  /** The table with a row for each of these records, and with a column for each wanted name. */
  SourceTable flat(List<String> record, Wanted wanted, boolean labels) {
    Map<String, Field> found = seenFrom(record, wanted.names(), labels);
    Map<Field, String> named = new HashMap<>();
    wanted.names().forEach(name -> named.putIfAbsent(found.get(name), name));
    if (record.isEmpty() && named.keySet().stream().allMatch(field -> field.path().size() == 1)) {
      return table;
    }
    Map<Field, String> chosen = new LinkedHashMap<>();
    for (Field field : fields.values()) {
      boolean other =
          record.isEmpty()
              ? field.path().size() == 1
              : field.inside() == null
                  && startsWith(field.path(), record)
                  && startsWith(record, field.list());
      if (named.containsKey(field) || (other && wanted.others())) {
        chosen.put(field, named.getOrDefault(field, field.name(other ? record.size() : 0)));
      }
    }
    Dataset<Row> rows = descend(record, List.copyOf(chosen.keySet()));
    List<Column> columns = own(rows);
    int at = 0;
    for (String name : chosen.values()) {
      columns.add(col(RECORD + at++).as(name));
    }
    List<String> notes = new ArrayList<>(table.notes().get());
    if (!record.isEmpty()) {
      notes.add(
          "the rows of "
              + Names.owner(labels)
              + " are what it has under "
              + Cells.show(String.join(".", record)));
    }
    return new SourceTable(rows.select(columns.toArray(Column[]::new)), table.places(), notes);
  }

  /** A step for each key, which keeps only the chosen fields, so no list is copied to its rows. */
  private Dataset<Row> descend(List<String> record, List<Field> chosen) {
    Dataset<Row> rows = table.rows();
    boolean[] taken = new boolean[chosen.size()];
    for (int depth = 0; depth <= record.size(); depth++) {
      List<Column> columns = own(rows);
      List<String> next = record.subList(0, Math.min(depth + 1, record.size()));
      for (int i = 0; i < taken.length; i++) {
        List<String> path = chosen.get(i).path();
        if (taken[i]) {
          columns.add(col(RECORD + i));
        } else if (depth == record.size() || !startsWith(path, next)) {
          taken[i] = true;
          columns.add(within(depth, path).as(RECORD + i));
        }
      }
      Field step = depth < record.size() ? fields.get(next) : null;
      if (step != null) {
        Column value = within(depth, next);
        columns.add((step.type() instanceof ArrayType ? explode(value) : value).as(RECORD));
      }
      rows = rows.select(columns.toArray(Column[]::new));
      StructType inside = step == null ? null : step.inside();
      if (inside != null && List.of(inside.fieldNames()).contains(TextRows.PLACE)) {
        rows =
            rows.withColumn(
                TextRows.PLACE,
                coalesce(col(RECORD).getField(TextRows.PLACE), col(TextRows.PLACE)));
      }
    }
    return rows;
  }

  /** A field, in the rows that are so many keys down. */
  private static Column within(int depth, List<String> path) {
    Column value = depth == 0 ? Names.quoted(path.get(0)) : col(RECORD).getField(path.get(depth));
    for (String key : path.subList(depth + 1, path.size())) {
      value = value.getField(key);
    }
    return value;
  }

  private static List<Column> own(Dataset<Row> rows) {
    return Arrays.stream(rows.columns())
        .filter(Names::isOwn)
        .map(Names::quoted)
        .collect(Collectors.toCollection(ArrayList::new));
  }

  /** Where the time is a list of values, the lists beside it are columns: a row for each place. */
  static SourceTable zipped(SourceTable table, List<String> times, Wanted wanted) {
    List<String> names = Names.of(table.rows());
    ColumnIndex index = new ColumnIndex(names);
    if (times.isEmpty()
        || !index.has(times.get(0))
        || !(table.type(names.get(index.find(times.get(0), "the input", "")))
            instanceof ArrayType)) {
      return table;
    }
    ColumnIndex asked = new ColumnIndex(wanted.names());
    List<Column> lists = new ArrayList<>();
    List<String> named = new ArrayList<>();
    List<Column> before = own(table.rows());
    List<Column> after = own(table.rows());
    for (String name : names) {
      if (!(table.type(name) instanceof ArrayType)) {
        before.add(Names.quoted(name));
        after.add(Names.quoted(name));
      } else if (wanted.others() || asked.has(name)) {
        lists.add(Names.quoted(name).as(RECORD + lists.size()));
        after.add(col(RECORD).getField(RECORD + (lists.size() - 1)).as(name));
        if (asked.has(name)) {
          named.add(name);
        }
      }
    }
    Column zipped = arrays_zip(lists.toArray(Column[]::new));
    before.add(explode(when(areEven(named, table), zipped)).as(RECORD));
    Dataset<Row> rows =
        table.rows().select(before.toArray(Column[]::new)).select(after.toArray(Column[]::new));
    return new SourceTable(rows, null, table.places(), table.notes());
  }

  /** Refuses lists that differ in length, since nothing shows which value a shorter one lacks. */
  private static Column areEven(List<String> names, SourceTable table) {
    Places places = table.places();
    UDF2<Row, Long, Boolean> check =
        (sizes, place) -> {
          Map<Object, String> bySize = new LinkedHashMap<>();
          for (int i = 0; i < sizes.size(); i++) {
            if (!sizes.isNullAt(i)) {
              bySize.putIfAbsent(sizes.get(i), sizes.get(i) + " in " + Cells.show(names.get(i)));
            }
          }
          if (bySize.size() > 1) {
            throw new SigCoeffException(
                "the lists that are columns differ in length"
                    + places.apply(place)
                    + ": "
                    + String.join(" and ", bySize.values())
                    + "; write null where a value is missing");
          }
          return true;
        };
    Column[] sizes =
        names.stream().map(name -> array_size(Names.quoted(name))).toArray(Column[]::new);
    return udf(check, DataTypes.BooleanType).apply(struct(sizes), table.place());
  }
}
