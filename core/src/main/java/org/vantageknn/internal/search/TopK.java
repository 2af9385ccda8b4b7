package org.vantageknn.internal.search;

/**
 * The k best of the rows offered, by value and then by position, in a heap with the worst on top.
 */
final class TopK {
  private final double[] values;
  private final int[] positions;
  private int size;

  TopK(int k) {
    values = new double[k];
    positions = new int[k];
  }

  void clear() {
    size = 0;
  }

  /** The k-th best value, or infinity while there are fewer. */
  double worst() {
    return size < values.length ? Double.POSITIVE_INFINITY : values[0];
  }

  /** Returns whether the row was kept. */
  boolean offer(double value, int position) {
    if (size < values.length) {
      int at = size++;
      while (at > 0 && !isAfter((at - 1) / 2, value, position)) {
        move((at - 1) / 2, at);
        at = (at - 1) / 2;
      }
      values[at] = value;
      positions[at] = position;
      return true;
    }
    if (!isAfter(0, value, position)) {
      return false;
    }
    replaceTop(value, position);
    return true;
  }

  /** Empties the heap into the arrays, best first, and returns how many there were. */
  int drain(double[] outValues, int[] outPositions, int offset) {
    int count = size;
    while (size > 0) {
      size--;
      outValues[offset + size] = values[0];
      outPositions[offset + size] = positions[0];
      replaceTop(values[size], positions[size]);
    }
    return count;
  }

  private void replaceTop(double value, int position) {
    int at = 0;
    for (int child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && isAfter(child + 1, values[child], positions[child])) {
        child++;
      }
      if (!isAfter(child, value, position)) {
        break;
      }
      move(child, at);
      at = child;
    }
    values[at] = value;
    positions[at] = position;
  }

  private boolean isAfter(int entry, double value, int position) {
    return values[entry] > value || (values[entry] == value && positions[entry] > position);
  }

  private void move(int from, int to) {
    values[to] = values[from];
    positions[to] = positions[from];
  }
}
