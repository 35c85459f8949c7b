package io.sigcoeff.internal.search;

import io.sigcoeff.internal.Cancellation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Forward selection under ridge regression, from inner products alone. It is a Cholesky
 * factorisation L L' of G + ridge I, whose pivots are the features in the order taken. With G and b
 * the centred products of features with features and with targets, and after the features j that
 * are taken so far,
 *
 * <pre>
 * pivot[i]    = G[i][i] + ridge - sum of L[i][j]^2
 * products[i] = b[i] - sum of L[i][j] effects[j]
 * gain of i   = |products[i]|^2 / pivot[i]
 * </pre>
 *
 * A feature that the taken ones determine, as shuffle identities make many, has no gain left.
 */
public final class LeastSquares {
  /** The least ridge for each row, which keeps pivots above the rounding in G. */
  private static final double LEAST_RIDGE = 1e-10;

  private final double rows;
  private final double[] means;
  private final double[] deviations;
  private final double[][] gram;
  private final double[][] firstProducts;
  private final double[][] products;
  private final double[] targetMeans;
  private final double squares;
  private final double[] pivots;
  private final double[][] factor;
  private final List<Integer> taken = new ArrayList<>();
  private final BitSet isTaken = new BitSet();
  private final List<double[]> effects = new ArrayList<>();
  private double unexplained;

  /** The sums over no rows, in the form that the constructor takes. */
  public static double[][] zero(int features, int columns) {
    double[][] sums = new double[features + columns + 2][];
    Arrays.setAll(
        sums, row -> new double[row == sums.length - 1 ? 1 : Math.min(row, features) + 1]);
    return sums;
  }

  /**
   * With z = (features - centres) / deviations and u = (1, z), the sums are the lower triangle of
   * that of u u', then that of y u for each target column y, and last that of all y squared.
   */
  public LeastSquares(double[][] sums, double[] centres, double[] deviations) {
    int size = centres.length;
    this.deviations = deviations;
    rows = sums[0][0];
    double left = sums[sums.length - 1][0];
    targetMeans = new double[sums.length - size - 2];
    for (int column = 0; column < targetMeans.length; column++) {
      targetMeans[column] = sums[size + 1 + column][0] / rows;
      left -= rows * targetMeans[column] * targetMeans[column];
    }
    squares = left;
    unexplained = left;
    means = new double[size];
    gram = new double[size][];
    firstProducts = new double[size][targetMeans.length];
    products = new double[size][];
    for (int i = 0; i < size; i++) {
      double sum = sums[i + 1][0];
      gram[i] = new double[i + 1];
      for (int j = 0; j <= i; j++) {
        gram[i][j] = sums[i + 1][j + 1] - sum * sums[j + 1][0] / rows;
      }
      for (int column = 0; column < targetMeans.length; column++) {
        firstProducts[i][column] = sums[size + 1 + column][i + 1] - sum * targetMeans[column];
      }
      means[i] = centres[i] + deviations[i] * sum / rows;
    }
    pivots = new double[size];
    factor = new double[size][size];
  }

  public double rows() {
    return rows;
  }

  /** The targets' variance, summed over their columns. */
  public double variance() {
    return squares / rows;
  }

  /** The squared error that the taken features leave, summed over the rows. */
  public double unexplained() {
    return Math.max(0, unexplained);
  }

  /** A feature's, in units of the deviation that it was divided by. */
  public double variance(int feature) {
    return gram[feature][feature] / rows;
  }

  public double mean(int feature) {
    return means[feature];
  }

  /** Starts with no feature taken, under this ridge. */
  public void start(double ridge) {
    taken.clear();
    isTaken.clear();
    effects.clear();
    unexplained = squares;
    Arrays.setAll(products, i -> firstProducts[i].clone());
    Arrays.setAll(pivots, i -> gram[i][i] + Math.max(ridge, LEAST_RIDGE * rows));
  }

  /** Adds to the ridge of each feature that is not yet taken. */
  public void raiseRidges(IntToDoubleFunction more) {
    untaken().forEach(i -> pivots[i] += more.applyAsDouble(i));
  }

  /** The squared error that a feature would remove if it were taken next. */
  public double gain(int feature) {
    return squared(products[feature]) / pivots[feature];
  }

  public List<Integer> taken() {
    return List.copyOf(taken);
  }

  public IntStream untaken() {
    return IntStream.range(0, pivots.length).filter(i -> !isTaken.get(i));
  }

  public void take(int feature) {
    Cancellation.check();
    int step = taken.size();
    double root = Math.sqrt(pivots[feature]);
    double[] effect = Arrays.stream(products[feature]).map(product -> product / root).toArray();
    factor[feature][step] = root;
    taken.add(feature);
    isTaken.set(feature);
    effects.add(effect);
    unexplained -= squared(effect);
    for (int i = isTaken.nextClearBit(0); i < pivots.length; i = isTaken.nextClearBit(i + 1)) {
      double inner = gram[Math.max(i, feature)][Math.min(i, feature)];
      for (int j = 0; j < step; j++) {
        inner -= factor[i][j] * factor[feature][j];
      }
      double entry = inner / root;
      factor[i][step] = entry;
      pivots[i] = Math.max(pivots[i] - entry * entry, LEAST_RIDGE * rows);
      SummingPass.addTimes(products[i], -entry, effect);
    }
  }

  /** The regressions on the features taken so far. */
  public NestedFits fits() {
    double[][] lower = new double[taken.size()][];
    Arrays.setAll(lower, step -> Arrays.copyOf(factor[taken.get(step)], step + 1));
    return new NestedFits(
        taken.stream().mapToDouble(i -> means[i]).toArray(),
        taken.stream().mapToDouble(i -> deviations[i]).toArray(),
        lower,
        effects.toArray(double[][]::new),
        targetMeans);
  }

  private static double squared(double[] vector) {
    double sum = 0;
    for (double value : vector) {
      sum += value * value;
    }
    return sum;
  }
}
