// What a launch must know of each kernel, taken from its source.
#pragma once

#include <cstddef>

#include "../../main/cuda/kernels.cu"

struct Kernel {
  const char* name;
  size_t words;      // of its arguments
  size_t addresses;  // the words that come first
  size_t output;     // the address that it writes its results to
};

// Each kernel, its arguments, the first number among them, and its output.
#define EACH_KERNEL(DO)                                           \
  DO(take_increments, IncrementArguments, bundle_count, increments) \
  DO(chen_4, ChainArguments, chain_count, results)                \
  DO(chen_8, ChainArguments, chain_count, results)                \
  DO(chen_12, ChainArguments, chain_count, results)               \
  DO(trapezoid_4, ChainArguments, chain_count, results)           \
  DO(trapezoid_8, ChainArguments, chain_count, results)           \
  DO(trapezoid_12, ChainArguments, chain_count, results)          \
  DO(chen_pieces, StackArguments, piece_count, results)           \
  DO(trapezoid_pieces, StackArguments, piece_count, results)      \
  DO(strips, StackArguments, piece_count, results)                \
  DO(join_stretches, JoinArguments, row_count, results)           \
  DO(grid_corners, GridArguments, pair_count, corners)            \
  DO(series_corners_3, GridArguments, pair_count, corners)        \
  DO(series_corners_5, GridArguments, pair_count, corners)        \
  DO(series_corners_7, GridArguments, pair_count, corners)        \
  DO(series_corners_8, GridArguments, pair_count, corners)        \
  DO(series_corners_9, GridArguments, pair_count, corners)        \
  DO(series_corners_10, GridArguments, pair_count, corners)       \
  DO(series_corners_12, GridArguments, pair_count, corners)       \
  DO(series_corners_14, GridArguments, pair_count, corners)       \
  DO(long_series_corners, GridArguments, pair_count, corners)     \
  DO(take_forms, FormArguments, series, forms)                    \
  DO(sum_runs, RunArguments, runs, sums)                          \
  DO(add_runs, TreeArguments, addition_count, sums)               \
  DO(inspect_rows, InspectArguments, rows, facts)                 \
  DO(combine_outputs, CombineArguments, rows, out)                \
  DO(place_values, PlaceArguments, count, out)                    \
  DO(multiply_adds, RateArguments, count, sums)

#define DESCRIBE(name, Arguments, first_number, output) \
  {#name, sizeof(Arguments) / 8, offsetof(Arguments, first_number) / 8, offsetof(Arguments, output) / 8},

inline const Kernel KERNELS[] = {EACH_KERNEL(DESCRIBE)};

constexpr size_t MOST_WORDS = 18;

// Fresh memory holds this byte, so that whatever reads it gets a NaN or an index of -1.
constexpr int POISON = 0xff;

struct Launch {
  i64 kernel;
  i64 blocks;
  i64 threads;
  i64 shared_bytes;
  i64 words[MOST_WORDS];
};

// A recording is a series of launches. Each is followed, for each address that is not null, by this
// record and the bytes of its allocation, and then by the bytes of each again, after the launch.
struct Recorded {
  i64 bytes;
  i64 offset;
};
