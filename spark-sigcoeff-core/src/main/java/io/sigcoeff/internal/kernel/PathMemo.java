package io.sigcoeff.internal.kernel;

import io.sigcoeff.internal.path.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * What has been worked out for recent paths, found by their points. In a cross join each path comes
 * many times, as a new copy and in many batches. Threads may share a memo.
 */
final class PathMemo<V> {
  /** About 16 MB. When it is full it starts again. */
  private static final long MOST_VALUES = 1 << 21;

  private static final int VALUES_PER_ENTRY = 24;

  private record Key(Path path) {
    @Override
    public int hashCode() {
      int hash = path.width();
      for (int i = path.offset(), end = path.index(path.points(), 0); i < end; i++) {
        hash = 31 * hash + Double.hashCode(path.values()[i]);
      }
      return hash;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Key key && path.sameAs(key.path);
    }
  }

  private final Map<Key, V> known = new ConcurrentHashMap<>();
  private final AtomicLong held = new AtomicLong();

  /** A value, of so many doubles, for each path. The maker gets the distinct ones that are new. */
  List<V> get(List<Path> paths, long size, Function<List<Path>, List<V>> maker) {
    List<V> values = new ArrayList<>(paths.size());
    Map<Key, List<Integer>> missing = new LinkedHashMap<>();
    for (Path path : paths) {
      Key key = new Key(path);
      V value = known.get(key);
      if (value == null) {
        missing.computeIfAbsent(key, unused -> new ArrayList<>()).add(values.size());
      }
      values.add(value);
    }
    List<Path> fresh = missing.values().stream().map(rows -> paths.get(rows.get(0))).toList();
    Iterator<V> made = maker.apply(fresh).iterator();
    for (List<Integer> rows : missing.values()) {
      V value = made.next();
      rows.forEach(row -> values.set(row, value));
      keep(paths.get(rows.get(0)), size, value);
    }
    return values;
  }

  /** The same for one path. */
  V get(Path path, long size, Supplier<V> maker) {
    return get(List.of(path), size, fresh -> fresh.isEmpty() ? List.of() : List.of(maker.get()))
        .get(0);
  }

  private void keep(Path path, long size, V value) {
    long values = VALUES_PER_ENTRY + size + (long) path.points() * path.width();
    if (values <= MOST_VALUES) {
      if (held.addAndGet(values) > MOST_VALUES) {
        known.clear();
        held.set(values);
      }
      known.put(new Key(path.copy()), value);
    }
  }
}
