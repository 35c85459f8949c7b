package io.sigcoeff.spark.internal.group;

import io.sigcoeff.spark.internal.rewrite.Columns;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.apache.spark.unsafe.Platform;

/**
 * Makes the rows of {@link PointRows.FromFields} from a scan's batches, a column at a time. Besides
 * being faster, a few short loops are compiled far sooner in a new JVM than the code for a row.
 *
 * @param columns the time, and then the point's fields
 */
record PointColumns(List<Column> columns) implements Serializable {
  private enum Form {
    DOUBLE,
    FLOAT,
    LONG,
    INTEGER
  }

  private record Column(int ordinal, Form form) implements Serializable {}

  /** Present for one source alone, whose time and fields are plain columns of the input. */
  static Optional<PointColumns> of(Grouping grouping, Columns input) {
    AggregateExpression source = grouping.aggregates().get(0);
    List<Expression> flat = PointRows.flat(source);
    List<Column> columns = new ArrayList<>();
    for (Expression value : flat) {
      Form form =
          switch (value.dataType().typeName()) {
            case "double" -> Form.DOUBLE;
            case "float" -> Form.FLOAT;
            case "long", "timestamp", "timestamp_ntz" -> Form.LONG;
            case "integer", "date" -> Form.INTEGER;
            default -> null;
          };
      if (form != null && input.bind(value) instanceof BoundReference column) {
        columns.add(new Column(column.ordinal(), form));
      }
    }
    boolean alone = grouping.aggregates().size() == 1 && source.filter().isEmpty();
    return alone && !flat.isEmpty() && columns.size() == flat.size()
        ? Optional.of(new PointColumns(columns))
        : Optional.empty();
  }

  /** The words in a row. */
  int words() {
    return PointRows.FromFields.POINT_START + columns.size();
  }

  /** Whether no time is NULL or NaN. */
  boolean areTimed(ColumnarBatch batch) {
    ColumnVector times = batch.column(columns.get(0).ordinal());
    Form form = columns.get(0).form();
    for (int row = 0; row < batch.numRows(); row++) {
      if (times.isNullAt(row)
          || (form == Form.DOUBLE && Double.isNaN(times.getDouble(row)))
          || (form == Form.FLOAT && Float.isNaN(times.getFloat(row)))) {
        return false;
      }
    }
    return true;
  }

  /** Writes some rows that have times, one after another from {@code out[at]} on. */
  void copy(ColumnarBatch batch, int from, int to, long[] out, int at) {
    PointRows.FromFields.blank(out, at, to - from, columns.size() - 1);
    for (int i = 0; i < columns.size(); i++) {
      copy(batch.column(columns.get(i).ordinal()), i, from, to, out, at);
    }
  }

  private void copy(ColumnVector values, int column, int from, int to, long[] out, int at) {
    Form form = columns.get(column).form();
    int nulls = PointRows.FromFields.POINT_START;
    int word = column == 0 ? 1 : nulls + column;
    for (int row = from, start = at, words = words(); row < to; row++, start += words) {
      long place = Platform.LONG_ARRAY_OFFSET + (long) (start + word) * Long.BYTES;
      if (values.isNullAt(row)) {
        out[start + nulls] |= 1L << (column - 1);
      } else if (form == Form.DOUBLE) {
        out[start + word] = Double.doubleToRawLongBits(values.getDouble(row));
      } else if (form == Form.LONG) {
        out[start + word] = values.getLong(row);
      } else if (form == Form.FLOAT) {
        Platform.putFloat(out, place, values.getFloat(row));
      } else {
        Platform.putInt(out, place, values.getInt(row));
      }
    }
  }
}
