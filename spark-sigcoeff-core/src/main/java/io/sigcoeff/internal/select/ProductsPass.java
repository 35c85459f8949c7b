package io.sigcoeff.internal.select;

import io.sigcoeff.internal.cuda.Row;
import io.sigcoeff.internal.search.LeastSquares;
import io.sigcoeff.internal.search.SummingPass;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The pass that takes inner products for regressions: those within each of some shortlists, and
 * with the targets.
 */
final class ProductsPass extends RowPass {
  private static final long serialVersionUID = 1L;

  /** So many rows are added in one sweep over the sums, which would otherwise bound the speed. */
  private static final int TOGETHER = 4;

  /** Far below 1, since a few wild values inflate a deviation, as a slope's first few do. */
  private static final double KNEE = 0.1;

  // For each shortlist.
  private final double[][] means;
  private final double[][] deviations;

  private final boolean squashes;

  private ProductsPass(Workbench bench, Rows rows, List<List<Rated>> shortlists, boolean squashes) {
    super(bench.source(Rated.outputs(shortlists.stream().flatMap(List::stream).toList())), rows);
    this.squashes = squashes;
    means = each(shortlists, Rated::mean);
    deviations = each(shortlists, Rated::deviation);
  }

  private static double[][] each(List<List<Rated>> shortlists, ToDoubleFunction<Rated> fact) {
    return shortlists.stream()
        .map(shortlist -> shortlist.stream().mapToDouble(fact).toArray())
        .toArray(double[][]::new);
  }

  static LeastSquares run(Workbench bench, Rows rows, List<Rated> shortlist) {
    return new ProductsPass(bench, rows, List.of(shortlist), false).regressions(bench).get(0);
  }

  /**
   * Regressions on z / (0.1 + |z|) of each standardised output z. That keeps the order of its
   * values, which is all that a tree sees, and no few large ones decide. They can choose, but not
   * predict.
   */
  static List<LeastSquares> squashed(Workbench bench, Rows rows, List<List<Rated>> shortlists) {
    return new ProductsPass(bench, rows, shortlists, true).regressions(bench);
  }

  private List<LeastSquares> regressions(Workbench bench) {
    double[][] sums = bench.store().sum(this);
    return IntStream.range(0, means.length)
        .mapToObj(list -> new LeastSquares(of(sums, list), means[list], deviations[list]))
        .toList();
  }

  @Override
  double[][] zero() {
    return Arrays.stream(means)
        .flatMap(own -> Arrays.stream(LeastSquares.zero(own.length, targets.columns())))
        .toArray(double[][]::new);
  }

  /** A shortlist's own sums. */
  private double[][] of(double[][] sums, int list) {
    int beside = targets.columns() + 2;
    int from = first(list) + list * beside;
    return Arrays.copyOfRange(sums, from, from + means[list].length + beside);
  }

  /** The place of a shortlist's first output. */
  private int first(int list) {
    return Arrays.stream(means, 0, list).mapToInt(own -> own.length).sum();
  }

  @Override
  void add(double[][] sums, List<Row> rows) {
    List<Row> complete = rows.stream().filter(Row::isComplete).toList();
    for (int list = 0; list < means.length; list++) {
      add(of(sums, list), complete, list);
    }
  }

  private void add(double[][] sums, List<Row> rows, int list) {
    int first = first(list);
    int size = means[list].length + 1;
    double[][] u = new double[TOGETHER][size];
    int held = 0;
    for (Row row : rows) {
      double[] own = u[held++];
      own[0] = 1;
      for (int i = 0; i < size - 1; i++) {
        double z = (row.outputs()[first + i] - means[list][i]) / deviations[list][i];
        own[i + 1] = squashes ? z / (KNEE + Math.abs(z)) : z;
      }
      for (int column = 0; column < targets.columns(); column++) {
        double target = row.target()[column];
        if (target != 0) {
          SummingPass.addTimes(sums[size + column], target, own);
          sums[sums.length - 1][0] += target * target;
        }
      }
      if (held == TOGETHER) {
        for (int i = 0; i < size; i++) {
          addFour(sums[i], u[0], u[1], u[2], u[3]);
        }
        held = 0;
      }
    }
    for (int left = 0; left < held; left++) {
      for (int i = 0; i < size; i++) {
        SummingPass.addTimes(sums[i], u[left][i], u[left]);
      }
    }
  }

  /** Adds to one line of the triangle. */
  private static void addFour(double[] line, double[] a, double[] b, double[] c, double[] d) {
    int i = line.length - 1;
    double ai = a[i];
    double bi = b[i];
    double ci = c[i];
    double di = d[i];
    for (int j = 0; j < line.length; j++) {
      line[j] += (ai * a[j] + bi * b[j]) + (ci * c[j] + di * d[j]);
    }
  }
}
