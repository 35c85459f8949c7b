package io.sigcoeff.spark.internal.job.input;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.max;
import static org.apache.spark.sql.functions.min;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.udf;
import static org.apache.spark.sql.functions.when;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.WordSearch.Task;
import io.sigcoeff.spark.internal.job.text.Places;
import io.sigcoeff.spark.internal.job.text.TextFiles;
import io.sigcoeff.spark.internal.job.text.TextFormat;
import io.sigcoeff.spark.internal.job.values.Cells;
import io.sigcoeff.spark.internal.job.values.Evidence;
import io.sigcoeff.spark.internal.job.values.Reading;
import io.sigcoeff.spark.internal.job.values.Spelling;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;

/**
 * The column that a search predicts. It is read as the last of the ids, so it reaches the table of
 * paths whatever the format.
 */
public record Labels(Source source, RawSeries input, String name, Spelling spelling) {
  /** Marks that would be a missing number, but may well be the name of a class. */
  private static final Set<String> CLASS_NAMES = Set.of("none", "-", "--", ".");

  /** Refuses a label that varies among the rows with the same values of these ids. */
  public void checkConstant(List<String> ids) {
    // A struct counts NULL as a value, which min and max would skip.
    Column label = struct(Names.quoted(name));
    List<Row> found =
        input
            .raw()
            .groupBy(Names.quoted(ids))
            .agg(min(label).as(Names.OWN + "least"), max(label).as(Names.OWN + "most"))
            .where(col(Names.OWN + "least").notEqual(col(Names.OWN + "most")))
            .sort(Names.quoted(ids))
            .takeAsList(1);
    if (!found.isEmpty()) {
      Row series = found.get(0);
      throw new SigCoeffException(
          "the label "
              + Cells.show(name)
              + " is both "
              + show(series.getStruct(ids.size()))
              + " and "
              + show(series.getStruct(ids.size() + 1))
              + " in the series ("
              + new SeriesKey(ids, found.get(0)).describe()
              + "); to find features for a label on every row, give --save FILE");
    }
  }

  private static String show(Row label) {
    return label.isNullAt(0) ? "missing" : Cells.show(label.get(0).toString());
  }

  /** The task that the file declares, if it is of a kind that does. */
  public Optional<Task> declared(TextFormat text) throws IOException {
    if (!source.hasSeriesOnLines()) {
      return Optional.empty();
    }
    TextFiles files = new TextFiles(source.spark(), source.matches(), text.encoding(), false);
    Boolean targets =
        files.peek(
            files.files().get(0),
            (part, lines) ->
                () ->
                    lines
                        .lines()
                        .map(line -> Cells.trim(line).toLowerCase(Locale.ROOT))
                        .takeWhile(line -> line.matches("([@#%].*)?"))
                        .anyMatch(line -> line.matches("@targetlabel\\s+true.*")));
    return Optional.of(Objects.requireNonNull(targets) ? Task.REGRESS : Task.CLASSIFY);
  }

  /**
   * The label in a table of paths: a number where it is a quantity, and NULL where it is missing.
   */
  public Column values(Optional<Task> task) {
    Column label = Names.quoted(name);
    DataType type = input.raw().schema().apply(name).dataType();
    if (!(type instanceof StringType)) {
      List<Double> gaps = spelling.numericGaps();
      return type instanceof NumericType && !gaps.isEmpty()
          ? when(not(label.cast("double").isInCollection(gaps)), label)
          : label;
    }
    if (task.map(Task.REGRESS::equals).orElse(source.isText())) {
      Evidence evidence =
          Survey.of(new SourceTable(input.raw(), Places.NONE, List.of()), List.of(name), spelling)
              .evidence(name);
      if (evidence.isNumeric()) {
        return numbers(
            label, evidence.reading("the label " + Cells.show(name), List.of(), Places.NONE));
      }
    }
    return source.isText() && !source.hasSeriesOnLines()
        ? classes(label, spelling)
        : when(not(label.isInCollection(spelling.gaps())), label);
  }

  private static Column numbers(Column text, Reading reading) {
    UDF1<String, Double> parse =
        cell ->
            cell != null && reading.read(cell, Evidence.NO_SEPARATOR, 0) instanceof Number number
                ? number.doubleValue()
                : null;
    return udf(parse, DataTypes.DoubleType).apply(text);
  }

  private static Column classes(Column text, Spelling spelling) {
    UDF1<String, String> named =
        cell ->
            cell == null
                    || spelling.gaps().contains(cell)
                    || (spelling.isGap(cell)
                        && !CLASS_NAMES.contains(cell.toLowerCase(Locale.ROOT)))
                ? null
                : cell;
    return udf(named, DataTypes.StringType).apply(text);
  }
}
