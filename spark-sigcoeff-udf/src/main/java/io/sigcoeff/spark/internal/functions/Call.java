package io.sigcoeff.spark.internal.functions;

import io.sigcoeff.internal.batch.Request;
import io.sigcoeff.internal.column.ColumnEvaluator;
import io.sigcoeff.internal.options.OnError;
import io.sigcoeff.internal.path.Arena;
import java.io.Serializable;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/**
 * A checked call, as it travels to the executors. Calls are values: Spark compares them to match
 * grouping expressions and to reuse work. Arguments and results are in Spark's in-memory form.
 */
public sealed interface Call extends Serializable permits Call.Direct, Call.Batched, AggregateCall {
  DataType resultType();

  OnError onError();

  /** The arguments that are constants held by the call, so that no row has to carry them. */
  default Set<Integer> held() {
    return Set.of();
  }

  /** A call that is worked out for each row alone. */
  non-sealed interface Direct extends Call {
    @Nullable Object evaluate(InternalRow arguments);
  }

  /** A call whose rows are cheaper together. */
  non-sealed interface Batched extends Call {
    Result result();

    /** Finds or makes the plans that the call's constants decide. */
    Reader reader();

    /** Whether a row takes so long, for its bytes, that Spark makes too few tasks. */
    default boolean isSlowForItsSize() {
      return false;
    }

    /** The call where its first argument comes from sig_path, which may be refused. */
    default Batched onGathered() {
      return this;
    }

    /** If the result is a struct, the same call with the fields' values as an array. */
    default Optional<Batched> asArray() {
      return Optional.empty();
    }

    /** Whether the one argument that varies is the first, and is a list column that a GPU reads. */
    default boolean takesColumns() {
      return false;
    }

    /** Finds or makes the plans for such columns. */
    default ColumnEvaluator columnEvaluator() {
      throw new UnsupportedOperationException("this call does not take columns");
    }

    @Override
    default DataType resultType() {
      return result().type();
    }
  }

  /** Checks one row, and copies what it needs into the arena. */
  interface Reader {
    /** The row's request, unless its result is NULL. */
    Optional<? extends Request<?>> read(InternalRow arguments, Arena arena);
  }
}
