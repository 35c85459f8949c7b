package io.sigcoeff.spark.internal.group;

import io.sigcoeff.spark.internal.catalyst.TimedRows;
import io.sigcoeff.spark.internal.rewrite.Columns;
import io.sigcoeff.spark.internal.rewrite.Metrics;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.JoinedRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.optimizer.NormalizeFloatingNumbers$;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;

/**
 * Reads rows until it holds a bounded number of bytes, gives them out as runs, and starts afresh.
 * So no number of keys or rows makes it sort by key, spill or grow.
 */
final class RunIterator implements Iterator<InternalRow> {
  /** About what a buffer's objects take, for each of its columns and once more for itself. */
  private static final int BYTES_FOR_A_COLUMN = 48;

  /** So many rows stay in the first cache while their columns are copied. */
  private static final int ROWS_AT_ONCE = 256;

  /** The log's words are counted by an int. */
  private static final long MOST_BYTES = 1L << 30;

  /** What {@link SigPathRunsExec} sends to each task. */
  record Task(Grouping grouping, Columns input, Columns output, long maxBytes, Metrics metrics)
      implements Serializable {}

  private record Source(PointRows rows, TimedRows order) {}

  /** One group's state of the other aggregates. */
  private static final class Buffer {
    final InternalRow values;
    int widestRow;

    Buffer(InternalRow values) {
      this.values = values;
    }
  }

  private final Task task;
  private Iterator<InternalRow> input;

  /** Where the input is a scan's batches, and the way to read those. */
  private Iterator<ColumnarBatch> batches = Collections.emptyIterator();

  private @Nullable PointColumns columns;

  /** The batch that is being read by columns, and its next row. */
  private @Nullable ColumnarBatch batch;

  private int batchRow;
  private final int[] groupOfRow = new int[ROWS_AT_ONCE];

  private final Source[] sources;
  private final UnsafeProjection key;
  private final UnsafeProjection output;
  private final Supplier<InternalRow> start;
  private final OtherAggregates.Step update;
  private final InternalRow noBuffer;
  private final long buffersOfAnySize;
  private KeyNumbers groups;
  private RowLog log = new RowLog();
  private final List<Buffer> buffers = new ArrayList<>();
  private long bufferBytes;

  /** The series that had a point without a time. A series is one source in one group. */
  private final BitSet untimed = new BitSet();

  /** The place that the output has reached: a group, a source of it, and a run of that. */
  private int group;

  private int source = -1;
  private Iterator<RowLog.PackedRun> runs = Collections.emptyIterator();
  private boolean named;
  private boolean started;
  private @Nullable InternalRow next;

  RunIterator(Task task, Iterator<ColumnarBatch> batches, PointColumns columns) {
    this(task, Collections.emptyIterator());
    this.batches = batches;
    this.columns = columns;
  }

  RunIterator(Task task, Iterator<InternalRow> input) {
    this.task = task;
    this.input = input;
    Grouping grouping = task.grouping();
    groups = new KeyNumbers(grouping.keys().size());
    sources = new Source[grouping.sources().size()];
    Arrays.setAll(sources, i -> source(grouping.aggregates().get(i), task.input()));
    // As in Spark's own aggregates, -0.0 is the key 0.0 and every NaN is one key.
    key =
        task.input()
            .projection(
                grouping.keys().stream()
                    .map(column -> NormalizeFloatingNumbers$.MODULE$.normalize(column))
                    .toList());
    DataType[] types =
        task.output().list().stream().map(Attribute::dataType).toArray(DataType[]::new);
    // Run says why.
    types[grouping.runColumn()] = DataTypes.StringType;
    output = UnsafeProjection.create(types);
    OtherAggregates others = new OtherAggregates(grouping.others());
    start = others.start();
    update = others.update(task.input());
    noBuffer = new GenericInternalRow(others.columns().size());
    buffersOfAnySize =
        others.columns().stream().filter(c -> !UnsafeRow.isFixedLength(c.dataType())).count();
  }

  private static Source source(AggregateExpression aggregate, Columns input) {
    return new Source(
        PointRows.of(aggregate, input), new TimedRows(Grouping.callOf(aggregate).orElseThrow()));
  }

  @Override
  public boolean hasNext() {
    while (next == null && (group < groups.count() || fill())) {
      next = advance();
    }
    return next != null;
  }

  @Override
  public InternalRow next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    InternalRow row = Objects.requireNonNull(next);
    next = null;
    task.metrics().rows().add(1);
    return row;
  }

  /** Reads the next rows, unless there are none. */
  private boolean fill() {
    groups.clear();
    log.clear();
    buffers.clear();
    untimed.clear();
    bufferBytes = 0;
    group = 0;
    if (!started && task.grouping().keys().isEmpty()) {
      // Without keys there is a group even without rows, and adaptive execution must see it.
      groupOf(noBuffer);
    }
    started = true;
    long most = Math.min(task.maxBytes(), MOST_BYTES);
    for (boolean more = true; more && (groups.count() == 0 || bytes() < most); ) {
      more = read(most);
    }
    if (groups.count() == 0) {
      // The task may go on long after this partition.
      log = new RowLog();
      groups = new KeyNumbers(0);
      return false;
    }
    SQLMetric peak = task.metrics().peakBytes();
    peak.set(Math.max(bytes(), peak.value()));
    log.index(groups.count() * sources.length);
    return true;
  }

  private long bytes() {
    return log.bytes() + groups.bytes() + bufferBytes;
  }

  /** Takes a step through the input, unless that has ended. */
  private boolean read(long most) {
    if (batch != null && columns != null) {
      add(batch, columns, most);
    } else if (input.hasNext()) {
      add(input.next());
    } else if (columns != null && batches.hasNext()) {
      ColumnarBatch fresh = batches.next();
      boolean byColumns = fresh.numRows() > 0 && columns.areTimed(fresh);
      batch = byColumns ? fresh : null;
      batchRow = 0;
      input = byColumns ? Collections.emptyIterator() : fresh.rowIterator();
    } else {
      return false;
    }
    return true;
  }

  /** Adds a batch's next row, and those after it for which there is room. */
  private void add(ColumnarBatch rows, PointColumns points, long most) {
    int left = Math.min(ROWS_AT_ONCE, rows.numRows() - batchRow);
    long each = RowLog.bytesFor(points.words());
    long room = most - log.bytes();
    int count = 0;
    do {
      groupOfRow[count] = groupOf(rows.getRow(batchRow + count));
    } while (++count < left && groups.bytes() + count * each < room);
    log.addAll(groupOfRow, count, points, rows, batchRow);
    batchRow += count;
    batch = batchRow < rows.numRows() ? rows : null;
  }

  private void add(InternalRow row) {
    int own = groupOf(row);
    for (int i = 0; i < sources.length; i++) {
      UnsafeRow point = sources[i].rows().of(row);
      if (sources[i].order().hasTime(point)) {
        log.add(own * sources.length + i, point);
      } else if (!sources[i].order().skips(point)) {
        untimed.set(own * sources.length + i);
      }
    }
    if (!buffers.isEmpty()) {
      update(buffers.get(own), row);
    }
  }

  private int groupOf(InternalRow row) {
    int number = groups.numberOf(key.apply(row));
    if (number == buffers.size() && noBuffer.numFields() > 0) {
      buffers.add(new Buffer(start.get()));
      bufferBytes += BYTES_FOR_A_COLUMN * (noBuffer.numFields() + 1L);
    }
    return number;
  }

  private void update(Buffer buffer, InternalRow row) {
    update.apply(buffer.values, row);
    // A buffer such as that of max(text) holds about as much as the widest row.
    if (buffersOfAnySize > 0 && row instanceof UnsafeRow sized) {
      int widest = Math.max(buffer.widestRow, sized.getSizeInBytes());
      bufferBytes += buffersOfAnySize * (widest - buffer.widestRow);
      buffer.widestRow = widest;
    }
  }

  /** Takes one step through the groups, which may give a row. */
  private @Nullable InternalRow advance() {
    if (runs.hasNext()) {
      return ofSource(runs.next());
    } else if (++source == sources.length) {
      return endGroup();
    } else if (untimed.get(group * sources.length + source)) {
      return ofSource(null);
    }
    runs = log.runs(group * sources.length + source, sources[source].order());
    return null;
  }

  private @Nullable InternalRow endGroup() {
    InternalRow buffer = buffers.isEmpty() ? noBuffer : buffers.get(group).values;
    InternalRow last = named && buffers.isEmpty() ? null : row(middle(), buffer);
    group++;
    source = -1;
    named = false;
    return last;
  }

  private InternalRow ofSource(RowLog.@Nullable PackedRun run) {
    @Nullable Object[] middle = middle();
    middle[0] = source;
    if (run != null) {
      middle[1 + source] = sources[source].order().time(run.first());
      middle[1 + sources.length] = run.bytes();
    }
    named = true;
    return row(middle, noBuffer);
  }

  /** The columns between the keys and the buffers. */
  private @Nullable Object[] middle() {
    return new Object[sources.length + 2];
  }

  private InternalRow row(@Nullable Object[] middle, InternalRow buffer) {
    return output.apply(
        new JoinedRow(groups.key(group), new JoinedRow(new GenericInternalRow(middle), buffer)));
  }
}
