package io.sigcoeff.internal.path;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Arrays of one length, numbered from 0, of which the earliest are let go as new ones are made.
 * Inside Spark they count in the task's memory, and go to disk when that runs short. So an array is
 * valid only until the next call on any pages of its {@link Store}.
 */
public interface Pages {
  /** A page that has been written and not released. */
  double[] read(long page);

  /** As {@link #read}, to change it. The page after the last is new, and may hold any values. */
  double[] write(long page);

  /** Lets go of the pages before this one. */
  void release(long page);

  /** Where pages are kept. It is for one thread. */
  interface Store {
    /** Small pages, since a service may follow a million short series. */
    Store HEAP =
        new Store() {
          @Override
          public int pageValues() {
            return 1 << 7;
          }

          @Override
          public Pages open(int values) {
            return new OnHeap(values, null);
          }
        };

    /**
     * As {@link #HEAP}, for series that take turns. One's old pages go to the next, still cached.
     */
    static Store recycling() {
      Map<Integer, Deque<double[]>> free = new HashMap<>();
      return new Store() {
        @Override
        public int pageValues() {
          return HEAP.pageValues();
        }

        @Override
        public Pages open(int values) {
          return new OnHeap(values, free.computeIfAbsent(values, unused -> new ArrayDeque<>()));
        }
      };
    }

    /** About how many values a page should have. */
    int pageValues();

    /** New pages, of so many values each. */
    Pages open(int values);
  }

  /** Pages that stay on the heap. */
  final class OnHeap implements Pages {
    private final int values;

    /** Pages that others may take too. Without it there is one spare, so a series stays small. */
    private final @Nullable Deque<double[]> free;

    /** Page i is at i modulo the length, which is a power of 2. */
    private double[][] ring = new double[2][];

    private double @Nullable [] spare;
    private long first;
    private long end;

    private OnHeap(int values, @Nullable Deque<double[]> free) {
      this.free = free;
      this.values = values;
    }

    @Override
    public double[] read(long page) {
      return ring[(int) page & (ring.length - 1)];
    }

    @Override
    public double[] write(long page) {
      if (page == end) {
        if (end - first == ring.length) {
          double[][] wider = new double[2 * ring.length][];
          for (long kept = first; kept < end; kept++) {
            wider[(int) kept & (wider.length - 1)] = read(kept);
          }
          ring = wider;
        }
        spare = spare == null && free != null ? free.poll() : spare;
        ring[(int) end++ & (ring.length - 1)] = spare == null ? new double[values] : spare;
        spare = null;
      }
      return read(page);
    }

    @Override
    public void release(long page) {
      for (; first < Math.min(page, end); first++) {
        if (spare != null && free != null) {
          free.push(spare);
        }
        spare = read(first);
        ring[(int) first & (ring.length - 1)] = null;
      }
    }
  }
}
