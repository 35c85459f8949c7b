package io.sigcoeff.spark.internal.job;

import static org.apache.spark.sql.functions.col;

import io.sigcoeff.FoundWords;
import io.sigcoeff.SigCoeffException;
import io.sigcoeff.WordSearch;
import io.sigcoeff.WordSearch.Task;
import io.sigcoeff.internal.options.OnError;
import io.sigcoeff.internal.options.OptionMap;
import io.sigcoeff.internal.options.PathOptions;
import io.sigcoeff.internal.search.Overlap;
import io.sigcoeff.internal.words.Coordinates;
import io.sigcoeff.spark.internal.job.input.Labels;
import io.sigcoeff.spark.internal.job.input.Layout;
import io.sigcoeff.spark.internal.job.input.RawSeries;
import io.sigcoeff.spark.internal.job.input.Series;
import io.sigcoeff.spark.internal.job.input.Source;
import io.sigcoeff.spark.internal.job.text.ColumnIndex;
import io.sigcoeff.spark.internal.search.SparkSearch;
import io.sigcoeff.spark.internal.select.Choices;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code sigcoeff select} */
@Command(
    name = "select",
    sortOptions = false,
    description = "Finds the few features that predict a label, and prints their words.")
final class SelectCommand extends InputCommand {
  /** The options of sig_path. */
  private static final List<String> GATHERING = List.of("ties", OnError.KEY);

  @Option(
      names = "--path",
      paramLabel = "COL",
      description = "The column of paths, in a table with one row for each series.")
  @Nullable String path;

  @Option(
      names = "--label",
      paramLabel = "COL",
      description =
          "The column to predict. A .ts file has its own. Without --save it must be constant within"
              + " a series.")
  @Nullable String label;

  @Option(
      names = "--count",
      paramLabel = "N",
      description = "The most words to give. Without it, 100.")
  @Nullable Integer count;

  @Option(
      names = "--max-depth",
      paramLabel = "N",
      description = "The most letters in a word. Without it, 8.")
  @Nullable Integer maxDepth;

  @Option(
      names = "--task",
      paramLabel = "NAME",
      description =
          "classify or regress. Without it, only numbers are quantities, unless a .ts header says.")
  @Nullable String task;

  @Option(names = "--model", description = "Prints the fitted linear model in place of the words.")
  boolean model;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Decides which series are held aside for scoring. Without it, 0.")
  long seed;

  @Option(
      names = "--save",
      paramLabel = "FILE",
      description =
          "Searches windows, fading memories and statistics too, takes a label on every row, and"
              + " writes a feature set for --using.")
  @Nullable String save;

  @Option(
      names = "--split",
      paramLabel = "NAME",
      description = "With --save, what to hold aside: the latest rows (time), or whole series.")
  @Nullable String split;

  @Option(
      names = "--horizon",
      paramLabel = "SPAN",
      description = "With --save, how far a label looks ahead, such as 6h or 24rows.")
  @Nullable String horizon;

  @Option(
      names = "--at",
      paramLabel = "PATH",
      description = "With --save, a table of ids, times and labels, if --input has no labels.")
  @Nullable String at;

  @Mixin AtFlags atColumns = new AtFlags();

  /** Each search checks its settings before Spark starts. */
  @Override
  public Integer call() throws Exception {
    atColumns.check(at != null, this);
    if (model && PathOptions.coordinates(checked()) != Coordinates.SIGNATURE) {
      throw new SigCoeffException(
          "--model needs the word () for its intercept, which is 0 under log=true; drop one of"
              + " them");
    }
    PrintWriter out = spec.commandLine().getOut();
    (save == null ? findWords() : new FeatureFinder(this).save(save)).forEach(out::println);
    Main.checkPrinted(out);
    return 0;
  }

  private OptionMap checked() {
    List<String> keys = Stream.concat(WordSearch.KEYS.stream(), GATHERING.stream()).toList();
    return new OptionMap("select", options, keys);
  }

  /** The search for plain words on whole series. */
  private List<String> findWords() throws Exception {
    if (split != null || horizon != null || at != null) {
      throw new SigCoeffException(
          "--split, --horizon and --at belong to the search with --save; give --save FILE");
    }
    OnError onError = OnError.read(checked());
    WordSearch search = search();
    Optional<Task> asked = Optional.ofNullable(task).map(Choices::task);
    Layout layout = layout();
    Source source = labelled();
    boolean isLong = !source.hasSeriesOnLines() && path == null;
    if (isLong && ids.isEmpty()) {
      throw new SigCoeffException(
          "select needs many series; give --id, the columns that tell them apart, or --path; for"
              + " one series with a label on every row, give --save FILE");
    }
    RawSeries table = read(source, layout);
    Labels labels = labels(source, table);
    if (isLong && layout.ids().size() > ids.size()) {
      labels.checkConstant(Layout.names(ids));
    }
    Optional<Task> chosen = asked.isPresent() ? asked : labels.declared(text.format());
    try {
      Dataset<Row> paths = table.series(onError).paths(optionsAmong(GATHERING));
      Column usable = SparkSearch.usable(col(Series.PATH), search, onError);
      FoundWords found =
          SparkSearch.run(
              paths.select(usable.as("--path"), labels.values(chosen).as(labels.name())),
              "--path",
              labels.name(),
              chosen.map(search::task).orElse(search));
      report(found);
      return model ? found.model() : found.words();
    } catch (Exception failure) {
      throw explained(failure, table);
    }
  }

  Source labelled() throws IOException {
    Source source = source();
    if (!source.hasSeriesOnLines() && label == null) {
      throw new SigCoeffException("select needs --label, the column to predict");
    }
    return source;
  }

  Labels labels(Source source, RawSeries table) {
    String name = table.ids().stream().filter(id -> same(id, name())).findFirst().orElseThrow();
    return new Labels(source, table, name, text.spelling());
  }

  private Map<String, String> optionsAmong(List<String> keys) {
    Map<String, String> some = new HashMap<>(options);
    some.keySet().removeIf(key -> !keys.contains(key.strip().toLowerCase(Locale.ROOT)));
    return some;
  }

  private WordSearch search() {
    WordSearch search =
        WordSearch.of(optionsAmong(WordSearch.KEYS))
            .seed(seed)
            .progress(
                best ->
                    say(
                        String.format(
                            Locale.ROOT,
                            "rated %,d candidates; best so far: %s",
                            best.candidates(),
                            describe(best))));
    search = count == null ? search : search.count(count);
    return maxDepth == null ? search : search.maxDepth(maxDepth);
  }

  private String name() {
    return Layout.names(List.of(Objects.requireNonNullElse(label, "label"))).get(0);
  }

  Layout layout() {
    if (at != null) {
      // A copy of the label among the points is not guessed to be a channel.
      return new Layout(
          ids, times, channels, Optional.ofNullable(path), List.of(name()), Layout.Shown.NOT);
    }
    if (Stream.concat(channels.stream(), times.stream()).anyMatch(column -> same(column, name()))) {
      throw new SigCoeffException(
          "the label '" + name() + "' is also in --channels or --time; leave it out there");
    }
    return new Layout(withLabel(ids), times, channels, Optional.ofNullable(path));
  }

  List<String> withLabel(List<String> columns) {
    List<String> keys = new ArrayList<>(Layout.names(columns));
    if (keys.stream().noneMatch(id -> same(id, name()))) {
      keys.add(name());
    }
    return keys;
  }

  private static boolean same(String name, String other) {
    return ColumnIndex.fold(name).equals(ColumnIndex.fold(other));
  }

  private void report(FoundWords found) {
    if (found.unlabelled() + found.empty() > 0) {
      say(
          String.format(
              Locale.ROOT,
              "left out %,d series without a label and %,d without a usable path",
              found.unlabelled(),
              found.empty()));
    }
    String scored =
        String.format(
            Locale.ROOT,
            "the %,d of %,d series that were held aside",
            found.aside(),
            found.series());
    if (found.isNoise()) {
      say(
          "found only noise: no words predict "
              + scored
              + " better than chance; more series, or options such as basepoint and add_time, may"
              + " help");
    } else {
      say(
          (found.classes().isEmpty() ? "regression" : found.classes().size() + " classes")
              + ", on "
              + scored
              + ":");
      found.steps().stream()
          .limit(found.words().size())
          .forEach(
              step ->
                  spec.commandLine().getErr().println("  " + describe(step) + "  " + step.word()));
    }
    if (found.seriesOverlap()) {
      say("warning: " + Overlap.WARNING);
    }
  }

  private static String describe(FoundWords.Step step) {
    return String.format(
            Locale.ROOT,
            "%3d %s score %.4f",
            step.words(),
            step.words() == 1 ? "word, " : "words,",
            step.score())
        + (Double.isNaN(step.accuracy())
            ? ""
            : String.format(Locale.ROOT, ", accuracy %.1f%%", 100 * step.accuracy()));
  }
}
