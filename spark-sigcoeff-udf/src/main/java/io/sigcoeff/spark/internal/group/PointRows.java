package io.sigcoeff.spark.internal.group;

import io.sigcoeff.spark.internal.catalyst.Seqs;
import io.sigcoeff.spark.internal.functions.PointTypes;
import io.sigcoeff.spark.internal.rewrite.Columns;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.CreateNamedStruct;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;

/** Makes a source's row of (time, point) from an input row. The next call overwrites it. */
interface PointRows {
  UnsafeRow of(InternalRow input);

  /** A row that fails the aggregate's FILTER becomes NULLs, and is skipped. */
  static PointRows of(AggregateExpression source, Columns input) {
    List<Expression> arguments = Seqs.toJava(source.aggregateFunction().children());
    Function<List<Expression>, UnsafeProjection> project =
        values ->
            input.projection(
                values.stream()
                    .map(
                        each -> Grouping.filtered(source, each, new Literal(null, each.dataType())))
                    .toList());
    List<Expression> flat = flat(source);
    return flat.isEmpty()
        ? project.apply(arguments.subList(0, 2))::apply
        : new FromFields(project.apply(flat), flat.size() - 1);
  }

  /** The time and then the point's fields, if each is one word; otherwise nothing. */
  static List<Expression> flat(AggregateExpression source) {
    List<Expression> arguments = Seqs.toJava(source.aggregateFunction().children());
    if (arguments.get(PointTypes.POINT) instanceof CreateNamedStruct point) {
      List<Expression> flat = Seqs.toJava(point.valExprs());
      flat.add(0, arguments.get(PointTypes.TIME));
      if (flat.size() <= Long.SIZE
          && flat.stream().allMatch(value -> UnsafeRow.isFixedLength(value.dataType()))) {
        return flat;
      }
    }
    return List.of();
  }

  /**
   * The usual {@code sig_path(t, struct(x, y))}. Spark's code for struct() boxes every field, so
   * the fields are projected flat, and their words are moved to where a nested row has them:
   *
   * <pre>
   * flat:    NULL bits  t  x  y
   * nested:  t's NULL bit  t  the point's offset and size  the other NULL bits  x  y
   * </pre>
   */
  final class FromFields implements PointRows {
    static final int POINT_START = 3;

    private final UnsafeProjection flat;
    private final long[] words;
    private final UnsafeRow nested;

    FromFields(UnsafeProjection flat, int channels) {
      this.flat = flat;
      words = new long[POINT_START + 1 + channels];
      blank(words, 0, 1, channels);
      nested = PackedRows.view(words, 0, words.length, 2);
    }

    /** Writes some nested rows of zeros, from {@code out[at]} on. */
    static void blank(long[] out, int at, int rows, int channels) {
      int size = POINT_START + 1 + channels;
      long offset = (long) POINT_START * Long.BYTES;
      Arrays.fill(out, at, at + rows * size, 0);
      for (int row = 0; row < rows; row++) {
        out[at + row * size + 2] = (offset << Integer.SIZE) | ((1L + channels) * Long.BYTES);
      }
    }

    @Override
    public UnsafeRow of(InternalRow input) {
      UnsafeRow row = flat.apply(input);
      long nulls = PackedRows.word(row, 0);
      words[0] = nulls & 1;
      words[1] = PackedRows.word(row, 1);
      words[POINT_START] = nulls >>> 1;
      for (int at = POINT_START + 1; at < words.length; at++) {
        words[at] = PackedRows.word(row, at - 2);
      }
      return nested;
    }
  }
}
