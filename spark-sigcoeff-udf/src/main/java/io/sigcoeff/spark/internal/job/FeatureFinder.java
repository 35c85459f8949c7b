package io.sigcoeff.spark.internal.job;

import static org.apache.spark.sql.functions.col;

import io.sigcoeff.FeatureSearch;
import io.sigcoeff.FeatureSet;
import io.sigcoeff.SigCoeffException;
import io.sigcoeff.WordSearch.Task;
import io.sigcoeff.internal.Complaint;
import io.sigcoeff.internal.explain.Explanation;
import io.sigcoeff.internal.options.OnError;
import io.sigcoeff.internal.rolling.FeatureFile;
import io.sigcoeff.internal.rolling.FeatureSpec;
import io.sigcoeff.internal.time.Lookback;
import io.sigcoeff.spark.internal.job.input.Labels;
import io.sigcoeff.spark.internal.job.input.Layout;
import io.sigcoeff.spark.internal.job.input.RawSeries;
import io.sigcoeff.spark.internal.job.input.Series;
import io.sigcoeff.spark.internal.job.input.Source;
import io.sigcoeff.spark.internal.job.input.Timeline;
import io.sigcoeff.spark.internal.rolling.RollingQuery;
import io.sigcoeff.spark.internal.search.SelectQuery;
import io.sigcoeff.spark.internal.select.Choices;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.spark.sql.Column;

/**
 * The search of {@code select --save}. It reads ids and times just as {@link RollingFeatures} does,
 * so the set that it finds means the same there.
 */
final class FeatureFinder {
  private final SelectCommand flags;

  /**
   * Features that stand in for those yet to be found. How times are read depends on whether
   * features measure them, as found ones will, and on whether they do so with a unit.
   */
  private final Recipe probe;

  private final FeatureSearch search;

  /** Checks the settings, before Spark starts. */
  FeatureFinder(SelectCommand flags) {
    this.flags = flags;
    if (flags.maxDepth != null) {
      throw new SigCoeffException(
          "with --save the search goes only as deep as helps; leave out --max-depth");
    }
    String horizon = flags.horizon;
    FeatureSearch asked = FeatureSearch.of(flags.options).seed(flags.seed).progress(flags::say);
    asked = flags.count == null ? asked : asked.count(flags.count);
    asked = flags.split == null ? asked : asked.split(Choices.split(flags.split));
    search = horizon == null ? asked : asked.horizon(horizon);
    boolean hasUnit = horizon != null && horizon.strip().matches("(?i).*\\p{L}(?<!row|rows)");
    List<String> words = List.of(hasUnit ? "(dt())@1s" : "(dt())");
    probe = new Recipe(words, List.of(), flags.options, new Lookback.Everything(), 1);
  }

  /** Searches, writes what it finds to a file, and gives the lines to print. */
  List<String> save(String file) throws Exception {
    Optional<Task> asked = Optional.ofNullable(flags.task).map(Choices::task);
    Layout layout = probe.measuring(flags.layout());
    checkDestination(Path.of(file));
    Source source = flags.labelled();
    if (flags.at != null && (flags.times.isEmpty() || source.hasSeriesOnLines())) {
      throw new SigCoeffException(
          "--at needs a table with a row for each point as --input, and its --time");
    }
    RawSeries table = flags.read(source, layout);
    Labels labels = flags.at == null ? flags.labels(source, table) : labelsAt(flags.at, source);
    Optional<Task> task = asked.isPresent() ? asked : labels.declared(flags.text.format());
    // The label was read as one more id, but it does not split a series.
    RawSeries points = table.withIds(Layout.names(flags.ids));
    FeatureSet found;
    try {
      found = find(points, labels, task);
    } catch (Exception failure) {
      if (failure instanceof SigCoeffException error && error.fields().containsKey("noise")) {
        throw Complaint.from(error).say(". Nothing was saved").error();
      }
      throw InputCommand.explained(failure, points);
    }
    String json = FeatureFile.inTable(found.toJson(), points.ids(), layout.times());
    FeatureSet.fromJson(json).save(file);
    FeatureFile.Contents parts = FeatureFile.contents(json);
    new Explanation(parts).summary().forEach(flags::say);
    flags.say("saved " + file + "; to see what each output measures, run explain --using " + file);
    return flags.model ? Objects.requireNonNull(parts.learnt()).model() : found.words();
  }

  /** A search can be long, so a file that cannot take its result is refused first. */
  private void checkDestination(Path file) throws IOException {
    Path folder = file.toAbsolutePath().getParent();
    if (Files.isDirectory(file) || folder == null || !Files.isDirectory(folder)) {
      throw new SigCoeffException(
          "--save is '" + file + "'; name a file, in a folder of this machine that exists");
    }
    for (String read : flags.at == null ? List.of(flags.input) : List.of(flags.input, flags.at)) {
      if (Files.exists(file) && new File(read).exists() && Files.isSameFile(file, Path.of(read))) {
        throw new SigCoeffException(
            "--save would replace the input '" + read + "'; name another file");
      }
    }
  }

  private Labels labelsAt(String file, Source input) throws IOException {
    Source source = Source.find(input.spark(), "--at", file, Optional.empty(), Map.of());
    AtFlags at = flags.atColumns;
    Layout layout =
        new Layout(flags.withLabel(at.ids(flags)), at.times(flags), List.of(), Optional.empty());
    return flags.labels(source, at.read(source, probe.measuring(layout), flags));
  }

  private FeatureSet find(RawSeries input, Labels labels, Optional<Task> task) {
    FeatureSearch chosen = task.map(search::task).orElse(search);
    Column label = labels.values(task);
    ZoneId zone = flags.text.spelling().zone();
    try (SessionZone unused =
        new SessionZone(
            input.raw().sparkSession(), Objects.requireNonNullElse(zone, ZoneOffset.UTC))) {
      Series series = input.series(Recipe.onError(probe.options()));
      if (!(series instanceof Series.Points read)) {
        return SelectQuery.ofPaths(
            series.paths(Map.of()), col(Series.PATH), label, labels.name(), chosen);
      }
      Series.Points points = flags.times.isEmpty() ? read.counted() : read;
      List<String> ids = Layout.names(flags.atColumns.ids(flags));
      var at =
          flags.at == null
              ? null
              : (Series.Points) labels.input().withIds(ids).series(OnError.FAIL);
      FeatureSpec spec =
          new FeatureSpec(probe.words(), points.channels(), probe.options(), probe.lookback(), 1);
      RollingQuery query = new Timeline(spec, points, at, zone).query(null);
      return new SelectQuery(
              query.points(),
              points.channels(),
              query.channels(),
              label,
              labels.name(),
              query.at(),
              query.inNanos())
          .run(chosen);
    }
  }
}
