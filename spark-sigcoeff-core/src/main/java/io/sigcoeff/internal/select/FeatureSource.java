package io.sigcoeff.internal.select;

import io.sigcoeff.internal.IntList;
import io.sigcoeff.internal.backend.Backend;
import io.sigcoeff.internal.batch.Outcome;
import io.sigcoeff.internal.batch.Request;
import io.sigcoeff.internal.evaluate.CoefficientEvaluator;
import io.sigcoeff.internal.memory.Workspace;
import io.sigcoeff.internal.options.OnError;
import io.sigcoeff.internal.options.OptionMap;
import io.sigcoeff.internal.options.PathOptions;
import io.sigcoeff.internal.options.Ties;
import io.sigcoeff.internal.path.Channels;
import io.sigcoeff.internal.path.Missing;
import io.sigcoeff.internal.path.Pages;
import io.sigcoeff.internal.path.Parts;
import io.sigcoeff.internal.path.Path;
import io.sigcoeff.internal.rolling.FeatureSpec;
import io.sigcoeff.internal.rolling.RollingPlan;
import io.sigcoeff.internal.rolling.TimedSeries;
import io.sigcoeff.internal.time.Lookback;
import io.sigcoeff.internal.time.Moment;
import io.sigcoeff.internal.words.Memory;
import io.sigcoeff.internal.words.Output;
import io.sigcoeff.internal.words.WordText;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Some outputs, ready to be computed at labelled rows by the code that computes them for rolling.
 * Those with one memory form a group, which reads no more history than that memory holds. Threads
 * may share an instance, and it travels by any serializer.
 */
final class FeatureSource implements Serializable {
  private static final long serialVersionUID = 1L;

  /** What is older than so many half-lives changes a value by less than 1e-6 of its size. */
  private static final int HALF_LIVES = 20;

  private static final String CLOCK = "_sig_clock";

  /** Rows that are computed together, and each one's outputs, which are NaN where NULL. */
  record Tile(List<Excerpt> excerpts, IntList rows, List<double[]> values) {
    Tile() {
      this(new ArrayList<>(), new IntList(), new ArrayList<>());
    }

    int size() {
      return excerpts.size();
    }
  }

  private final String[] channels;
  private final HashMap<String, String> options;
  private final boolean onCalendar;
  private final boolean asPaths;
  private final int size;

  // For each group: its words, their places among the outputs, and how far back it reads.
  private final String[] words;
  private final int[][] places;
  private final double[] reaches;
  private final boolean[] inRows;

  private transient @Nullable List<RollingPlan> plans;
  private transient @Nullable List<CoefficientEvaluator> evaluators;

  FeatureSource(Subject subject, Map<String, String> options, List<Output.Term> outputs) {
    channels = subject.channels().toArray(String[]::new);
    this.options = new HashMap<>(options);
    // The cutter has dealt with these.
    this.options.keySet().removeAll(List.of(OnError.KEY, Ties.KEY));
    onCalendar = subject.clock() == Subject.Times.CALENDAR;
    if (subject.path().transforms().missing() == Missing.PREVIOUS) {
      this.options.keySet().removeAll(List.of("missing", "empty_channel"));
    }
    // Whole paths run side by side, where the pools of words are fastest alone. But they would
    // interpolate by the time, where rolling counts points.
    asPaths = subject.whole() && subject.path().transforms().missing() != Missing.INTERPOLATE;
    size = outputs.size();
    Map<List<Object>, List<Integer>> groups = new LinkedHashMap<>();
    for (int i = 0; i < size; i++) {
      Output.Term output = outputs.get(i);
      groups
          .computeIfAbsent(
              List.of(output.memory(), asPaths && output.statistic() == null),
              unused -> new ArrayList<>())
          .add(i);
    }
    Channels named = subject.path().channels();
    places =
        groups.values().stream()
            .map(group -> group.stream().mapToInt(i -> i).toArray())
            .toArray(int[][]::new);
    words = new String[places.length];
    reaches = new double[places.length];
    inRows = new boolean[places.length];
    for (int group = 0; group < places.length; group++) {
      words[group] =
          Arrays.stream(places[group])
              .mapToObj(i -> text(outputs.get(i), named))
              .collect(Collectors.joining(";"));
      Memory memory = outputs.get(places[group][0]).memory();
      inRows[group] = memory.span() instanceof Lookback.Rows;
      boolean needsAll = subject.whole() || options.containsKey("cumsum");
      reaches[group] =
          needsAll
              ? Double.POSITIVE_INFINITY
              : Ladder.length(memory) * (memory.fades() ? HALF_LIVES : 1);
    }
  }

  static String text(Output.Term output, Channels channels) {
    return WordText.named(new Output(Optional.empty(), List.of(output), false), channels);
  }

  int size() {
    return size;
  }

  /** Fills tiles, which must come in the order of their excerpts and rows. For one thread. */
  Consumer<Tile> reader(Backend backend) {
    if (asPaths) {
      return tile -> readPaths(tile, backend);
    }
    Workspace space = Workspace.inBulk(backend, Pages.Store.recycling());
    List<Walk> walks = new ArrayList<>();
    return tile -> {
      for (int group = 0; group < words.length; group++) {
        if (walks.size() == group) {
          walks.add(new Walk(group, space));
        }
        walks.get(group).read(tile);
      }
    };
  }

  private synchronized List<RollingPlan> plans() {
    if (plans == null) {
      plans =
          Arrays.stream(words)
              .map(
                  text ->
                      new FeatureSpec(
                          List.of(text), List.of(channels), options, new Lookback.Everything(), 1))
              .map(FeatureSpec::plan)
              .toList();
    }
    return plans;
  }

  /** For paths whose last channel is their time. */
  private synchronized List<CoefficientEvaluator> evaluators() {
    if (evaluators == null) {
      Map<String, String> timed = new HashMap<>(options);
      timed.putIfAbsent(PathOptions.TIME_CHANNEL, CLOCK);
      timed.computeIfPresent("offset", (key, each) -> each.contains(",") ? each + ",0" : each);
      timed.computeIfPresent(
          "scale",
          (key, each) -> (each + ",").repeat(each.contains(",") ? 1 : channels.length) + "1");
      List<String> names = Stream.concat(Arrays.stream(channels), Stream.of(CLOCK)).toList();
      Parts parts = new Parts(List.of(Parts.Form.PLAIN), List.of(onCalendar));
      CoefficientEvaluator.Settings settings =
          CoefficientEvaluator.Settings.read(
              new OptionMap("select", timed, CoefficientEvaluator.KEYS),
              new Channels(0, names, 1, parts),
              false);
      evaluators =
          Arrays.stream(words)
              .map(text -> new CoefficientEvaluator(List.of(text), settings))
              .toList();
    }
    return evaluators;
  }

  private void readPaths(Tile tile, Backend backend) {
    for (int group = 0; group < words.length; group++) {
      List<Request<Path>> requests = new ArrayList<>();
      for (Excerpt series : tile.excerpts()) {
        Path path = new Path(series.values, 0, series.points(), series.width).copy();
        requests.add(evaluators().get(group).request(path).orElseThrow());
      }
      List<Outcome> outcomes = Request.runAll(requests, backend);
      for (int row = 0; row < outcomes.size(); row++) {
        place(group, outcomes.get(row).values(), tile.values().get(row));
      }
    }
  }

  private void place(int group, double @Nullable [] values, double[] row) {
    int[] where = places[group];
    for (int i = 0; i < where.length; i++) {
      row[where[i]] = values == null ? Double.NaN : values[i];
    }
  }

  /** One group's way along the excerpts. */
  private final class Walk {
    private final int group;
    private final Backend backend;
    private final TimedSeries series;
    private final double[] point = new double[channels.length];

    /** The rows whose values have been asked for, and their places in the series. */
    private final List<Map.Entry<double[], Integer>> asked = new ArrayList<>();

    private @Nullable Excerpt current;
    private int next;

    Walk(int group, Workspace space) {
      this.group = group;
      backend = space.backend();
      series = new TimedSeries(plans().get(group), space);
    }

    void read(Tile tile) {
      for (int i = 0; i < tile.size(); i++) {
        Excerpt excerpt = tile.excerpts().get(i);
        int row = tile.rows().get(i);
        int end = excerpt.ends[row];
        if (excerpt != current) {
          current = excerpt;
          next = firstNeeded(excerpt, end);
          series.startSeries();
        }
        for (; next <= end; next++) {
          makeRoom();
          System.arraycopy(excerpt.values, next * excerpt.width, point, 0, point.length);
          series.add(point, moment(excerpt.get(next, point.length)), UnaryOperator.identity());
        }
        makeRoom();
        int place =
            excerpt.between ? series.askAt(moment(excerpt.times[row]), false) : series.ask();
        asked.add(Map.entry(tile.values().get(i), place));
      }
      run();
    }

    /** The latest point without a gap that lies before the memory of a row. */
    private int firstNeeded(Excerpt excerpt, int end) {
      Path path = new Path(excerpt.values, 0, excerpt.points(), excerpt.width);
      int first = end;
      while (first > 0
          && ((inRows[group] ? end - first : excerpt.clock(end) - excerpt.clock(first))
                  <= reaches[group]
              || !Missing.isComplete(path, first))) {
        first--;
      }
      return first;
    }

    private void makeRoom() {
      if (series.isFull(1, backend.batchRows())) {
        run();
      }
    }

    private void run() {
      series.run(backend);
      asked.forEach(row -> place(group, series.read(row.getValue()), row.getKey()));
      asked.clear();
      series.clear();
      series.release();
    }
  }

  private static Moment moment(double time) {
    return time == Math.rint(time) && Math.abs(time) < 0x1p62
        ? new Moment.Whole((long) time)
        : new Moment.Fraction(time);
  }
}
