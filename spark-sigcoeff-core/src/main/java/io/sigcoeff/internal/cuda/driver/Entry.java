package io.sigcoeff.internal.cuda.driver;

import java.util.Locale;

/** The kernels of the module. Their sources, in src/main/cuda, define their arguments. */
public enum Entry {
  TAKE_INCREMENTS,
  CHEN_4,
  CHEN_8,
  CHEN_12,
  TRAPEZOID_4,
  TRAPEZOID_8,
  TRAPEZOID_12,
  CHEN_PIECES,
  TRAPEZOID_PIECES,
  STRIPS,
  JOIN_STRETCHES,
  GRID_CORNERS,
  SERIES_CORNERS_3,
  SERIES_CORNERS_5,
  SERIES_CORNERS_7,
  SERIES_CORNERS_8,
  SERIES_CORNERS_9,
  SERIES_CORNERS_10,
  SERIES_CORNERS_12,
  SERIES_CORNERS_14,
  LONG_SERIES_CORNERS,
  TAKE_FORMS,
  SUM_RUNS,
  ADD_RUNS,
  INSPECT_ROWS,
  COMBINE_OUTPUTS,
  PLACE_VALUES,
  MULTIPLY_ADDS;

  /** Its name in the sources and in the PTX. */
  public String symbol() {
    return name().toLowerCase(Locale.ROOT);
  }
}
