package io.sigcoeff.spark.internal.group;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.internal.options.OnError;
import io.sigcoeff.internal.path.Arena;
import io.sigcoeff.internal.time.Arrivals;
import io.sigcoeff.spark.internal.catalyst.ScalarCall;
import io.sigcoeff.spark.internal.catalyst.TimedRows;
import io.sigcoeff.spark.internal.functions.AggregateCall;
import io.sigcoeff.spark.internal.functions.ChenCall;
import io.sigcoeff.spark.internal.functions.PointTypes;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** All that a query wants of one source, for one group at a time: its value, and calls on it. */
final class SourceResults implements RunMerge.Points {
  private final AggregateCall.OfPoints call;
  private final TimedRows order;
  private final DataType settled;
  private final RunMerge merge;

  /** The source's own place among the results, if it has one, and the places of the calls. */
  private final int place;

  private final List<Integer> callPlaces = new ArrayList<>();
  private final SeriesCalls calls;
  private List<AggregateCall.Timed> path = new ArrayList<>();
  private @Nullable SigCoeffException failure;

  SourceResults(MergeIterator.Task task, int source) {
    call = task.grouping().sources().get(source);
    order = new TimedRows(call);
    settled = call.types().settled();
    merge = new RunMerge(call, this);
    List<ChenCall> fused = new ArrayList<>();
    int own = -1;
    for (int i = 0; i < task.results().size(); i++) {
      Expression result = task.results().get(i);
      if (SigPathMergeExec.aggregateOf(result) != source) {
        continue;
      }
      if (result instanceof ScalarCall scalar) {
        fused.add(ChenCall.of(scalar.call()).orElseThrow());
        callPlaces.add(i);
      } else {
        own = i;
      }
    }
    place = own;
    calls = new SeriesCalls(call.types(), fused, task.chunkPoints());
  }

  /** Takes the next run, or null for a point without a time. Those come first. */
  void add(@Nullable UTF8String run) {
    try {
      if (run == null) {
        failure = Arrivals.untimed();
      } else if (failure == null) {
        merge.add(run);
      }
    } catch (SigCoeffException e) {
      failure = e;
    }
  }

  @Override
  public void take(Run run, int from, int to) {
    if (place < 0 && !callPlaces.isEmpty()) {
      calls.add(run, from, to);
      return;
    }
    for (int row = from; row < to; row++) {
      take(run.row(row));
    }
  }

  @Override
  public void take(InternalRow row) {
    if (place >= 0) {
      Object point = row.get(PointTypes.POINT, settled);
      path.add(new AggregateCall.Timed(order.time(row), point));
    }
    if (!callPlaces.isEmpty()) {
      calls.add(row);
    }
  }

  /**
   * Sets this source's places among the results, or throws its error.
   *
   * @param values takes its own value, as Spark holds it
   */
  void finish(@Nullable Object[] values, CallResult[] results, Arena arena) {
    try {
      if (failure != null) {
        throw failure;
      }
      merge.finish();
      if (!path.isEmpty()) {
        values[place] = call.evaluate(path);
      }
      CallResult[] ofCalls = calls.finish(arena);
      for (int i = 0; i < ofCalls.length; i++) {
        results[callPlaces.get(i)] = ofCalls[i];
      }
    } catch (SigCoeffException e) {
      if (call.onError() == OnError.FAIL) {
        throw e;
      }
    } finally {
      merge.clear();
      calls.clear();
      path = new ArrayList<>();
      failure = null;
    }
  }
}
