package io.sigcoeff.spark.internal.batch;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.internal.backend.Backend;
import io.sigcoeff.internal.batch.Computation;
import io.sigcoeff.internal.batch.Outcome;
import io.sigcoeff.internal.batch.Request;
import io.sigcoeff.internal.options.OnError;
import io.sigcoeff.internal.path.Arena;
import io.sigcoeff.spark.internal.catalyst.ScalarCall;
import io.sigcoeff.spark.internal.catalyst.Seqs;
import io.sigcoeff.spark.internal.device.SpareCores;
import io.sigcoeff.spark.internal.functions.Call;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.jspecify.annotations.Nullable;

/** One call's share of a batch. */
public final class CallBuffer {
  /** What an argument threw. It is not the call's own error, so on_error does not cover it. */
  public record BadArgument(Exception error) {}

  private final Call.Batched call;
  private final Call.Reader reader;
  private final List<Expression> arguments;
  private final Expression guard;
  private final @Nullable Object[] values;
  private final InternalRow argumentRow;

  /** For each row its request, or else its result. */
  private final List<@Nullable Object> rows = new ArrayList<>();

  private final List<Request<?>> requests = new ArrayList<>();
  private final Set<Computation<?>> plans = new HashSet<>();
  private Iterator<Outcome> outcomes = Collections.emptyIterator();

  /** Takes expressions that are bound to the input. */
  public CallBuffer(ScalarCall bound, Expression guard) {
    call = (Call.Batched) bound.call();
    reader = call.reader();
    arguments = Seqs.toJava(bound.children());
    this.guard = guard;
    values = new Object[arguments.size()];
    argumentRow = new GenericInternalRow(values);
  }

  public OnError onError() {
    return call.onError();
  }

  /** Adds a row, and returns about how many bytes it holds. */
  public long add(InternalRow input, Arena arena) {
    long before = arena.bytes();
    Object row = mayBeReached(input) ? read(input, arena) : null;
    rows.add(row);
    long bytes = arena.bytes() - before;
    if (row instanceof Request<?> request) {
      requests.add(request);
      // Where words are a column, each plan after the first is held for this batch alone.
      boolean extraPlan = plans.add(request.computation()) && plans.size() > 1;
      bytes +=
          Double.BYTES
              * (request.footprint() + (extraPlan ? request.computation().footprint() : 0));
    }
    return bytes;
  }

  private boolean mayBeReached(InternalRow input) {
    try {
      return !Boolean.FALSE.equals(guard.eval(input));
    } catch (Exception e) {
      // The query evaluates the guard again, and fails then if it must.
      return true;
    }
  }

  private @Nullable Object read(InternalRow input, Arena arena) {
    try {
      for (int i = 0; i < values.length; i++) {
        values[i] = arguments.get(i).eval(input);
      }
    } catch (Exception e) {
      return new BadArgument(e);
    }
    try {
      return reader.read(argumentRow, arena).orElse(null);
    } catch (SigCoeffException e) {
      return e;
    }
  }

  public void run(Backend backend) {
    outcomes = Request.runAll(requests, backend).iterator();
  }

  boolean isSlowForItsSize() {
    return call.isSlowForItsSize();
  }

  void run(Backend cpu, SpareCores cores) {
    outcomes = cores.runAll(requests, cpu).iterator();
  }

  /** A row's value, or its SigCoeffException or BadArgument. Rows must be asked for in order. */
  public @Nullable Object result(int index) {
    if (!(rows.get(index) instanceof Request<?> request)) {
      return rows.get(index);
    }
    Outcome outcome = outcomes.next();
    return outcome instanceof Outcome.Failure failure
        ? failure.error()
        : call.result().toSpark(request, outcome.values());
  }

  public void clear() {
    rows.clear();
    requests.clear();
    plans.clear();
    outcomes = Collections.emptyIterator();
    Arrays.fill(values, null);
  }
}
