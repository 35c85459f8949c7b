package io.sigcoeff.spark.internal.batch;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.internal.backend.Backend;
import io.sigcoeff.internal.backend.Host;
import io.sigcoeff.internal.path.Arena;
import io.sigcoeff.spark.internal.catalyst.ScalarCall;
import io.sigcoeff.spark.internal.device.SpareCores;
import io.sigcoeff.spark.internal.rewrite.Deferred;
import io.sigcoeff.spark.internal.rewrite.TaskDevice;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.JoinedRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.jspecify.annotations.Nullable;

/**
 * Reads a bounded batch of rows ahead, runs their calls together, and returns them in order. The
 * reading ahead does not show: each row comes with its own file, and before any later failure.
 */
final class BatchIterator implements Iterator<InternalRow> {
  private record Kept(UnsafeRow row, SourceFile file) {}

  private final BatchTask task;
  private final TaskDevice device;
  private final @Nullable SpareCores cores;
  private final Iterator<InternalRow> input;
  private final List<CallBuffer> calls = new ArrayList<>();
  private final UnsafeProjection keep;
  private final UnsafeProjection output;
  private final @Nullable Object[] results;
  private final JoinedRow joined;
  private final List<Kept> kept = new ArrayList<>();
  private Arena arena = new Arena();
  private int next;

  /** The file that the scan has reached, and the one that the thread now shows. */
  private SourceFile reached = SourceFile.current();

  private SourceFile shown = reached;
  private boolean ended;
  private @Nullable Exception failure;

  BatchIterator(BatchTask task, Iterator<InternalRow> input) {
    this.task = task;
    this.input = input;
    for (int i = 0; i < task.calls().size(); i++) {
      calls.add(
          new CallBuffer(
              (ScalarCall) task.input().bind(task.calls().get(i)),
              task.input().bind(task.guards().get(i))));
    }
    keep = task.input().projection(task.kept().list());
    output = task.output().projection(task.output().list());
    results = new Object[2 * calls.size()];
    joined = new JoinedRow().withRight(new GenericInternalRow(results));
    device = new TaskDevice(task.device(), task.metrics());
    boolean borrows =
        task.spareCores()
            && device.backend() instanceof Host
            && calls.stream().anyMatch(CallBuffer::isSlowForItsSize);
    cores = borrows ? SpareCores.ofTask() : null;
  }

  @Override
  public boolean hasNext() {
    if (next == kept.size()) {
      runBatch();
    }
    return !kept.isEmpty();
  }

  @Override
  public InternalRow next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    Kept row = kept.get(next);
    for (int i = 0; i < calls.size(); i++) {
      Object result = calls.get(i).result(next);
      results[2 * i] = null;
      results[2 * i + 1] = null;
      if (result instanceof CallBuffer.BadArgument argument) {
        results[2 * i + 1] = Deferred.pack(argument.error());
      } else if (result instanceof SigCoeffException error) {
        results[2 * i + 1] =
            task.metrics()
                .badRow(calls.get(i).onError(), () -> task.kept().inRow(row.row(), error));
      } else {
        results[2 * i] = result;
      }
    }
    show(row.file());
    next++;
    task.metrics().rows().add(1);
    return output.apply(joined.withLeft(row.row()));
  }

  /** Batches for several cores grow by doubling, so that a LIMIT wastes little. */
  private int batchRows() {
    int alone = device.batchRows();
    return cores == null
        ? alone
        : Math.min(Math.max(alone, 2 * kept.size()), cores.batchRows(alone));
  }

  private void run(Backend backend) {
    for (CallBuffer call : calls) {
      if (cores == null) {
        call.run(backend);
      } else {
        call.run(backend, cores);
      }
    }
  }

  private void runBatch() {
    int rows = batchRows();
    kept.clear();
    calls.forEach(CallBuffer::clear);
    arena.reset();
    next = 0;
    show(reached);
    long bytes = 0;
    // Leave room for one more row of the average size.
    while (kept.isEmpty()
        || (kept.size() < rows && bytes + bytes / kept.size() <= task.maxBytes())) {
      InternalRow row = read();
      if (row == null) {
        break;
      }
      UnsafeRow copy = keep.apply(row).copy();
      kept.add(new Kept(copy, reached));
      bytes += copy.getSizeInBytes();
      for (CallBuffer call : calls) {
        bytes += call.add(row, arena);
      }
    }
    if (!kept.isEmpty()) {
      device.run(kept.size(), bytes, this::run);
      return;
    }
    device.close();
    if (cores != null) {
      cores.close();
    }
    arena = new Arena();
    if (failure != null) {
      throw Deferred.raise(failure);
    }
  }

  private @Nullable InternalRow read() {
    if (ended) {
      return null;
    }
    InternalRow row = null;
    try {
      row = input.hasNext() ? input.next() : null;
    } catch (Exception e) {
      failure = e;
    }
    ended = row == null;
    reached = reached.orNext();
    shown = reached;
    return row;
  }

  @SuppressWarnings("ReferenceEquality") // Rows of one file share one object.
  private void show(SourceFile file) {
    if (file != shown) {
      file.restore();
      shown = file;
    }
  }
}
