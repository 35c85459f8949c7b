package io.sigcoeff.spark.internal.group;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.internal.batch.Outcome;
import io.sigcoeff.internal.batch.Request;
import io.sigcoeff.internal.options.OnError;
import io.sigcoeff.internal.path.Arena;
import io.sigcoeff.spark.internal.catalyst.RowError;
import io.sigcoeff.spark.internal.catalyst.ScalarCall;
import io.sigcoeff.spark.internal.catalyst.Seqs;
import io.sigcoeff.spark.internal.functions.ChenCall;
import io.sigcoeff.spark.internal.functions.Device;
import io.sigcoeff.spark.internal.rewrite.Columns;
import io.sigcoeff.spark.internal.rewrite.Deferred;
import io.sigcoeff.spark.internal.rewrite.Metrics;
import io.sigcoeff.spark.internal.rewrite.TaskDevice;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Queue;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BaseOrdering;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.JoinedRow;
import org.apache.spark.sql.catalyst.expressions.RowOrdering;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * Turns sorted runs into a row for each group. It reads a bounded batch of groups ahead, so that
 * their calls run together. A group that fails does so in its turn, after the rows before it.
 */
final class MergeIterator implements Iterator<InternalRow> {
  /** What {@link SigPathMergeExec} sends to each task. */
  record Task(
      Grouping grouping,
      List<Expression> results,
      Columns input,
      Columns output,
      long maxBytes,
      int chunkPoints,
      Device device,
      Metrics metrics)
      implements Serializable {}

  /**
   * @param row the group's output, with NULL for each call
   * @param results that of each call, at its place among the task's results
   */
  private record Group(UnsafeRow row, CallResult[] results) {}

  private final Task task;
  private final Iterator<InternalRow> input;
  private final TaskDevice device;
  private final List<SourceResults> sources = new ArrayList<>();
  private final int sourceColumn;
  private final int runColumn;
  private final BaseOrdering keyOrder;
  private final UnsafeProjection key;
  private final UnsafeProjection plain;
  private final UnsafeProjection output;
  private final Supplier<InternalRow> start;
  private final OtherAggregates.Step merge;
  private final UnsafeProjection otherResults;

  private final Queue<Group> groups = new ArrayDeque<>();
  private Iterator<Outcome> outcomes = Collections.emptyIterator();
  private Arena arena = new Arena();
  private @Nullable InternalRow ahead;
  private @Nullable Exception failure;

  /** Without keys, there is a group even without rows. */
  private boolean owesGroup;

  MergeIterator(Task task, Iterator<InternalRow> input) {
    this.task = task;
    this.input = input;
    Grouping grouping = task.grouping();
    for (int source = 0; source < grouping.sources().size(); source++) {
      sources.add(new SourceResults(task, source));
    }
    sourceColumn = grouping.sourceColumn();
    runColumn = grouping.runColumn();
    List<DataType> keyTypes = grouping.keys().stream().map(Attribute::dataType).toList();
    keyOrder = RowOrdering.createNaturalAscendingOrdering(Seqs.toScala(keyTypes));
    key = task.input().projection(grouping.keys());
    plain =
        UnsafeProjection.create(
            Stream.concat(keyTypes.stream(), task.results().stream().map(Expression::dataType))
                .toArray(DataType[]::new));
    output = task.output().projection(task.output().list());
    OtherAggregates others = new OtherAggregates(grouping.others());
    start = others.start();
    merge = others.merge(task.input().list().subList(0, runColumn + 1));
    otherResults = others.results();
    owesGroup = keyTypes.isEmpty();
    device = new TaskDevice(task.device(), task.metrics());
  }

  @Override
  public boolean hasNext() {
    if (groups.isEmpty()) {
      runBatch();
    }
    return !groups.isEmpty();
  }

  @Override
  public InternalRow next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    Group group = groups.remove();
    List<Attribute> keys = task.grouping().keys();
    @Nullable Object[] columns = new Object[task.output().list().size()];
    int at = 0;
    for (; at < keys.size(); at++) {
      columns[at] = group.row().get(at, keys.get(at).dataType());
    }
    for (int i = 0; i < task.results().size(); i++) {
      if (task.results().get(i) instanceof ScalarCall scalar) {
        setCall(
            ChenCall.of(scalar.call()).orElseThrow(), group.results()[i], group.row(), columns, at);
        at += 2;
      } else {
        columns[at++] = group.row().get(keys.size() + i, task.results().get(i).dataType());
      }
    }
    task.metrics().rows().add(1);
    return output.apply(new GenericInternalRow(columns));
  }

  /** Sets the two columns of a {@link Deferred}. */
  private void setCall(
      ChenCall call, CallResult result, InternalRow keys, @Nullable Object[] columns, int at) {
    if (result instanceof CallResult.Null) {
      return;
    }
    Outcome outcome = result instanceof CallResult.Done done ? done.outcome() : outcomes.next();
    if (!(outcome instanceof Outcome.Failure failed)) {
      columns[at] = call.toSpark(outcome.values());
    } else if (call.onError() == OnError.FAIL) {
      columns[at + 1] = Deferred.pack(task.grouping().inGroup(keys, failed.error()));
    } else {
      task.metrics().badRows().add(1);
    }
  }

  private void runBatch() {
    arena.reset();
    List<Request<?>> requests = new ArrayList<>();
    long bytes = 0;
    try {
      // Leave room for one more group of the average size.
      while (failure == null
          && (owesGroup || ahead != null || input.hasNext())
          && (groups.isEmpty()
              || (groups.size() < device.batchRows()
                  && bytes + bytes / groups.size() <= task.maxBytes()))) {
        Group group = readGroup();
        groups.add(group);
        bytes += group.row().getSizeInBytes();
        for (CallResult result : group.results()) {
          if (result instanceof CallResult.Waiting waiting) {
            requests.add(waiting.request());
            bytes += Double.BYTES * waiting.request().footprint();
          } else if (result instanceof CallResult.Done done
              && done.outcome() instanceof Outcome.Values outputs) {
            bytes += (long) Double.BYTES * outputs.values().length;
          }
        }
      }
    } catch (Exception e) {
      failure = e;
    }
    if (!requests.isEmpty()) {
      device.run(
          groups.size(), bytes, backend -> outcomes = Request.runAll(requests, backend).iterator());
    }
    if (groups.isEmpty()) {
      device.close();
      arena = new Arena();
      if (failure != null) {
        throw Deferred.raise(failure);
      }
    }
  }

  private Group readGroup() {
    owesGroup = false;
    InternalRow row = ahead == null ? read() : ahead;
    UnsafeRow keys = key.apply(row == null ? InternalRow.empty() : row).copy();
    InternalRow buffer = start.get();
    for (; row != null && keyOrder.compare(keys, row) == 0; row = read()) {
      if (row.isNullAt(sourceColumn)) {
        merge.apply(buffer, row);
      } else {
        sources.get(row.getInt(sourceColumn)).add(runOf(row));
      }
    }
    ahead = row;
    @Nullable Object[] values = new Object[task.results().size()];
    CallResult[] results = new CallResult[values.length];
    Arrays.fill(results, CallResult.NULL);
    try {
      sources.forEach(source -> source.finish(values, results, arena));
    } catch (SigCoeffException e) {
      throw RowError.of(task.grouping().inGroup(keys, e));
    }
    return new Group(plainRow(keys, values, otherResults.apply(buffer)), results);
  }

  private @Nullable UTF8String runOf(InternalRow row) {
    return row instanceof UnsafeRow
        ? row.getUTF8String(runColumn)
        : UTF8String.fromBytes(row.getBinary(runColumn));
  }

  private @Nullable InternalRow read() {
    return input.hasNext() ? input.next() : null;
  }

  /** Copies all but the calls into a row, whose size is known. */
  private UnsafeRow plainRow(UnsafeRow keys, @Nullable Object[] values, InternalRow others) {
    for (int i = 0; i < values.length; i++) {
      if (task.results().get(i) instanceof BoundReference result
          && result.ordinal() >= sources.size()) {
        values[i] = others.get(result.ordinal() - sources.size(), result.dataType());
      }
    }
    return plain.apply(new JoinedRow(keys, new GenericInternalRow(values))).copy();
  }
}
