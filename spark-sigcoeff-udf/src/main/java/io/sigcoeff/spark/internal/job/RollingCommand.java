package io.sigcoeff.spark.internal.job;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.internal.rolling.FeatureFile;
import io.sigcoeff.internal.rolling.FeatureSpec;
import io.sigcoeff.internal.time.Lookback;
import io.sigcoeff.spark.internal.job.input.Format;
import io.sigcoeff.spark.internal.job.input.Layout;
import io.sigcoeff.spark.internal.job.input.RawSeries;
import io.sigcoeff.spark.internal.job.input.Source;
import io.sigcoeff.spark.internal.job.output.Checkpoint;
import io.sigcoeff.spark.internal.job.output.Destination;
import io.sigcoeff.spark.internal.rolling.LiveQuery;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code sigcoeff rolling} */
@Command(
    name = "rolling",
    sortOptions = false,
    description = "Computes chosen coefficients of the window that ends at each point.")
final class RollingCommand extends SeriesCommand {
  @Option(
      names = "--rows",
      paramLabel = "N",
      description = "The window is a point and the N - 1 before it.")
  @Nullable String rows;

  @Option(
      names = "--period",
      paramLabel = "P",
      description =
          "The window's length, such as 30m or 7d, or a number where time is one. With neither this"
              + " nor --rows, it is everything so far.")
  @Nullable String period;

  @Option(
      names = "--min-rows",
      paramLabel = "N",
      description = "A row is NULL until its window has N points.")
  @Nullable String minRows;

  @Option(
      names = "--keep",
      split = ",",
      paramLabel = "COLS",
      hideParamSyntax = true,
      description = "Columns to carry into the result, such as a label.")
  List<String> kept = new ArrayList<>();

  @Option(
      names = "--at",
      paramLabel = "PATH",
      description =
          "A table of ids and times. The result has its rows, and each window ends at its row's"
              + " time.")
  @Nullable String at;

  @Mixin AtFlags atColumns = new AtFlags();

  @Option(
      names = "--checkpoint",
      paramLabel = "DIR",
      description =
          "Reads only the files that are new since the last run with this folder, and appends"
              + " their rows to --output.")
  @Nullable String checkpoint;

  @Override
  public Integer call() throws Exception {
    if (checkpoint == null) {
      return super.call();
    } else if (output == null) {
      throw new SigCoeffException(
          "--checkpoint appends to --output; name a file or a folder there");
    } else if (at != null || overwrite) {
      String flag = overwrite ? "--overwrite" : "--at";
      throw new SigCoeffException(
          "--checkpoint appends a row for each new point; leave out " + flag);
    }
    Recipe recipe = recipe();
    Layout layout = layout();

    Source source = source();
    Map<String, Long> all = source.sizes();
    Checkpoint past = new Checkpoint(source.spark(), checkpoint, output, source);
    refuseChange(past.last(), recipe);
    Map<String, Long> files = past.unread(all);
    RawSeries table = files.isEmpty() ? null : read(source.only(files.keySet()), recipe, layout);
    if (table == null || table.raw().isEmpty()) {
      say("there are no new rows");
      return 0;
    }
    RollingFeatures features =
        new RollingFeatures(recipe, new RollingFeatures.EachPoint(), text.spelling().zone());
    try {
      say(new IncrementalRun(features, past, files).append(table));
    } catch (Exception failure) {
      throw explained(failure, table);
    }
    return 0;
  }

  private void refuseChange(Checkpoint.@Nullable Run last, Recipe recipe) {
    List<String> names = using == null ? channels : recipe.channels();
    if (last != null && !names.isEmpty()) {
      LiveQuery.refuseChange(
          FeatureFile.read(last.features()),
          new FeatureSpec(
              recipe.words(), names, recipe.options(), recipe.lookback(), recipe.minRows()));
    }
  }

  @Override
  Recipe recipe() {
    refuseBesideUsing("--rows", rows != null);
    refuseBesideUsing("--period", period != null);
    Recipe recipe = super.recipe();
    int fewest = minRows == null ? recipe.minRows() : Lookback.count("min_rows", minRows);
    refuseBesideUsing("--min-rows", recipe.minRows() > 1 && fewest != recipe.minRows());
    return recipe.over(using == null ? Lookback.of(rows, period) : recipe.lookback(), fewest);
  }

  @Override
  Layout layout() {
    if (times.isEmpty()) {
      throw new SigCoeffException("rolling needs --time, the columns that order the points");
    }
    atColumns.check(at != null, this);
    return new Layout(
        ids, times, channels, Optional.empty(), kept, at == null ? shown() : Layout.Shown.NOT);
  }

  private Layout.Shown shown() {
    // A blank --output is refused later.
    Format written =
        output == null || output.isBlank()
            ? Format.CSV
            : Destination.formatOf(new Path(output).getName());
    if (written == Format.JSON) {
      return Layout.Shown.OTHERS_TYPED;
    }
    return written.isText() ? Layout.Shown.AS_SPELLED : Layout.Shown.TYPED;
  }

  @Override
  Features features(Recipe recipe, SparkSession spark, List<Source> sources) throws IOException {
    RollingFeatures.Ends ends = new RollingFeatures.EachPoint();
    if (at != null) {
      Source source = Source.find(spark, "--at", at, Optional.empty(), Map.of());
      sources.add(source);
      Layout layout =
          new Layout(
              atColumns.ids(this),
              atColumns.times(this),
              List.of(),
              Optional.empty(),
              kept,
              shown());
      ends = new RollingFeatures.EachLabel(atColumns.read(source, recipe.measuring(layout), this));
    }
    return new RollingFeatures(recipe, ends, text.spelling().zone());
  }
}
