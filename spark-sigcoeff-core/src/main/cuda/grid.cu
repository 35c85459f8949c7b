// The signature kernel of many pairs, by the anti-diagonals of their grids.
//
// A team of threads takes a pair, and a thread takes a row of cells. Each runs one cell behind the
// thread below it, which hands up its edge through shared memory. A thread that ends its row starts
// the row one team further up, so none waits but at the start and the end of the grid.
//
//   thread 0 | 4 5 6 7      the steps at which a team of two crosses the first three rows
//   thread 1 | 1 2 3 4
//   thread 0 | 0 1 2 3
//
// Where pairs are too few to fill a GPU, each grid is cut into tiles: along x into bands as high as
// a team, and along y into `parts`. The tiles on one anti-diagonal of tiles, a wave, are independent,
// so each goes to a team of its own. A launch takes one wave, since thread blocks cannot wait.

struct GridArguments {
  const Pair* pairs;
  const Couple* values;
  const double* axis;  // an edge on either axis
  const double* inverses;
  double* tops;     // for each pair and column, the edge between two bands
  double* sides;    // for each thread, the edge between two parts; null with one part
  double* corners;  // the kernel and its peak, for each pair
  i64 pair_count;
  i64 most_columns;
  i64 team;  // at least 2, and a divisor of the size of a thread block
  i64 parts;
  i64 wave;
  i64 edge;  // the room that an edge takes
  double rate;
  i64 x_order;
  i64 y_order;
  i64 degree;
  i64 by_level;
};

// What a team crosses in one launch. It may have no rows.
struct Tile {
  i64 first_row;
  i64 end_row;
  int from;
  int to;
};

// A team follows one band through its parts, and then takes the next band that is free.
DEVICE Tile tile_of(const GridArguments& a, i64 item, i64 rows, int columns) {
  if (a.parts == 1) return {0, rows, 0, columns};
  i64 part = (a.wave + a.parts - item % a.parts) % a.parts;
  i64 first_row = (a.wave - part) * a.team;
  i64 width = (columns + a.parts - 1) / a.parts;
  if (first_row < 0 || first_row >= rows || part * width >= columns) return {0, 0, 0, 0};
  return {first_row, smaller(rows, first_row + a.team), (int)(part * width),
          (int)smaller(columns, (part + 1) * width)};
}

// The threads of a block meet at the same barriers, so all take as many steps as its slowest team.
DEVICE i64 steps_of_block(const GridArguments& a, const Tile& tile) {
  i64 last = tile.end_row - tile.first_row - 1;
  i64 width = tile.to - tile.from;
  shared_memory()[thread_index()] = last < 0 ? 0 : last / a.team * larger(width, a.team) + last % a.team + width;
  barrier();
  double steps = 0;
  ROLLED for (int thread = 0; thread < block_size(); thread += (int)a.team) {
    steps = __builtin_fmax(steps, shared_memory()[thread]);
  }
  barrier();
  return (i64)steps;
}

// Needs two edges of shared memory for each thread.
template <class Cell>
DEVICE void cross_grids(const GridArguments& a, Cell cell) {
  int team = (int)a.team;
  int edge = (int)a.edge;
  int r = thread_index() % team;
  // A segment has 2^shift rows, or columns.
  int x_shift = Cell::IS_REFINED ? (int)larger(0, a.x_order - Patch::ORDER) : 0;
  int y_shift = Cell::IS_REFINED ? (int)larger(0, a.y_order - Patch::ORDER) : 0;
  double share = Cell::IS_REFINED ? power_of_half((int)(a.x_order + a.y_order)) : 1;

  ROLLED for (i64 thread = launch_index(); thread - thread_index() < a.pair_count * a.parts * team;
              thread += launch_size()) {
    i64 item = thread / team;
    i64 index = item / a.parts;
    Pair pair = a.pairs[smaller(index, a.pair_count - 1)];
    i64 rows = index < a.pair_count ? (i64)pair.x_segments << x_shift : 0;
    int columns = pair.y_segments << y_shift;
    Tile tile = tile_of(a, item, rows, columns);
    // The first thread must not come back to a column before the last has left it.
    int turn_at = (int)larger(tile.to, tile.from + team);

    Deltas deltas{a.values, a.rate};
    double delta = 0;
    i64 row = tile.first_row + r;
    int j = tile.from - r;
    double* tops = a.tops + index * a.most_columns * edge;
    int handed = thread_index() * edge;
    int both = 2 * handed + block_size() * edge;  // the sum of its two places, which take turns
    double* upper = nullptr;  // of the thread's latest cell

    // Whatever is done once stays out of the loop, where it would hold registers throughout. A grid
    // in parts gives a thread one row in a launch, whose left edge waits in `sides` between them.
    bool has_row = row < tile.end_row;
    bool stops = has_row && tile.to < columns;
    bool finishes = has_row && tile.to == columns && tile.end_row == rows && (rows - 1 - row) % team == 0;
    if (has_row && tile.from > 0) cell.start(a.sides + thread * edge);
    ROLLED for (i64 steps = steps_of_block(a, tile); steps > 0; steps--) {
      if (j >= tile.from && j < tile.to && row < tile.end_row) {
        if (j == 0) cell.start(a.axis);
        if (j == tile.from || (j & ((1 << y_shift) - 1)) == 0) {
          delta = deltas.next(pair, (int)(row >> x_shift), j >> y_shift, j == tile.from, share);
        }
        double* top = tops + (i64)j * edge;
        const double* lower = r > 0 ? shared_memory() + handed - edge : row > 0 ? top : a.axis;
        upper = r < team - 1 ? shared_memory() + (both - handed) : top;
        cell.cross(delta, lower, upper);
      }
      if (++j == turn_at) {
        j = tile.from;
        row += team;
      }
      handed = both - handed;
      barrier();
    }
    if (stops) cell.stop(a.sides + thread * edge);
    if (finishes) cell.finish(upper, a.corners + 2 * index);
    barrier();
  }
}

KERNEL_WITHIN(128) grid_corners(GridArguments a) {
  cross_grids(a, Patch{1 << smaller(a.x_order, Patch::ORDER), 1 << smaller(a.y_order, Patch::ORDER)});
}

// A kernel for each degree, so that none holds the registers of a higher one. Cells.java lists them too.
KERNEL_WITHIN(128) series_corners_3(GridArguments a) { cross_grids(a, Series<3>()); }
KERNEL_WITHIN(128) series_corners_5(GridArguments a) { cross_grids(a, Series<5>()); }
KERNEL_WITHIN(128) series_corners_7(GridArguments a) { cross_grids(a, Series<7>()); }
KERNEL_WITHIN(168) series_corners_8(GridArguments a) { cross_grids(a, Series<8>()); }
KERNEL_WITHIN(168) series_corners_9(GridArguments a) { cross_grids(a, Series<9>()); }
KERNEL_WITHIN(168) series_corners_10(GridArguments a) { cross_grids(a, Series<10>()); }
KERNEL_WITHIN(168) series_corners_12(GridArguments a) { cross_grids(a, Series<12>()); }
// As good as no bound: within 168 it spills on sm_120.
KERNEL_WITHIN(256) series_corners_14(GridArguments a) { cross_grids(a, Series<14>()); }

// Needs two more edges of shared memory for each thread.
KERNEL_WITHIN(128) long_series_corners(GridArguments a) {
  double* left = shared_memory() + (2 * block_size() + thread_index()) * a.edge;
  cross_grids(a, LongSeries{a.inverses, (int)a.degree, a.by_level != 0, left, left + block_size() * a.edge});
}
