package io.sigcoeff.internal.select;

import io.sigcoeff.internal.Cancellation;
import io.sigcoeff.internal.backend.Backend;
import io.sigcoeff.internal.path.Missing;
import io.sigcoeff.internal.path.Path;
import io.sigcoeff.internal.search.LabelledSample;
import io.sigcoeff.internal.search.Targets;
import io.sigcoeff.internal.search.TreeSum;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * One pass, which sums some function of the labels and of some outputs over some rows. Passes
 * travel between JVMs by any serializer, so they hold no records. Threads may share one.
 */
public abstract class RowPass implements Serializable {
  private static final long serialVersionUID = 1L;

  // Bounds on a tile, and so on a task's memory.
  private static final int MOST_ROWS = 256;
  private static final int MOST_OUTPUTS = 1 << 20;
  private static final int MOST_POINTS = 1 << 22;

  /**
   * The rows that a pass reads.
   *
   * @param parts a set of the holdout's
   * @param share of the excerpts, drawn at random
   * @param density the share of those excerpts' rows, spread evenly along them
   */
  record Rows(
      Holdout holdout, int parts, double share, double density, Targets targets, int buckets) {
    Rows(Holdout holdout, int parts, double share, Targets targets, int buckets) {
      this(holdout, parts, share, 1, targets, buckets);
    }

    Rows thinned(double other) {
      return new Rows(holdout, parts, share, other, targets, buckets);
    }

    Rows sampled(double other) {
      return new Rows(holdout, parts, other, density, targets, buckets);
    }
  }

  /** A row whose outputs are not all NULL. */
  record Row(Excerpt excerpt, int number, double[] outputs, double[] target) {
    double time() {
      return excerpt.when(number);
    }

    boolean isComplete() {
      return Missing.isFinite(new Path(outputs, 0, 1, outputs.length));
    }
  }

  final Holdout holdout;
  final Targets targets;
  final double density;
  private final FeatureSource source;
  private final int parts;
  private final double share;
  private final int buckets;

  RowPass(FeatureSource source, Rows rows) {
    this.source = source;
    holdout = rows.holdout();
    targets = rows.targets();
    parts = rows.parts();
    share = rows.share();
    density = rows.density();
    buckets = rows.buckets();
  }

  /** The sums over no rows. */
  abstract double[][] zero();

  /** Adds some consecutive rows, whose outputs it may change. */
  abstract void add(double[][] sums, List<Row> rows);

  /** The most rows to add at once. */
  int mostRows() {
    return Math.max(8, Math.min(MOST_ROWS, MOST_OUTPUTS / Math.max(1, source.size())));
  }

  /** The sums over excerpts that come in their order. */
  public final double[][] sum(Iterator<Excerpt> excerpts, Backend backend) {
    TreeSum tree = new TreeSum();
    Consumer<FeatureSource.Tile> reader = source.reader(backend);
    List<double[]> buffers = new ArrayList<>();
    Bucket bucket = null;
    while (excerpts.hasNext()) {
      Excerpt excerpt = excerpts.next();
      int number = LabelledSample.range(excerpt.order(), buckets);
      if (bucket == null || bucket.number != number) {
        if (bucket != null) {
          tree.add(bucket.number, bucket.flush());
        }
        bucket = new Bucket(number, reader, buffers);
      }
      if (excerpt.lot < share) {
        bucket.add(excerpt);
      }
    }
    if (bucket == null) {
      return zero();
    }
    tree.add(bucket.number, bucket.flush());
    return tree.total();
  }

  /**
   * Its sums start afresh, as the reader does for each excerpt, so any task gives the same bits.
   */
  private final class Bucket {
    private final int number;
    private final double[][] sums = zero();
    private final Consumer<FeatureSource.Tile> reader;
    private final List<double[]> buffers;
    private FeatureSource.Tile tile = new FeatureSource.Tile();
    private long values;

    Bucket(int number, Consumer<FeatureSource.Tile> reader, List<double[]> buffers) {
      this.number = number;
      this.reader = reader;
      this.buffers = buffers;
    }

    void add(Excerpt excerpt) {
      for (int row = 0; row < excerpt.labels.length; row++) {
        if (excerpt.lot(row) < density && (holdout.part(excerpt, row) & parts) != 0) {
          if (tile.size() == buffers.size()) {
            buffers.add(new double[source.size()]);
          }
          tile.values().add(buffers.get(tile.size()));
          tile.excerpts().add(excerpt);
          tile.rows().add(row);
          if (tile.size() >= mostRows()) {
            flush();
          }
        }
      }
      // A tile keeps its excerpts, and without outputs a row is hardly more than its label.
      values += excerpt.values.length + (long) excerpt.labels.length * (16 + targets.columns());
      if (values >= MOST_POINTS) {
        flush();
      }
    }

    double[][] flush() {
      Cancellation.check();
      if (tile.size() > 0) {
        reader.accept(tile);
        List<Row> rows = new ArrayList<>();
        for (int i = 0; i < tile.size(); i++) {
          Excerpt excerpt = tile.excerpts().get(i);
          int row = tile.rows().get(i);
          if (!Missing.isAll(tile.values().get(i))) {
            rows.add(new Row(excerpt, row, tile.values().get(i), targets.of(excerpt.labels[row])));
          }
        }
        RowPass.this.add(sums, rows);
      }
      tile = new FeatureSource.Tile();
      values = 0;
      return sums;
    }
  }

  /** The square of the distance between two points. */
  static double distance(double[] one, double[] other) {
    double sum = 0;
    for (int i = 0; i < one.length; i++) {
      sum += (one[i] - other[i]) * (one[i] - other[i]);
    }
    return sum;
  }

  /** The runs of consecutive rows that have the same key. */
  static List<List<Row>> runs(List<Row> rows, Function<Row, Object> key) {
    List<List<Row>> runs = new ArrayList<>();
    for (int from = 0, to = 1; to <= rows.size(); to++) {
      if (to == rows.size() || !key.apply(rows.get(to)).equals(key.apply(rows.get(from)))) {
        runs.add(rows.subList(from, to));
        from = to;
      }
    }
    return runs;
  }
}
