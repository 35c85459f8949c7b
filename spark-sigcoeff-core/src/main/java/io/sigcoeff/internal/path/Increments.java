package io.sigcoeff.internal.path;

/**
 * Runs the transforms on points without gaps, and gives the increments of the transformed path.
 *
 * <p>Each of the {@linkplain Transforms#stretchedChannels stretched channels} rises by 1 on every
 * segment, so the caller divides it by the number of segments in the whole path.
 */
public final class Increments implements Steps {
  /** A whole path is transformed in runs of about so many values, which stay in the cache. */
  private static final int RUN_VALUES = 1 << 10;

  private static final double[] NONE = {};

  private final Transform[] transforms;
  private final Parts parts;
  private final boolean plain;
  private final int count;
  private final int inputWidth;
  private int width;
  private int headSegments;
  private int each = 1; // segments for each input point
  private int stretched;

  /** The input point from which levels are measured. */
  private final double[] origin;

  private double[] divisors = NONE;

  /** Whether the levels of points after the first are wanted. */
  private boolean keepsLevels;

  private boolean showsLevels;

  // The run: what the transforms so far have made of some consecutive input points.

  /** Whether it is a path's first point, alone. The segment that leads there is the head. */
  boolean opens;

  /** The number of segments that lead to the points. */
  int segments;

  int channels;

  /** The number of points with a {@link #level}: all, or none if nothing reads them. */
  int levelled;

  private double[] levels;
  private double[] out;
  private int at;

  /** For input points with these channels, whose number is known. */
  public Increments(Transforms transforms, Channels input) {
    this(transforms, input.parts(), input.count());
  }

  /** This runs for each row, however short, so it asks each transform only for numbers. */
  Increments(Transforms all, Parts parts, int count) {
    transforms = new Transform[all.list().size()];
    this.parts = parts;
    this.count = count;
    plain = parts.isPlain();
    inputWidth = parts.width(count);
    origin = new double[inputWidth];
    width = count;
    for (int i = 0; i < transforms.length; i++) {
      Transform transform = all.list().get(i);
      transforms[i] = transform;
      width = transform.width(width);
      headSegments += transform.headSegments();
      each *= transform.segmentsPerPoint();
      stretched += transform.stretchedChannels();
      keepsLevels |= transform.headSegments() == 0 && transform.readsLevels().isPresent();
      for (int c = 0; transform instanceof Transform.Offset by && c < count; c++) {
        origin[c] = by.offsets().get(c) * parts.form(c).ticks();
      }
    }
    levels = new double[width];
    out = levels;
  }

  @Override
  public int width() {
    return width;
  }

  /** From now on, each call also finds the {@link #level} of each channel at its last point. */
  public void keepLevels() {
    showsLevels = true;
    keepsLevels = true;
  }

  /** The level of an input channel, or NaN if it is the sum of its increments so far. */
  public double level(int channel) {
    return level(0, channel);
  }

  @Override
  public int head(double[] first, int firstAt, double[] out, int at) {
    writeTo(out, at, true);
    int written = headSegments == 0 && !showsLevels ? 0 : run(first, firstAt, first, firstAt, 1);
    return headSegments == 0 ? 0 : written;
  }

  @Override
  public int between(double[] from, int fromAt, double[] to, int toAt, double[] out, int at) {
    if (transforms.length == 0 && !showsLevels) {
      subtract(from, fromAt, to, toAt, out, at);
      return 1;
    }
    writeTo(out, at, false);
    return run(from, fromAt, to, toAt, 1);
  }

  /**
   * A path of increments, in which the stretched channels run from 0 to 1.
   *
   * @param gaps whether any point has a gap; the increments that lead to such a point are 0
   */
  Path of(Path input, boolean opens, boolean gaps) {
    double[] values = input.values();
    int head = opens ? headSegments : 0;
    Path path = Path.allocate((input.points() - 1L + head) * each + 1, width, true);
    int most = gaps ? 1 : Math.max(1, Math.min(input.segments(), RUN_VALUES / width));
    levels = keepsLevels ? new double[most * width] : levels;
    for (int point = 0, last = -1, points; point < input.points(); point += points) {
      points = last < 0 ? 1 : Math.min(most, input.points() - point);
      if (!gaps || Missing.isComplete(input, point)) {
        int next = input.index(point, 0);
        if (last >= 0 || head > 0) {
          writeTo(path.values(), path.index((point - 1 + head) * each + 1, 0), last < 0);
          run(values, last < 0 ? next : last, values, next, points);
        }
        last = input.index(point + points - 1, 0);
      }
    }
    for (int channel = width - stretched; channel < width; channel++) {
      double before = 0;
      double point = 0;
      for (int i = width + channel; i < path.values().length; i += width) {
        // Unlike equal shares, these add up to exactly 1.
        double time = ++point / path.segments();
        path.values()[i] *= time - before;
        before = time;
      }
    }
    return path;
  }

  /** A path of points. Increments are summed only where there is no level to put a point at. */
  Path placed(Path input) {
    double[] values = of(input, true, false).values();
    Path path = new Path(values, 0, values.length / width, width);
    double[] unread = new double[each * width];
    keepsLevels = true;
    for (int point = 0, reached = 0; point < input.points(); point++) {
      for (; reached < (point + headSegments) * each; reached++) {
        for (int i = path.index(reached + 1, 0), end = i + width; i < end; i++) {
          values[i] += values[i - width];
        }
      }
      writeTo(unread, 0, point == 0);
      run(input.values(), input.offset(), input.values(), input.index(point, 0), 1);
      for (int channel = 0; channel < width; channel++) {
        if (!Double.isNaN(level(0, channel))) {
          path.set(reached, channel, level(0, channel));
        }
      }
    }
    return path;
  }

  private void writeTo(double[] out, int at, boolean opens) {
    this.out = out;
    this.at = at;
    this.opens = opens;
  }

  /** Transforms some consecutive points, which come after the point {@code from}. */
  private int run(double[] from, int fromAt, double[] to, int toAt, int points) {
    subtract(from, fromAt, to, toAt, out, at);
    boolean byChannel = plain && points > 16;
    for (int point = 1, next = toAt; !byChannel && point < points; point++, next += inputWidth) {
      subtract(to, next, to, next + inputWidth, out, at + point * width);
    }
    // A loop costs time to start, so the longer one goes inside.
    for (int channel = 0; byChannel && channel < count; channel++) {
      for (int point = 1, i = toAt + channel; point < points; point++, i += count) {
        set(point, channel, to[i + count] - to[i]);
      }
    }
    levelled = opens || keepsLevels ? points : 0;
    for (int point = 0; point < levelled; point++) {
      subtract(origin, 0, to, toAt + point * inputWidth, levels, point * width);
    }
    segments = points;
    channels = count;
    for (Transform transform : transforms) {
      transform.apply(this);
    }
    return segments;
  }

  private void subtract(double[] from, int fromAt, double[] to, int toAt, double[] out, int at) {
    if (!plain) {
      parts.subtract(count, from, fromAt, to, toAt, out, at);
      return;
    }
    for (int channel = 0; channel < count; channel++) {
      out[at + channel] = to[toAt + channel] - from[fromAt + channel];
    }
  }

  double get(int segment, int channel) {
    return out[at + segment * width + channel];
  }

  void set(int segment, int channel, double increment) {
    out[at + segment * width + channel] = increment;
  }

  /** A channel's value at a point of the run, or NaN if that depends on earlier points. */
  double level(int point, int channel) {
    return levels[point * width + channel];
  }

  void setLevel(int point, int channel, double level) {
    levels[point * width + channel] = level;
  }

  /** Divides the run's increments and levels. A run is often one point, so the numbers are kept. */
  void divide(PerChannel by) {
    if (divisors.length == 0) {
      divisors = new double[channels];
      for (int channel = 0; channel < channels; channel++) {
        divisors[channel] = by.get(channel);
      }
    }
    divide(out, at, segments);
    divide(levels, 0, levelled);
  }

  private void divide(double[] values, int from, int points) {
    double[] by = divisors;
    for (int point = 0, i = from; point < points; point++, i += width) {
      for (int channel = 0; channel < by.length; channel++) {
        values[i + channel] /= by[channel];
      }
    }
  }

  /** The level of an input value of 0. */
  double levelOfZero(int channel) {
    return 0 - origin[channel] / parts.form(channel).ticks();
  }

  /** Adds a last channel, which has no levels. The caller sets its increments. */
  int addChannel() {
    for (int point = 0; point < levelled; point++) {
      setLevel(point, channels, Double.NaN);
    }
    return channels++;
  }
}
