package io.sigcoeff.spark.internal.job;

import io.sigcoeff.internal.Complaint;
import io.sigcoeff.spark.internal.job.input.Layout;
import io.sigcoeff.spark.internal.job.input.RawSeries;
import io.sigcoeff.spark.internal.job.input.Source;
import io.sigcoeff.spark.internal.job.text.TextFormat;
import io.sigcoeff.spark.internal.job.values.Spelling;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

/** The flags of a command that reads series. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
abstract class InputCommand implements Callable<Integer> {
  @ParentCommand Main main;
  @Spec CommandSpec spec;

  @Option(
      names = "--input",
      required = true,
      paramLabel = "PATH",
      description = "A file, a folder, a glob or a catalog table.")
  String input;

  @Option(
      names = "--id",
      split = ",",
      paramLabel = "COLS",
      hideParamSyntax = true,
      description = "The columns that tell series apart. Without it the table is one series.")
  List<String> ids = new ArrayList<>();

  @Option(
      names = "--time",
      split = ",",
      paramLabel = "COLS",
      hideParamSyntax = true,
      description = "The columns that order the points. Later ones break ties.")
  List<String> times = new ArrayList<>();

  @Option(
      names = "--channels",
      split = ",",
      paramLabel = "COLS",
      hideParamSyntax = true,
      description = "The channels, in order. Without it, the other numeric columns.")
  List<String> channels = new ArrayList<>();

  @Option(
      names = "--option",
      paramLabel = "KEY=VALUE",
      description = "An option of the SQL functions, such as method=kernel.")
  Map<String, String> options = new LinkedHashMap<>();

  @Option(
      names = "--format",
      paramLabel = "NAME",
      description =
          "parquet, csv, tsv, json, ts, ucr, table or any Spark source. Without it, the format"
              + " follows the name, or else the content.")
  @Nullable String format;

  @Option(
      names = "--read-option",
      paramLabel = "KEY=VALUE",
      description = "An option of Spark's reader, for formats other than CSV, TSV and .ts.")
  Map<String, String> readOptions = new LinkedHashMap<>();

  @Mixin TextFlags text;

  /** Finds the input. This starts Spark, so a slip in the flags about text is refused first. */
  Source source() throws IOException {
    TextFormat unusedFormat = text.format();
    Spelling unusedSpelling = text.spelling();
    SparkSession spark = JobSession.forFeatures(main.spark());
    return Source.find(spark, "--input", input, Optional.ofNullable(format), readOptions);
  }

  /** Reads the input, and says how. */
  RawSeries read(Source source, Layout layout) throws IOException {
    RawSeries table;
    // Files of one input may differ in whether their times have a zone.
    try (SessionZone unused = new SessionZone(source.spark(), text.spelling().zone())) {
      table = source.read(layout, text.format(), text.spelling());
    }
    table.notes().forEach(this::say);
    if (!table.guessedChannels().isEmpty()) {
      announce(String.join(",", table.guessedChannels()));
    }
    return table;
  }

  void announce(String guessed) {
    say("using --channels " + guessed);
  }

  void say(String note) {
    spec.commandLine().getErr().println("sigcoeff: " + note);
  }

  /** The failure, with advice in its place if the input or the flags are to blame. */
  static Exception explained(Exception failure, RawSeries table) {
    return Advice.of(failure, table)
        .<Exception>map(advice -> new Mistakes.Explained(Complaint.inFlags(advice), failure))
        .orElse(failure);
  }
}
