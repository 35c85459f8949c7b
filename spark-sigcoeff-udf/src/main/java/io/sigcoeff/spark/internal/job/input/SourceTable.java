package io.sigcoeff.spark.internal.job.input;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.monotonically_increasing_id;
import static org.apache.spark.sql.functions.udf;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.spark.internal.job.text.FileName;
import io.sigcoeff.spark.internal.job.text.Places;
import io.sigcoeff.spark.internal.job.text.TextRows;
import io.sigcoeff.spark.internal.job.values.Cells;
import io.sigcoeff.spark.internal.job.values.Evidence;
import io.sigcoeff.spark.internal.job.values.Reading;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * The input's rows as they were read, from text files or from a source with types of its own.
 *
 * @param notes what the user should hear, which is whole once every row has been read
 */
record SourceTable(
    Dataset<Row> rows, @Nullable JavaRDD<Row> cells, Places places, Supplier<List<String>> notes) {
  SourceTable(Dataset<Row> rows, Places places, List<String> notes) {
    this(rows, null, places, () -> notes);
  }

  /** How the names of the columns that {@link #with} adds start. */
  static final String DERIVED = Names.OWN + "derived";

  /** The URI of a row's file, in a table that Spark has read from files. */
  static final String FILE = Names.OWN + "file";

  /** Where in that file the row's block starts. */
  static final String BLOCK = Names.OWN + "block";

  /** A row's number, in a table that has been {@link #numbered}. */
  static final String ROW = Names.OWN + "row";

  static SourceTable typed(Dataset<Row> rows) {
    return new SourceTable(withFiles(rows), Places.NONE, List.of());
  }

  /** Spark's exception is a checked one that its methods do not declare. */
  private static Dataset<Row> withFiles(Dataset<Row> rows) {
    try {
      Column file = rows.metadataColumn("_metadata");
      return rows.select(
          col("*"),
          file.getField("file_path").as(FILE),
          file.getField("file_block_start").as(BLOCK));
    } catch (Exception notFromFiles) {
      if (notFromFiles instanceof AnalysisException) {
        return rows;
      }
      throw notFromFiles;
    }
  }

  private boolean hasFiles() {
    return List.of(rows.columns()).contains(FILE);
  }

  /** With the column _file, unless the table has its own. */
  SourceTable withFileNames() {
    if (FileName.isAmong(Names.of(rows))) {
      return this;
    }
    if (!hasFiles()) {
      throw new SigCoeffException(
          "the input is not made of files, so it has no column _file; name the columns that tell"
              + " its series apart in --id");
    }
    return with(FileName.COLUMN, udf(new Stems(), DataTypes.StringType).apply(col(FILE)));
  }

  SourceTable with(String name, Column column) {
    return new SourceTable(rows.withColumn(name, column), cells, places, notes);
  }

  /**
   * Of a delimited table, before any column is added: these columns as doubles. That spares each
   * cell a trip to Spark's form of text and back, and Spark a function to plan for each column.
   */
  SourceTable withNumbers(Map<String, Reading> readings) {
    StructField[] fields = rows.schema().fields().clone();
    @Nullable Reading[] how = new Reading[fields.length];
    for (int i = 0; i < fields.length; i++) {
      how[i] = readings.get(fields[i].name());
      if (how[i] != null) {
        fields[i] = DataTypes.createStructField(fields[i].name(), DataTypes.DoubleType, true);
      }
    }
    int placeAt = rows.schema().fieldIndex(TextRows.PLACE);
    int separatorAt = rows.schema().fieldIndex(TextRows.SEPARATOR);
    JavaRDD<Row> read =
        Objects.requireNonNull(cells)
            .map(
                row -> {
                  long place = row.getLong(placeAt);
                  char separator = (char) row.getInt(separatorAt);
                  @Nullable Object[] values = new Object[how.length];
                  for (int i = 0; i < values.length; i++) {
                    Reading reading = how[i];
                    values[i] =
                        reading != null && row.get(i) instanceof String cell
                            ? reading.read(cell, separator, place)
                            : row.get(i);
                  }
                  return RowFactory.create(values);
                });
    return new SourceTable(
        rows.sparkSession().createDataFrame(read, new StructType(fields)), cells, places, notes);
  }

  /** Whether each pass gives the rows in one order, which within a file is that of the file. */
  boolean hasOrder() {
    return isFromText() || hasFiles();
  }

  boolean isNumbered() {
    return List.of(rows.columns()).contains(ROW);
  }

  /** With the column {@link #ROW}, which rises in that order. */
  SourceTable numbered() {
    return isNumbered() ? this : with(ROW, monotonically_increasing_id());
  }

  /** The name in a file's URI. A task's rows come a file at a time, so it remembers the last. */
  private static final class Stems implements UDF1<String, String> {
    private static final long serialVersionUID = 1L;
    private String uri = "";
    private String stem = "";

    @Override
    public String call(String file) {
      if (!file.equals(uri)) {
        uri = file;
        stem = FileName.stem(path(file));
      }
      return stem;
    }
  }

  /** The path that Spark's URI of a file stands for. */
  static String path(String uri) {
    return new Path(URI.create(uri)).toString();
  }

  Column file() {
    return hasFiles() ? col(FILE) : lit(null).cast("string");
  }

  static SourceTable of(TextRows text) {
    return new SourceTable(text.rows(), text.cells(), text.places(), text.notes());
  }

  boolean isFromText() {
    return !places.files().isEmpty();
  }

  /** Whether every column is text only because the format has nothing else. */
  boolean isDelimited() {
    return cells != null;
  }

  /** The rows, with a place and a separator whatever their source. */
  Dataset<Row> placed() {
    return isFromText()
        ? rows
        : rows.withColumns(Map.of(TextRows.PLACE, place(), TextRows.SEPARATOR, separator()));
  }

  DataType type(String column) {
    return rows.schema().apply(column).dataType();
  }

  boolean isText(String column) {
    return type(column) instanceof StringType;
  }

  /** Each row's place, its separator, and then these columns as text. */
  JavaRDD<Row> text(List<String> columns) {
    if (cells == null || columns.stream().anyMatch(name -> name.startsWith(DERIVED))) {
      List<Column> selected = new ArrayList<>(List.of(place(), separator()));
      columns.forEach(name -> selected.add(Names.quoted(name).cast("string")));
      return rows.select(selected.toArray(Column[]::new)).toJavaRDD();
    }
    int[] at =
        Stream.concat(Stream.of(TextRows.PLACE, TextRows.SEPARATOR), columns.stream())
            .mapToInt(rows.schema()::fieldIndex)
            .toArray();
    return cells.map(
        row -> {
          Object[] values = new Object[at.length];
          for (int i = 0; i < at.length; i++) {
            values[i] = row.get(at[i]);
          }
          return RowFactory.create(values);
        });
  }

  Column place() {
    return isFromText() ? col(TextRows.PLACE) : lit(0L);
  }

  Column separator() {
    return isFromText() ? col(TextRows.SEPARATOR) : lit((int) Evidence.NO_SEPARATOR);
  }

  /** The ids under the user's names for them. Those from text files stay text, but tidied. */
  List<Column> ids(List<String> names) {
    List<String> found = Names.find(rows, "--id", names);
    List<Column> ids = new ArrayList<>();
    for (int i = 0; i < found.size(); i++) {
      ids.add(tidy(found.get(i)).as(names.get(i)));
    }
    return ids;
  }

  /** A column, without the padding that it has in a text file. */
  Column tidy(String column) {
    return isFromText() && isText(column) ? tidied(Names.quoted(column)) : Names.quoted(column);
  }

  private Column tidied(Column id) {
    Places known = places;
    UDF2<String, Long, String> tidy =
        (cell, place) -> {
          String name = cell == null ? "" : Cells.name(cell);
          return name.isEmpty() ? null : Cells.decoded(name, () -> known.apply(place));
        };
    return udf(tidy, DataTypes.StringType).apply(id, place());
  }

  /** Columns that put the rows of each series in the order of its one file. */
  List<Column> fileOrder(List<String> ids) {
    List<String> files =
        isFromText() ? places.files() : hasFiles() ? List.of(rows.inputFiles()) : List.of();
    boolean apart =
        FileName.isAmong(ids)
            && files.stream().map(FileName::stem).distinct().count() == files.size();
    if (files.isEmpty() || (files.size() > 1 && !apart)) {
      throw new SigCoeffException(
          "the input is not a single file, so its rows have no order; name the columns that order"
              + " them with --time"
              + (files.isEmpty() || FileName.isAmong(ids)
                  ? ""
                  : ", or if each file is a series give --id _file"));
    }
    // A large file is read in blocks, and the rows of each block are numbered in order. A JSON
    // file may hold many rows on one line.
    return List.of(isFromText() ? place() : col(BLOCK), monotonically_increasing_id());
  }
}
