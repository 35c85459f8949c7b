package io.sigcoeff.internal.select;

import io.sigcoeff.internal.cuda.Row;
import io.sigcoeff.internal.search.NestedFits;
import io.sigcoeff.internal.search.SummingPass;
import io.sigcoeff.internal.words.Output;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The pass that rates many candidates, each alone, against what a fit leaves unexplained.
 *
 * <p>It also finds how many rows are worth one for judging each. A slow output and a slow residual
 * go together by luck far more than quick ones do. If sums over runs of consecutive rows vary a and
 * b times as much as independent rows would make them, then sums of their products vary (a b + 1) /
 * (a + b) times as much, as is exact where correlations fall geometrically. And an output with long
 * tails is judged by its few large values.
 */
final class RatingPass extends RowPass {
  private static final long serialVersionUID = 1L;

  /** An output that varies by less than this share of its mean does so by rounding. */
  private static final double CONSTANT = 1e-6;

  /** The first rows hold the sums of each output's powers, from 1 to this. */
  private static final int POWERS = 4;

  // With s the sum of an output over a run of n rows: the sums of s², and of s n.
  private static final int RUN_SQUARES = 4;
  private static final int RUN_LENGTHS = 5;

  // The sums of each output once it is tamed, and of the squares of that.
  private static final int TAMED = 6;
  private static final int TAMED_SQUARES = 7;

  /** The sums of n and of n²; of the residuals' squares; and of the squares of their runs' sums. */
  private static final int TOTALS = 8;

  /** The sums of each fit's residuals in each column, and then of those times each tamed output. */
  private static final int RESIDUALS = 9;

  private static final int PRODUCTS = 10;

  private final NestedFits fits;
  private final int size;
  private final int[] deep;

  /** The number of outputs in each fit, of which the last has them all. */
  private final int[] stages;

  private RatingPass(FeatureSource source, Rows rows, NestedFits fits, int[] deep, int[] stages) {
    super(source, rows);
    this.stages = stages;
    this.fits = fits;
    size = source.size();
    this.deep = deep;
  }

  /**
   * The fitted outputs and the candidates, less those that are constant or sometimes NULL. Each is
   * rated against the fits of the first so many outputs, and then of all.
   */
  static List<Rated> run(
      Workbench bench, Rows rows, Choice fitted, int[] starts, List<Output.Term> candidates) {
    List<Output.Term> outputs =
        Stream.concat(fitted.outputs().stream(), candidates.stream()).toList();
    boolean whole = bench.store().subject().whole();
    int[] deep =
        IntStream.range(0, outputs.size())
            .filter(i -> !whole && outputs.get(i).word().depth() > 1)
            .toArray();
    int[] stages =
        IntStream.concat(
                Arrays.stream(starts).filter(size -> size < fitted.size()),
                IntStream.of(fitted.size()))
            .toArray();
    RatingPass pass = new RatingPass(bench.source(outputs), rows, fitted.fits(), deep, stages);
    double[][] sums = bench.store().sum(pass);
    return IntStream.range(0, outputs.size())
        .mapToObj(i -> pass.rate(outputs.get(i), sums, i))
        .filter(rated -> rated.deviation() > CONSTANT * Math.abs(rated.mean()))
        .filter(rated -> Double.isFinite(rated.deviation() + rated.promises()[0] + rated.repeats()))
        .toList();
  }

  private Rated rate(Output.Term output, double[][] sums, int i) {
    double[] totals = sums[TOTALS];
    double count = totals[0];
    double mean = sums[0][i] / count;
    double variance = sums[1][i] / count - mean * mean;
    double tamed = sums[TAMED][i] / count;
    double[] gains = new double[stages.length];
    for (int column = 0; column < sums[RESIDUALS].length; column++) {
      double product = sums[PRODUCTS + column][i] - tamed * sums[RESIDUALS][column];
      gains[column / targets.columns()] +=
          product * product / (sums[TAMED_SQUARES][i] - count * tamed * tamed);
    }
    double runs = sums[RUN_SQUARES][i] - 2 * mean * sums[RUN_LENGTHS][i] + mean * mean * totals[1];
    double a = Math.max(1, runs / (count * variance));
    double b = totals[3] > totals[2] ? totals[3] / totals[2] : 1;
    double fourth =
        (sums[3][i] - 4 * mean * sums[2][i] + 6 * mean * mean * sums[1][i]) / count
            - 3 * Math.pow(mean, 4);
    // Far from 0 the fourth moment is lost in rounding, and an output with long tails is not there.
    double tails = mean * mean < 1e4 * variance ? fourth / (3 * variance * variance) : 1;
    double repeats = (a * b + 1) / (a + b) * Math.sqrt(Math.max(1, tails));
    Arrays.setAll(gains, stage -> gains[stage] / Math.sqrt(repeats));
    return new Rated(output, mean, Math.sqrt(variance), gains, repeats / density);
  }

  @Override
  double[][] zero() {
    double[][] sums = new double[PRODUCTS + stages.length * targets.columns()][size];
    sums[TOTALS] = new double[4];
    sums[RESIDUALS] = new double[stages.length * targets.columns()];
    return sums;
  }

  @Override
  void add(double[][] sums, List<Row> rows) {
    double[] totals = sums[TOTALS];
    double[] own = new double[size];
    for (List<Row> run : runs(rows, Row::excerpt)) {
      Arrays.fill(own, 0);
      double[] residuals = new double[stages.length * targets.columns()];
      int last = residuals.length - targets.columns();
      double count = 0;
      for (Row row : run) {
        double[] predicted = predict(row.outputs());
        if (Double.isNaN(predicted[last])) {
          continue;
        }
        count++;
        addPowers(own, sums[1], sums[2], sums[POWERS - 1], row.outputs());
        addTamed(sums[TAMED], sums[TAMED_SQUARES], row.outputs());
        for (int column = 0; column < predicted.length; column++) {
          double residual = row.target()[column % targets.columns()] - predicted[column];
          SummingPass.addTimes(sums[PRODUCTS + column], residual, row.outputs());
          residuals[column] += residual;
          totals[2] += column < last ? 0 : residual * residual;
        }
      }
      SummingPass.addTimes(sums[0], 1, own);
      SummingPass.addTimes(sums[RUN_LENGTHS], count, own);
      Arrays.setAll(sums[RUN_SQUARES], i -> sums[RUN_SQUARES][i] + own[i] * own[i]);
      SummingPass.addTimes(sums[RESIDUALS], 1, residuals);
      totals[0] += count;
      totals[1] += count * count;
      for (int column = last; column < residuals.length; column++) {
        totals[3] += residuals[column] * residuals[column];
      }
    }
  }

  /** The columns of each fit in turn. */
  private double[] predict(double[] outputs) {
    int columns = targets.columns();
    double[] all = Arrays.copyOf(fits.baseline(), stages.length * columns);
    fits.predict(
        outputs,
        (predicted, step) -> {
          int stage = Arrays.binarySearch(stages, step + 1);
          if (stage >= 0) {
            System.arraycopy(predicted, 0, all, stage * columns, columns);
          }
        });
    return all;
  }

  /**
   * A deep word is a product of many steps, and one burst would fill many rows with huge values.
   */
  private void addTamed(double[] sums, double[] squares, double[] values) {
    for (int i : deep) {
      values[i] = Math.copySign(Math.sqrt(Math.abs(values[i])), values[i]);
    }
    for (int i = 0; i < values.length; i++) {
      sums[i] += values[i];
      squares[i] += values[i] * values[i];
    }
  }

  private static void addPowers(
      double[] firsts, double[] squares, double[] cubes, double[] fourths, double[] values) {
    for (int i = 0; i < values.length; i++) {
      double square = values[i] * values[i];
      firsts[i] += values[i];
      squares[i] += square;
      cubes[i] += square * values[i];
      fourths[i] += square * square;
    }
  }
}
