package io.sigcoeff.internal.select;

import io.sigcoeff.internal.search.LeastSquares;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Chooses from one shortlist, and fits what it chose, from the inner products of one pass. */
final class Chooser {
  /** The first outputs may have large effects, so the ridge grows to its size over so many. */
  static final int FIRST_FEW = 10;

  /** The ridge, in independent rows, where nothing is explained. It shrinks with the error left. */
  private static final double RIDGE = 400;

  /** Rows that are worth one for a single output still tell apart the outputs that share them. */
  private static final double RIDGE_FOR_ROWS = 50;

  /**
   * What each letter takes off a gain, in unexplained variance: deep words have more ways to luck.
   */
  private static final double TOLL = 0.5;

  private final List<Rated> shortlist;
  private final LeastSquares squares;
  private final int columns;
  private final double ridge;
  private final double density;

  /** Takes the share of the error that the best choice so far leaves. */
  Chooser(Workbench bench, RowPass.Rows rows, List<Rated> shortlist, double left) {
    this.shortlist = shortlist;
    squares = ProductsPass.run(bench, rows, shortlist);
    density = rows.density();
    columns = rows.targets().columns();
    ridge = (bench.store().subject().whole() ? RIDGE : RIDGE_FOR_ROWS) / FIRST_FEW * left;
  }

  /** The regression on the whole shortlist, in its order. */
  Choice all() {
    squares.start(0);
    for (int step = 0; step < shortlist.size(); step++) {
      stiffen(step);
      squares.take(step);
    }
    return choice();
  }

  /** Forward selection. Only the first so many outputs may be deeper than one letter. */
  Choice forward(int count, int deep) {
    squares.start(0);
    for (int step = 0; step < count; step++) {
      stiffen(step);
      boolean anyDepth = step < deep;
      Optional<Integer> best =
          squares
              .untaken()
              .filter(i -> anyDepth || shortlist.get(i).depth() == 1)
              .boxed()
              .max(merit());
      if (best.isEmpty()) {
        break;
      }
      squares.take(best.get());
    }
    return choice();
  }

  private Comparator<Integer> merit() {
    double toll = TOLL * squares.unexplained() / squares.rows() / columns;
    return Comparator.comparingDouble(
        i -> squares.gain(i) - toll * shortlist.get(i).depth() * repeats(i));
  }

  private void stiffen(int step) {
    if (step < FIRST_FEW) {
      squares.raiseRidges(i -> ridge * repeats(i));
    }
  }

  /** Among the rows that were read. */
  private double repeats(int output) {
    return density * shortlist.get(output).repeats();
  }

  private Choice choice() {
    return new Choice(squares.taken().stream().map(shortlist::get).toList(), squares.fits());
  }
}
