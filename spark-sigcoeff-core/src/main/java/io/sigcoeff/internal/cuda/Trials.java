package io.sigcoeff.internal.cuda;

import io.sigcoeff.internal.backend.Backend;
import io.sigcoeff.internal.backend.Lift;
import io.sigcoeff.internal.backend.Marks;
import io.sigcoeff.internal.backend.Pass;
import io.sigcoeff.internal.backend.Passes;
import io.sigcoeff.internal.backend.Recurrence;
import io.sigcoeff.internal.backend.Scheme;
import io.sigcoeff.internal.backend.Sums;
import io.sigcoeff.internal.cuda.driver.Entry;
import io.sigcoeff.internal.cuda.driver.Launch;
import io.sigcoeff.internal.filter.Grid;
import io.sigcoeff.internal.path.Path;
import io.sigcoeff.internal.path.PathPair;
import io.sigcoeff.internal.plan.Plan;
import io.sigcoeff.internal.plan.PlanBuilder;
import io.sigcoeff.internal.words.Word;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A {@link Trial} for each kernel but those of columns. Every channel of their paths rises. */
public final class Trials {
  private static final int CHANNELS = 4;
  private static final int FEWEST_ROWS = Launch.WARP + 3;
  private static final int MOST_ROWS = 4096;
  private static final int MOST_POINTS_IN_A_PAIR = 33;
  private static final int LONGEST_RUN = 256;

  private final Random random = new Random(1);
  private final Backend cpu;
  private final int size;
  private final List<Path> paths;
  private final List<PathPair> pairs;

  /** Takes about how many rows to run. Paths grow longer with that, and words more numerous. */
  public Trials(int rows, Backend cpu) {
    this.cpu = cpu;
    size = Math.min(rows, MOST_ROWS);
    int points = 9 + size / 32;
    paths =
        IntStream.range(0, Math.max(FEWEST_ROWS, size))
            .mapToObj(row -> rising(points - row % points))
            .toList();
    int side = Math.min(points, MOST_POINTS_IN_A_PAIR);
    pairs =
        IntStream.range(0, Math.max(2, size))
            .mapToObj(i -> new PathPair(rising(side - i % 2 * 4), rising(side - 3 + i % 4)))
            .toList();
  }

  /** Of every length down to one point, the longest first. */
  public List<Path> paths() {
    return paths;
  }

  public List<Trial> all() {
    Recurrence chen = new Recurrence.Chen();
    // A chain has one loop for fewer than four cells in a segment, and another for more.
    Recurrence[] stepZero = {new Recurrence.Trapezoid(1), new Recurrence.Trapezoid(2)};
    Plan blocks = blocks(PlanBuilder.Blocks.SUMS);
    List<Path> longRows =
        Stream.generate(() -> rising(LongRows.LONG_ROW + 2)).limit(1 + size / 256).toList();
    List<PathPair> withLarge = new ArrayList<>(pairs);
    withLarge.add(new PathPair(rising(80), rising(70)));
    Lift rbf = new Lift.Rbf(1);
    return List.of(
        solving(List.of(Entry.TAKE_INCREMENTS, Entry.CHEN_4), paths, chains(4), chen),
        solving(List.of(Entry.CHEN_8), paths, chains(8), chen),
        solving(List.of(Entry.CHEN_12), paths, chains(12), chen),
        solving(List.of(Entry.TRAPEZOID_4), paths, chains(4), stepZero),
        solving(List.of(Entry.TRAPEZOID_8), paths, chains(8), stepZero),
        solving(List.of(Entry.TRAPEZOID_12), paths, chains(12), stepZero),
        solving(List.of(Entry.CHEN_PIECES), paths, blocks, chen),
        solving(List.of(Entry.TRAPEZOID_PIECES), paths, blocks, stepZero),
        solving(
            List.of(Entry.STRIPS),
            paths,
            blocks(PlanBuilder.Blocks.STRIPS),
            new Recurrence.Strips(1, 1, 0.25, 0)),
        solving(List.of(Entry.JOIN_STRETCHES), longRows, chains(3), chen),
        crossing(withLarge, Lift.LINEAR, new Scheme.Differences(new Grid(1, 2))),
        crossing(pairs, Lift.LINEAR, new Scheme.Series(3, 1, false)),
        crossing(pairs, Lift.LINEAR, new Scheme.Series(5, 0.5, true)),
        crossing(pairs, rbf, new Scheme.Series(7, 1, false)),
        crossing(pairs, Lift.LINEAR, new Scheme.Series(8, 1, false)),
        crossing(pairs, Lift.LINEAR, new Scheme.Series(9, 1, false)),
        crossing(pairs, rbf, new Scheme.Series(10, 0.5, true)),
        crossing(pairs, Lift.LINEAR, new Scheme.Series(12, 1, false)),
        crossing(pairs, Lift.LINEAR, new Scheme.Series(14, 0.5, true)),
        crossing(pairs, Lift.LINEAR, new Scheme.ByLevel(3)),
        summing(),
        MultiplyAddRate.trial(paths.size()));
  }

  private Path rising(int points) {
    Path path = Path.allocate(points, CHANNELS);
    double[] values = path.values();
    Arrays.setAll(
        values, i -> i < CHANNELS ? 0 : values[i - CHANNELS] + random.nextDouble() / points);
    return path;
  }

  /** How many words a plan has of each form. */
  private int copies() {
    return 1 + size / 1024;
  }

  /** Words of each depth. Only a word's end has the last channel, so none is another's prefix. */
  private Plan chains(int deepest) {
    PlanBuilder builder = new PlanBuilder(PlanBuilder.Blocks.SUMS);
    for (int i = 0; i < deepest * copies(); i++) {
      int[] letters = random.ints(1 + i % deepest, 0, CHANNELS - 1).toArray();
      letters[letters.length - 1] = CHANNELS - 1;
      builder.add(Word.of(letters));
    }
    return builder.build();
  }

  private Plan blocks(PlanBuilder.Blocks blocks) {
    PlanBuilder builder = new PlanBuilder(blocks);
    for (int i = 0; i < copies(); i++) {
      builder.add(
          Word.ofParts(
              List.of(
                  new int[] {i % CHANNELS},
                  new int[] {0, 1},
                  new int[] {random.nextInt(CHANNELS)})));
    }
    return builder.build();
  }

  private Trial onEither(List<Entry> kernels, Function<Backend, double[]> work) {
    return new Trial(
        kernels, session -> work.apply(new CudaBackend(session)), () -> work.apply(cpu));
  }

  private Trial solving(
      List<Entry> kernels, List<Path> rows, Plan plan, Recurrence... recurrences) {
    Passes passes = new Passes(Stream.of(recurrences).map(each -> new Pass(plan, each)).toList());
    return onEither(
        kernels,
        backend -> {
          List<double[]> results = new ArrayList<>();
          backend
              .solve(passes, rows, Marks.END)
              .forEachRemaining(pass -> Collections.addAll(results, pass));
          return results.stream().flatMapToDouble(Arrays::stream).toArray();
        });
  }

  private Trial crossing(List<PathPair> some, Lift lift, Scheme scheme) {
    return onEither(
        List.of(Cells.of(scheme).entry()),
        backend ->
            Arrays.stream(backend.corners(some, lift, scheme))
                .flatMapToDouble(corner -> DoubleStream.of(corner.value(), corner.peak()))
                .toArray());
  }

  /** With x for the first target, the sums of x² and of x (1 + y + 2x), in two runs or more. */
  Trial summing() {
    double y = 0.5;
    Plan plan = chains(2);
    Passes passes = new Passes(List.of(new Pass(plan, new Recurrence.Chen())));
    Sums.Form form =
        new Sums.Form(1, List.of(new Sums.Term(plan.targets(), 1, 0), new Sums.Term(0, 2, 0)));
    Sums sums = new Sums(passes, List.of(form), new int[] {0, 0, 0, plan.targets()});
    List<Sums.SeriesRun> runs = new ArrayList<>();
    int length = Math.min(LONGEST_RUN, paths.size() - 9);
    for (int from = 0; from < paths.size(); from += length) {
      List<Path> run = paths.subList(from, Math.min(paths.size(), from + length));
      // These gaps make a balanced tree.
      long gap = Integer.numberOfTrailingZeros(runs.size());
      runs.add(new Sums.SeriesRun(gap, run, Collections.nCopies(run.size(), new double[] {y})));
    }
    return new Trial(
        List.of(Entry.TAKE_FORMS, Entry.SUM_RUNS, Entry.ADD_RUNS),
        session -> {
          double[] total = new double[2];
          for (Sums.Part part :
              new DeviceSums(session, sums, new Sums.Batch(runs, Integer.SIZE)).solve()) {
            Arrays.setAll(total, i -> total[i] + part.sums()[i]);
          }
          return total;
        },
        () -> {
          double[] total = new double[2];
          for (double[] row : cpu.solve(passes, paths, Marks.END).next()) {
            total[0] += row[0] * row[0];
            total[1] += row[0] * (1 + y + 2 * row[0]);
          }
          return total;
        });
  }
}
