package io.sigcoeff.spark.internal.group;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.internal.batch.Outcome;
import io.sigcoeff.internal.evaluate.CoefficientEvaluator;
import io.sigcoeff.internal.path.Arena;
import io.sigcoeff.internal.path.Missing;
import io.sigcoeff.internal.path.Path;
import io.sigcoeff.internal.series.LongSeries;
import io.sigcoeff.spark.internal.functions.ChenCall;
import io.sigcoeff.spark.internal.functions.PointType;
import io.sigcoeff.spark.internal.functions.PointTypes;
import io.sigcoeff.spark.internal.rewrite.TaskPages;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * The fused calls on one series at a time. Its points are read straight into doubles. A series that
 * fits in one chunk becomes a request, as its path would. A longer one is fed to each call chunk by
 * chunk. Chunks are counted from the series' start, so no bit depends on how its rows were spread.
 */
final class SeriesCalls {
  private static final int VALUES_IN_A_CHUNK = 1 << 20;
  private static final int LEAST_POINTS = 1 << 10;

  /** How far one call has got with the series. */
  private sealed interface State {}

  /** The series is all in the chunk so far. */
  private record Held() implements State {}

  private record Fed(LongSeries feed) implements State {}

  private record Failed(SigCoeffException error) implements State {}

  private static final State HELD = new Held();

  private final PointType type;
  private final boolean doubles;
  private final List<ChenCall> calls;
  private final List<CoefficientEvaluator> evaluators;
  private final int chunkPoints;
  private final State[] states;

  private double[] values = new double[0];
  private Path chunk = new Path(values, 0, 0, 0);
  private int held;
  private long points;
  private int most;
  private boolean fed;

  /** Where the points of a long series wait for the end of a gap. */
  private @Nullable TaskPages pages;

  /** The width of the points is known from the first that is not NULL. */
  private @Nullable InternalRow first;

  private @Nullable InternalRow leadingNull;

  /** Chunks have so many points, or for 0 as many as suit their width. */
  SeriesCalls(PointTypes types, List<ChenCall> calls, int chunkPoints) {
    // A literal NULL says nothing of its channels.
    DataType point = types.settled();
    type =
        PointType.of(point.equals(DataTypes.NullType) ? DataTypes.createArrayType(point) : point)
            .orElseThrow();
    doubles = type.holdsDoubles();
    this.calls = calls;
    evaluators = calls.stream().map(ChenCall::evaluator).toList();
    this.chunkPoints = chunkPoints;
    states = new State[calls.size()];
    Arrays.fill(states, HELD);
  }

  /** Takes the next row of (time, point). */
  void add(InternalRow row) {
    if (first == null) {
      if (row.isNullAt(PointTypes.POINT)) {
        leadingNull = row;
        points++;
        return;
      }
      begin(row);
    }
    if (type instanceof PointType.Listed && isRagged(row)) {
      return;
    }
    append(row);
  }

  /** Takes some rows of a run. Doubles without NULL are copied as they lie, column by column. */
  void add(Run run, int from, int to) {
    long before = points;
    add(run.row(from));
    int width = chunk.width();
    boolean plain =
        doubles
            && first != null
            && points > before
            && width > 0
            && Missing.isComplete(chunk, held - 1)
            && run.differsOnlyInLast(width);
    for (int next = from + 1; next < to; ) {
      if (plain) {
        makeRoom();
        int count = Math.min(to - next, Math.min(most, chunk.points()) - held);
        run.copyLast(width, next, count, values, held * width);
        held += count;
        points += count;
        next += count;
      } else {
        add(run.row(next++));
      }
    }
  }

  private void begin(InternalRow row) {
    first = row;
    int width = type.width(row, PointTypes.POINT);
    most =
        chunkPoints > 0
            ? chunkPoints
            : Math.max(LEAST_POINTS, VALUES_IN_A_CHUNK / Math.max(1, width));
    chunk = new Path(values, 0, width == 0 ? most : values.length / width, width);
    long leading = points;
    for (points = 0; points < leading; ) {
      append(Objects.requireNonNull(leadingNull));
    }
  }

  private boolean isRagged(InternalRow row) {
    if (row.isNullAt(PointTypes.POINT) || type.width(row, PointTypes.POINT) == chunk.width()) {
      return false;
    }
    int at = (int) Math.min(points, Integer.MAX_VALUE - 1);
    for (int i = 0; i < states.length; i++) {
      if (!(states[i] instanceof Failed)) {
        states[i] =
            new Failed(Path.ragged(at, channels(row), channels(Objects.requireNonNull(first))));
      }
    }
    return true;
  }

  private static int channels(InternalRow row) {
    return row.getArray(PointTypes.POINT).numElements();
  }

  private void append(InternalRow row) {
    makeRoom();
    type.read(row, PointTypes.POINT, chunk, held++);
    points++;
  }

  /** For one more point at least. */
  private void makeRoom() {
    if (held == most) {
      feed();
    }
    if (held == chunk.points()) {
      int room = (int) Math.min(most, 2L * held + 16);
      Path grown = Path.allocate(room, chunk.width());
      System.arraycopy(values, 0, grown.values(), 0, held * chunk.width());
      chunk = grown;
      values = grown.values();
    }
  }

  /** Gives the points that are held to each call, unless some call cannot join stretches. */
  private void feed() {
    if (!fed && (chunk.width() == 0 || !startFeeds())) {
      most = Integer.MAX_VALUE;
      return;
    }
    fed = true;
    for (int i = 0; i < states.length; i++) {
      try {
        if (states[i] instanceof Fed call) {
          // A feed mends its points in place.
          call.feed().add(i == states.length - 1 ? held() : held().copy());
        }
      } catch (SigCoeffException e) {
        states[i] = new Failed(e);
      }
    }
    held = 0;
  }

  private boolean startFeeds() {
    TaskPages store = new TaskPages();
    pages = store;
    List<LongSeries> feeds;
    try {
      feeds = calls.stream().map(call -> call.longSeries(chunk.width(), store)).toList();
    } catch (SigCoeffException e) {
      // Words with too many subwords to join can still run on a whole path.
      return false;
    }
    Arrays.setAll(states, i -> states[i] instanceof Held ? new Fed(feeds.get(i)) : states[i]);
    return true;
  }

  private Path held() {
    return new Path(values, 0, held, chunk.width());
  }

  /** The result of each call. */
  CallResult[] finish(Arena arena) {
    if (first == null && leadingNull != null) {
      begin(leadingNull);
    }
    if (fed) {
      feed();
    }
    CallResult[] results = new CallResult[states.length];
    for (int i = 0; i < states.length; i++) {
      try {
        results[i] = result(i, arena);
      } catch (SigCoeffException e) {
        results[i] = CallResult.failed(e);
      }
    }
    return results;
  }

  private CallResult result(int index, Arena arena) {
    if (states[index] instanceof Failed call) {
      return CallResult.failed(call.error());
    }
    if (states[index] instanceof Fed call) {
      return call.feed()
          .finish()
          .<CallResult>map(outputs -> new CallResult.Done(new Outcome.Values(outputs)))
          .orElse(CallResult.NULL);
    }
    if (held == 0) {
      return CallResult.NULL;
    }
    Path path = arena.path(held, chunk.width());
    System.arraycopy(values, 0, path.values(), path.offset(), held * path.width());
    return evaluators
        .get(index)
        .request(path)
        .<CallResult>map(CallResult.Waiting::new)
        .orElse(CallResult.NULL);
  }

  void clear() {
    Arrays.fill(states, HELD);
    if (pages != null) {
      pages.close();
      pages = null;
    }
    held = 0;
    points = 0;
    fed = false;
    first = null;
    leadingNull = null;
  }
}
