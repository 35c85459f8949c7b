package io.sigcoeff.internal.window;

import io.sigcoeff.internal.Cancellation;
import io.sigcoeff.internal.backend.Products;
import io.sigcoeff.internal.plan.Plan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A {@link Scan} that crosses its segments a tile at a time. Where the tiles end changes no bit.
 */
final class TileScan implements Scan {
  private final ScanPlan program;
  private final Plan plan;
  private final Products products;
  private final int capacity;

  /** Element i of a node's array is its value before step i. */
  private final double[][] arrays;

  /** The same arrays, but with each node's lanes in place of its steps. */
  private final double[][] lanes;

  private final boolean[] restarts;
  private final int direction;
  private final boolean fades;

  /** Runs of neighbouring steps that go to neighbouring lanes: a step, a lane and a length each. */
  private final int[] runs;

  private final List<Copy> copies = new ArrayList<>();
  private int steps;
  private int kept;

  private record Copy(int step, double[] values) {}

  /** Takes the direction, 1 or -1, in which the lanes to keep come. */
  TileScan(ScanPlan program, int capacity, int direction, Products products) {
    this.direction = direction;
    this.program = program;
    this.products = products;
    this.capacity = capacity;
    plan = program.plan;
    fades = program.decay != ScanPlan.NO_DECAY;
    arrays = new double[program.arrays][capacity + Products.PADDING];
    Arrays.fill(arrays[ScanPlan.ONES], 1);
    lanes = arrays.clone();
    for (int node = 1; node < plan.nodes(); node++) {
      lanes[node] = new double[capacity + Products.PADDING];
    }
    restarts = new boolean[capacity];
    runs = new int[3 * capacity];
  }

  /** A node's value in each lane, once the stream is flushed. */
  double[] lanesOf(int node) {
    return lanes[node];
  }

  @Override
  public void restart() {
    restarts[steps] = true;
    next();
  }

  @Override
  public void resume(double[] copy) {
    flush();
    for (int node = 1; node < copy.length; node++) {
      arrays[node][0] = copy[node];
    }
  }

  @Override
  public void cross(double[] increments, int at) {
    restarts[steps] = false;
    put(steps, increments, at);
    next();
  }

  @Override
  public void keep(int lane) {
    int length = kept == 0 ? 0 : runs[kept - 1];
    if (kept > 0
        && steps == runs[kept - 3] + length
        && lane == runs[kept - 2] + direction * length) {
      runs[kept - 1]++;
    } else {
      runs[kept++] = steps;
      runs[kept++] = lane;
      runs[kept++] = 1;
    }
  }

  @Override
  public double[] copy() {
    double[] values = new double[plan.nodes()];
    copies.add(new Copy(steps, values));
    return values;
  }

  private void put(int element, double[] increments, int at) {
    for (int slot = 0; slot < plan.slots(); slot++) {
      arrays[program.increments[slot]][element] = increments[at + plan.channel(slot)];
    }
    if (fades) {
      arrays[program.powers][element] = increments[at + program.decay];
    }
  }

  private void next() {
    if (++steps == capacity) {
      flush();
    }
  }

  @Override
  public void flush() {
    Cancellation.check();
    if (steps > 0) {
      divideIncrements(steps);
      for (ScanPlan.Level level : program.levels) {
        products.run(level.before(), arrays, steps);
        for (int at = 0; at < level.running().length; at += 12) {
          if (fades) {
            fadeFour(
                level.running(), at, arrays[program.powers + plan.depth(level.running()[0]) - 1]);
          } else {
            sumFour(level.running(), at);
          }
        }
        products.run(level.after(), arrays, steps);
      }
    }
    for (int node = 1; node < plan.nodes(); node++) {
      gather(arrays[node], lanes[node]);
      for (int i = 0; i < copies.size(); i++) {
        copies.get(i).values()[node] = arrays[node][copies.get(i).step()];
      }
      arrays[node][0] = fades ? Fading.flushed(arrays[node][steps]) : arrays[node][steps];
    }
    copies.clear();
    steps = 0;
    kept = 0;
  }

  private void gather(double[] from, double[] to) {
    for (int run = 0; run < kept; run += 3) {
      int step = runs[run];
      int lane = runs[run + 1];
      int length = runs[run + 2];
      if (direction > 0) {
        System.arraycopy(from, step, to, lane, length);
      } else {
        for (int i = 0; i < length; i++) {
          to[lane - i] = from[step + i];
        }
      }
    }
  }

  /** Also raises the decay to each depth. */
  private void divideIncrements(int count) {
    for (int depth = 1; fades && depth < plan.maxDepth(); depth++) {
      double[] decays = arrays[program.powers];
      double[] lower = arrays[program.powers + depth - 1];
      double[] power = arrays[program.powers + depth];
      for (int i = 0; i < count; i++) {
        power[i] = lower[i] * decays[i];
      }
    }
    for (int slot = 0; slot < plan.slots(); slot++) {
      int first = program.increments[slot];
      double[] whole = arrays[first];
      for (int j = 2; first + j - 1 < program.increments[slot + 1]; j++) {
        double[] part = arrays[first + j - 1];
        double share = 1.0 / j;
        for (int i = 0; i < count; i++) {
          part[i] = whole[i] * share;
        }
      }
    }
  }

  /** A running sum waits on its own additions, so four go together. The last may be repeated. */
  private void sumFour(int[] running, int a) {
    int last = running.length - 3;
    int b = Math.min(a + 3, last);
    int c = Math.min(a + 6, last);
    int d = Math.min(a + 9, last);
    double[] sa = arrays[running[a]];
    double[] sb = arrays[running[b]];
    double[] sc = arrays[running[c]];
    double[] sd = arrays[running[d]];
    double[] xa = arrays[running[a + 1]];
    double[] xb = arrays[running[b + 1]];
    double[] xc = arrays[running[c + 1]];
    double[] xd = arrays[running[d + 1]];
    double[] ya = arrays[running[a + 2]];
    double[] yb = arrays[running[b + 2]];
    double[] yc = arrays[running[c + 2]];
    double[] yd = arrays[running[d + 2]];
    double ta = sa[0];
    double tb = sb[0];
    double tc = sc[0];
    double td = sd[0];
    boolean[] restart = restarts;
    for (int i = 0, end = steps; i < end; i++) {
      if (restart[i]) {
        ta = 0;
        tb = 0;
        tc = 0;
        td = 0;
      } else {
        ta += xa[i] * ya[i];
        tb += xb[i] * yb[i];
        tc += xc[i] * yc[i];
        td += xd[i] * yd[i];
      }
      sa[i + 1] = ta;
      sb[i + 1] = tb;
      sc[i + 1] = tc;
      sd[i + 1] = td;
    }
  }

  /** The same for sums that fade. One loop for both would slow those that do not. */
  private void fadeFour(int[] running, int a, double[] decays) {
    int last = running.length - 3;
    int b = Math.min(a + 3, last);
    int c = Math.min(a + 6, last);
    int d = Math.min(a + 9, last);
    double[] sa = arrays[running[a]];
    double[] sb = arrays[running[b]];
    double[] sc = arrays[running[c]];
    double[] sd = arrays[running[d]];
    double[] xa = arrays[running[a + 1]];
    double[] xb = arrays[running[b + 1]];
    double[] xc = arrays[running[c + 1]];
    double[] xd = arrays[running[d + 1]];
    double[] ya = arrays[running[a + 2]];
    double[] yb = arrays[running[b + 2]];
    double[] yc = arrays[running[c + 2]];
    double[] yd = arrays[running[d + 2]];
    double ta = sa[0];
    double tb = sb[0];
    double tc = sc[0];
    double td = sd[0];
    boolean[] restart = restarts;
    for (int i = 0, end = steps; i < end; i++) {
      if (restart[i]) {
        ta = 0;
        tb = 0;
        tc = 0;
        td = 0;
      } else {
        ta = ta * decays[i] + xa[i] * ya[i];
        tb = tb * decays[i] + xb[i] * yb[i];
        tc = tc * decays[i] + xc[i] * yc[i];
        td = td * decays[i] + xd[i] * yd[i];
      }
      sa[i + 1] = ta;
      sb[i + 1] = tb;
      sc[i + 1] = tc;
      sd[i + 1] = td;
    }
  }

  /** Takes each of the first lanes across one segment. Theirs lie a stride apart. */
  void crossAbreast(double[] increments, int at, int stride, int count) {
    for (int slot = 0; slot < plan.slots() + (fades ? 1 : 0); slot++) {
      // The decay's array follows those of the slots.
      double[] column = arrays[program.increments[slot]];
      int first = at + (slot < plan.slots() ? plan.channel(slot) : program.decay);
      for (int lane = 0; lane < count; lane++) {
        column[lane] = increments[first + lane * stride];
      }
    }
    divideIncrements(count);
    products.run(program.apart, lanes, count);
  }

  @Override
  public void crossApart(double[] increments, int[] ends, int count, int width) {
    // Lanes that have fewer segments wait on increments of 0.
    double[] still = new double[width];
    if (fades) {
      still[program.decay] = 1;
    }
    for (int offset = 0; ; offset += width) {
      boolean moves = false;
      for (int lane = 0; lane < count; lane++) {
        int at = (lane == 0 ? 0 : ends[lane - 1]) + offset;
        moves |= at < ends[lane];
        put(lane, at < ends[lane] ? increments : still, at < ends[lane] ? at : 0);
      }
      if (!moves) {
        return;
      }
      Cancellation.check();
      divideIncrements(count);
      products.run(program.apart, lanes, count);
    }
  }
}
