package io.sigcoeff.spark.internal.job;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.spark.internal.job.input.Layout;
import io.sigcoeff.spark.internal.job.input.RawSeries;
import io.sigcoeff.spark.internal.job.input.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The flags that name the columns of --at, and the reading of that table. */
final class AtFlags {
  @Option(
      names = "--at-id",
      split = ",",
      paramLabel = "COLS",
      hideParamSyntax = true,
      description = "The ids in --at, if their names are not those of --id.")
  List<String> ids = new ArrayList<>();

  @Option(
      names = "--at-time",
      split = ",",
      paramLabel = "COLS",
      hideParamSyntax = true,
      description = "The times in --at, if their names are not those of --time.")
  List<String> times = new ArrayList<>();

  void check(boolean hasAt, InputCommand command) {
    if (!hasAt && !(ids.isEmpty() && times.isEmpty())) {
      throw new SigCoeffException(
          "--at-id and --at-time name columns of --at; give --at, or leave them out");
    }
    if (!ids.isEmpty() && ids.size() != command.ids.size()) {
      throw new SigCoeffException(
          "--at-id and --id differ in length; name one column of --at for each id");
    }
  }

  List<String> ids(InputCommand command) {
    return ids.isEmpty() ? command.ids : ids;
  }

  List<String> times(InputCommand command) {
    return times.isEmpty() ? command.times : times;
  }

  /** Without --at-time, the table need have only the first column of --time. */
  RawSeries read(Source at, Layout layout, InputCommand command) throws IOException {
    TextFlags text = command.text;
    try (SessionZone unused = new SessionZone(at.spark(), text.spelling().zone())) {
      RawSeries labels =
          at.labels(layout, Math.max(1, times.size()), text.format(), text.spelling());
      labels.notes().forEach(command::say);
      return labels;
    }
  }
}
