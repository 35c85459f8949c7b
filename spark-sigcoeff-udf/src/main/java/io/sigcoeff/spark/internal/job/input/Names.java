package io.sigcoeff.spark.internal.job.input;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.when;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.spark.internal.job.text.ColumnIndex;
import io.sigcoeff.spark.internal.job.text.TextRows;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Finds a table's columns by name. A name is always text, and never SQL. */
public final class Names {
  /** How the names of the job's own columns start. */
  static final String OWN = "_sig_";

  private static final List<String> OWN_COLUMNS =
      List.of(
          TextRows.PLACE,
          TextRows.SEPARATOR,
          SourceTable.FILE,
          SourceTable.BLOCK,
          SourceTable.ROW,
          SeriesFile.LINE);

  private Names() {}

  public static Column quoted(String name) {
    return col("`" + name.replace("`", "``") + "`");
  }

  public static Column[] quoted(List<String> names) {
    return names.stream().map(Names::quoted).toArray(Column[]::new);
  }

  /** A struct that may have no fields. Spark 3.5 selects such a column only if it is nullable. */
  static Column together(Column... fields) {
    return when(lit(true), struct(fields));
  }

  /** The table's columns, without the job's own. */
  static List<String> of(Dataset<Row> table) {
    return List.of(table.columns()).stream().filter(name -> !isOwn(name)).toList();
  }

  static boolean isOwn(String name) {
    return OWN_COLUMNS.contains(name) || name.startsWith(SourceTable.DERIVED);
  }

  static String owner(boolean labels) {
    return labels ? "--at" : "the input";
  }

  /** What to do about a name that finds no column. */
  static String wayOut(boolean labels) {
    return labels
        ? "name the ids and times of --at with --at-id and --at-time"
        : "name one of those";
  }

  /** The table's own spelling of each name. */
  static List<String> find(Dataset<Row> table, String flag, List<String> names) {
    List<String> columns = of(table);
    ColumnIndex index = new ColumnIndex(columns);
    boolean labels = flag.startsWith("--at");
    List<String> found =
        names.stream()
            .map(name -> columns.get(index.find(name, owner(labels), wayOut(labels))))
            .toList();
    if (found.stream().distinct().count() < found.size()) {
      throw new SigCoeffException(flag + " names a column twice; name each once");
    }
    return found;
  }
}
