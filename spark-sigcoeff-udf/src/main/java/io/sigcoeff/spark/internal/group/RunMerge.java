package io.sigcoeff.spark.internal.group;

import io.sigcoeff.spark.internal.catalyst.TimedRows;
import io.sigcoeff.spark.internal.functions.AggregateCall;
import java.util.ArrayDeque;
import java.util.PriorityQueue;
import java.util.Queue;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * Merges the runs of one series into its points. Runs come in the order of their first times, so
 * every row up to the start of a new run can go out before it is opened. Only runs that overlap in
 * time are ever held together: one for a table in time order, and at worst one for each time that a
 * task emptied its buffer.
 */
final class RunMerge {
  /** Where the points of a series go, in order. */
  interface Points {
    /** Takes a row of a time and its settled point, which stays valid. */
    void take(InternalRow row);

    /** Takes some rows of a run, which are settled points as they stand. */
    void take(Run run, int from, int to);
  }

  private static final class Cursor {
    final Run run;
    int index;
    UnsafeRow row;

    Cursor(Run run) {
      this.run = run;
      row = run.row(0);
    }

    boolean advance() {
      if (++index == run.rows()) {
        return false;
      }
      row = run.row(index);
      return true;
    }
  }

  /** Where runs do not overlap, two serve in turn. */
  private static final int MOST_SPARE = 2;

  private final Queue<Run> spare = new ArrayDeque<>();
  private final Points points;
  private final TimedRows order;
  private final TimedRows.InOrder merged;
  private final PriorityQueue<Cursor> open;

  RunMerge(AggregateCall.OfPoints call, Points points) {
    this.points = points;
    TimedRows times = new TimedRows(call);
    order = times;
    merged =
        times
        .new InOrder(
            rows -> {
              if (rows.size() == 1 && !times.converts()) {
                points.take(rows.get(0));
              } else {
                AggregateCall.Timed settled = times.settle(rows);
                points.take(new GenericInternalRow(new Object[] {settled.time(), settled.point()}));
              }
            });
    open = new PriorityQueue<>((one, other) -> times.compare(one.row, other.row));
  }

  void add(UTF8String bytes) {
    Run run = spare.isEmpty() ? new Run() : spare.remove();
    run.read(bytes);
    Cursor cursor = new Cursor(run);
    takeUpTo(cursor.row);
    open.add(cursor);
  }

  void finish() {
    takeUpTo(null);
    merged.finish();
  }

  void clear() {
    open.clear();
    merged.clear();
  }

  private void takeUpTo(@Nullable UnsafeRow limit) {
    while (!open.isEmpty() && isWithin(open.element().row, limit)) {
      Cursor first = open.remove();
      // Rows go out of one run for as long as no other has an earlier one.
      UnsafeRow end =
          !open.isEmpty() && isWithin(open.element().row, limit) ? open.element().row : limit;
      skipToLast(first, end);
      boolean more;
      do {
        merged.add(first.row);
        more = first.advance();
      } while (more && isWithin(first.row, end));
      if (more) {
        open.add(first);
      } else if (spare.size() < MOST_SPARE) {
        spare.add(first.run);
      }
    }
  }

  /**
   * Gives out all but the last row of a run together, if no other run has a row before that one.
   * Only the first of them can then share its time with another row.
   */
  private void skipToLast(Cursor cursor, @Nullable UnsafeRow end) {
    int last = cursor.run.rows() - 1;
    if (last - cursor.index < 2 || !cursor.run.isDistinct() || order.converts()) {
      return;
    }
    UnsafeRow lastRow = cursor.run.row(last);
    if (isWithin(lastRow, end)) {
      merged.add(cursor.row);
      merged.finish();
      points.take(cursor.run, cursor.index + 1, last);
      cursor.index = last;
      cursor.row = lastRow;
    }
  }

  private boolean isWithin(UnsafeRow row, @Nullable UnsafeRow limit) {
    return limit == null || order.compare(row, limit) <= 0;
  }
}
