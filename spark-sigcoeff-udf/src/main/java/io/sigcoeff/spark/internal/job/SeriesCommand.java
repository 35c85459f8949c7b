package io.sigcoeff.spark.internal.job;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.internal.options.OnError;
import io.sigcoeff.internal.time.Lookback;
import io.sigcoeff.spark.internal.job.input.Format;
import io.sigcoeff.spark.internal.job.input.Layout;
import io.sigcoeff.spark.internal.job.input.RawSeries;
import io.sigcoeff.spark.internal.job.input.Source;
import io.sigcoeff.spark.internal.job.output.Destination;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** The flags and the course of a command that reads series and writes their features. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
abstract class SeriesCommand extends InputCommand {
  @Option(
      names = "--words",
      paramLabel = "WORDS",
      description = "Such as '(1,2); all(2)', or @FILE.")
  @Nullable String words;

  @Option(
      names = "--using",
      paramLabel = "FILE",
      description = "A saved feature set, in place of --words, --channels, options and a window.")
  @Nullable String using;

  @Option(
      names = "--output",
      paramLabel = "PATH",
      description =
          "A .csv, .tsv or .jsonl file, or a .parquet or .orc folder. Without it, CSV is printed.")
  @Nullable String output;

  @Option(
      names = "--overwrite",
      description = "Replaces existing output, once the job has succeeded.")
  boolean overwrite;

  /** The columns that the flags name. This runs before Spark starts, and may refuse them. */
  abstract Layout layout();

  /** The query for a recipe. Its other inputs are added to the sources. */
  abstract Features features(Recipe recipe, SparkSession spark, List<Source> sources)
      throws IOException;

  @Override
  public Integer call() throws Exception {
    Recipe recipe = recipe();
    Layout layout = layout();

    Source source = source();
    SparkSession spark = source.spark();
    List<Source> sources = new ArrayList<>(List.of(source));
    Features features = features(recipe, spark, sources);
    Destination destination =
        output == null ? null : Destination.check(spark, output, overwrite, sources);
    RawSeries table = read(source, recipe, layout);
    try (Results results = features.of(table, this::say)) {
      // The reports come first, so that nothing can fail once the output is in place.
      if (!ids.isEmpty() && source.isText()) {
        IdReport.of(results).ifPresent(this::say);
      }
      if (Recipe.onError(recipe.options()) == OnError.NULL) {
        say(NullReport.of(results, table, features));
      }
      if (destination == null) {
        results.write(Format.CSV, spec.commandLine().getOut());
      } else if (destination.format().isText()) {
        destination.writeFile(out -> results.write(destination.format(), out));
      } else {
        destination.writeFolder(results.table());
      }
    } catch (Exception failure) {
      throw explained(failure, table);
    }
    return 0;
  }

  RawSeries read(Source source, Recipe recipe, Layout layout) throws IOException {
    return read(
        source,
        recipe.measuring(using == null ? layout : source.withChannels(layout, recipe.channels())));
  }

  /** What the flags ask for. This runs before Spark starts, and may refuse them. */
  Recipe recipe() {
    if (using != null) {
      refuseBesideUsing("--words", words != null);
      refuseBesideUsing("--channels", !channels.isEmpty());
      return Recipe.load(using, options);
    }
    if (words == null) {
      throw new ParameterException(
          spec.commandLine(), "Missing required option: '--words=WORDS', or else '--using=FILE'");
    }
    String given = words.startsWith("@") ? LocalText.read(words.substring(1)) : words;
    return new Recipe(List.of(given), List.of(), options, new Lookback.Everything(), 1);
  }

  void refuseBesideUsing(String flag, boolean given) {
    if (using != null && given) {
      throw Recipe.besideUsing(flag);
    }
  }

  @Override
  void announce(String guessed) {
    if (output != null) {
      throw new SigCoeffException(
          "with --output, name the channels, or a label or a new column could slip in among them;"
              + " the numeric columns are --channels "
              + guessed);
    }
    super.announce(guessed);
  }
}
