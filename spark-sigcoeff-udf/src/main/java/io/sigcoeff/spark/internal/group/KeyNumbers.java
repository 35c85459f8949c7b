package io.sigcoeff.spark.internal.group;

import java.util.Arrays;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;

/**
 * Numbers keys from 0, in the order they first come. It is a hash table with linear probing in flat
 * arrays: a HashMap's three objects for each key fall out of the cache as the rows stream by.
 *
 * <p>Keys are compared as bytes. Two that Spark holds equal, as under a collation, only make
 * separate runs, and meet after the shuffle.
 */
final class KeyNumbers {
  /** 2^64 over the golden ratio, which spreads neighbouring keys far apart in the high bits. */
  private static final long SPREAD = 0x9E3779B97F4A7C15L;

  private final int fields;
  private final PackedRows keys = new PackedRows();

  /** One more than a key's number, or 0. At most half are in use. */
  private int[] slots = new int[1 << 8];

  private int latest;
  private int step;

  KeyNumbers(int fields) {
    this.fields = fields;
  }

  /** In a table sorted by key or by time, a row mostly has the last key or the one after it. */
  int numberOf(UnsafeRow key) {
    int guess = latest + step;
    int number = guess < keys.count() && keys.matches(guess, key) ? guess : lookUp(key);
    step = number == latest ? 0 : 1;
    latest = number;
    return number;
  }

  private int lookUp(UnsafeRow key) {
    int slot = slotOf(key);
    if (slots[slot] != 0) {
      return slots[slot] - 1;
    }
    int number = keys.add(key);
    slots[slot] = number + 1;
    if (2 * keys.count() > slots.length) {
      slots = new int[2 * slots.length];
      for (int known = 0; known < keys.count(); known++) {
        slots[slotOf(key(known))] = known + 1;
      }
    }
    return number;
  }

  /** Where a key is, or would go. */
  private int slotOf(UnsafeRow key) {
    long hash = 0;
    for (int i = 0; i < PackedRows.sizeOf(key); i++) {
      hash = ((hash >>> Integer.SIZE) ^ hash ^ PackedRows.word(key, i)) * SPREAD;
    }
    int slot = (int) (hash >>> Long.numberOfLeadingZeros(slots.length - 1));
    while (slots[slot] != 0 && !keys.matches(slots[slot] - 1, key)) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  UnsafeRow key(int number) {
    return keys.get(number, fields);
  }

  int count() {
    return keys.count();
  }

  long bytes() {
    return keys.bytes() + 4L * Integer.BYTES * keys.count();
  }

  void clear() {
    keys.clear();
    Arrays.fill(slots, 0);
  }
}
