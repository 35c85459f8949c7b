package io.sigcoeff.internal.select;

import io.sigcoeff.internal.cuda.Row;
import io.sigcoeff.internal.search.NestedFits;
import java.util.Arrays;
import java.util.List;

/**
 * The pass that takes a choice's squared error after each of its outputs, block by block. To judge
 * outputs, it cuts predictions to the label's range, or one wild row would decide. To score a model
 * of a number, it takes them as they are served.
 */
final class TrialPass extends RowPass {
  private static final long serialVersionUID = 1L;

  private final NestedFits fits;
  private final boolean clamps;

  private TrialPass(FeatureSource source, Rows rows, NestedFits fits, boolean clamps) {
    super(source, rows);
    this.clamps = clamps;
    this.fits = fits;
  }

  static Losses judge(Workbench bench, Rows rows, Choice choice) {
    return run(bench, rows, choice, true);
  }

  static Losses score(Workbench bench, Rows rows, Choice choice) {
    return run(bench, rows, choice, rows.targets().areClasses());
  }

  private static Losses run(Workbench bench, Rows rows, Choice choice, boolean clamps) {
    double[][] sums =
        bench
            .store()
            .sum(new TrialPass(bench.source(choice.outputs()), rows, choice.fits(), clamps));
    int size = choice.size() + 1;
    double[] counts = sums[size];
    double count = Arrays.stream(counts).sum();
    double[] totals = sums[size + 1];
    double spread = Arrays.stream(sums[0]).sum();
    double repeats = 0;
    for (int column = 0; column < totals.length; column++) {
      spread -= totals[column] * totals[column] / count;
      repeats += Arrays.stream(sums[size + 2 + column]).map(sum -> sum * sum).sum();
    }
    double error = Arrays.stream(sums[size - 1]).sum();
    return new Losses(
        Arrays.copyOf(sums, size), counts, spread, repeats > error ? repeats / error : 1);
  }

  /**
   * By block, the errors of the first 0, 1, 2 ... outputs and then the rows. Next come the sums of
   * the labels about the fit's mean, and last, by block, those of each column's residuals.
   */
  @Override
  double[][] zero() {
    double[][] sums = new double[fits.size() + 3 + targets.columns()][Holdout.BLOCKS];
    sums[fits.size() + 2] = new double[targets.columns()];
    return sums;
  }

  private double error(double[] target, double[] predicted) {
    double sum = 0;
    for (int column = 0; column < target.length; column++) {
      double miss = residual(column, target, predicted);
      sum += miss * miss;
    }
    return sum;
  }

  private double residual(int column, double[] target, double[] predicted) {
    return target[column] - (clamps ? targets.clamp(column, predicted[column]) : predicted[column]);
  }

  @Override
  void add(double[][] sums, List<Row> rows) {
    int size = fits.size() + 1;
    double[] mean = fits.baseline();
    for (Row row : rows) {
      if (row.isComplete()) {
        int block = holdout.block(row.excerpt(), row.number());
        double[] target = row.target();
        sums[0][block] += distance(target, mean);
        double[] predicted =
            fits.predict(row.outputs(), (so, step) -> sums[step + 1][block] += error(target, so));
        sums[size][block]++;
        for (int column = 0; column < target.length; column++) {
          sums[size + 1][column] += target[column] - mean[column];
          sums[size + 2 + column][block] += residual(column, target, predicted);
        }
      }
    }
  }
}
