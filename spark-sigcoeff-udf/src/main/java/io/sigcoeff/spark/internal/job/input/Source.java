package io.sigcoeff.spark.internal.job.input;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.SigCoeffException.Kind;
import io.sigcoeff.internal.Complaint;
import io.sigcoeff.spark.internal.job.text.ColumnIndex;
import io.sigcoeff.spark.internal.job.text.CsvFiles;
import io.sigcoeff.spark.internal.job.text.FileName;
import io.sigcoeff.spark.internal.job.text.JsonFiles;
import io.sigcoeff.spark.internal.job.text.TextFiles;
import io.sigcoeff.spark.internal.job.text.TextFormat;
import io.sigcoeff.spark.internal.job.text.TextRows;
import io.sigcoeff.spark.internal.job.text.Wanted;
import io.sigcoeff.spark.internal.job.values.Cells;
import io.sigcoeff.spark.internal.job.values.Spelling;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.SparkSession;

/**
 * Where the job reads.
 *
 * @param format a {@link Format}'s name, "table", or any other Spark source
 * @param matches the files and folders that the input names, if it is a path
 * @param chosen the only text files among those that are read, unless it is empty
 */
public record Source(
    SparkSession spark,
    String input,
    String format,
    Map<String, String> options,
    List<Path> matches,
    Set<String> chosen) {
  private static final String TABLE = "table";

  public static Source find(
      SparkSession spark,
      String flag,
      String input,
      Optional<String> format,
      Map<String, String> options)
      throws IOException {
    if (input.isBlank()) {
      throw new SigCoeffException(flag + " is empty; name a file, a folder or a table");
    }
    boolean foreign = format.isPresent() && Format.named(format.get()).isEmpty();
    List<Path> matches = matches(spark, input);
    if (foreign || (format.isEmpty() && matches.isEmpty() && isTable(spark, input))) {
      return new Source(spark, input, format.orElse(TABLE), options, matches, Set.of());
    }
    if (matches.isEmpty()) {
      throw new SigCoeffException(
          "there is no file, folder or table '" + input + "'; check " + flag);
    }
    String found =
        format.isPresent() ? format.get() : FormatFinder.of(spark, matches.get(0)).name();
    return new Source(spark, input, found, options, matches, Set.of());
  }

  public boolean isText() {
    return Format.named(format).filter(Format::isText).isPresent();
  }

  /** Whether each line of the file is a whole series. */
  public boolean hasSeriesOnLines() {
    return Format.named(format).filter(Format::hasSeriesOnLines).isPresent();
  }

  /** The size of each of the input's files that is not empty, for --checkpoint. */
  public Map<String, Long> sizes() throws IOException {
    if (Format.named(format).isEmpty()) {
      throw new SigCoeffException(
          "--checkpoint follows Parquet, ORC, CSV, TSV or JSON files, and not a "
              + format
              + " source; read that as a stream, from Python or Java");
    }
    Map<String, Long> sizes = new HashMap<>();
    new TextFiles(spark, matches, null, false).files().forEach(f -> sizes.put(f.path(), f.size()));
    return sizes;
  }

  /** Some of those files, one or more. Folders such as symbol=ABC still give columns. */
  public Source only(Set<String> files) {
    if (isText()) {
      return new Source(spark, input, format, options, matches, files);
    }
    Map<String, String> based = new HashMap<>(options);
    if (matches.size() == 1 && !files.contains(matches.get(0).toString())) {
      based.putIfAbsent("basePath", matches.get(0).toString());
    }
    return new Source(spark, input, format, based, files.stream().map(Path::new).toList(), files);
  }

  /** Finds the series. Text is read once here, to see how its values are written. */
  public RawSeries read(Layout layout, TextFormat text, Spelling spelling) throws IOException {
    Format known = Format.named(format).orElse(null);
    if (isText() && known != Format.JSON && !options.isEmpty()) {
      throw new SigCoeffException(
          "--read-option is for Spark's readers, and the job reads CSV, TSV and .ts files itself;"
              + " give --encoding, --separator, --escape, --skip-lines, --columns or --na");
    }
    if (known != null && known.hasSeriesOnLines()) {
      return seriesFile(known, layout, text, spelling);
    }
    List<String> values =
        Stream.concat(layout.times().stream(), layout.channels().stream()).toList();
    SourceTable table =
        table(
            new Wanted(layout.all(), values, layout.guessesChannels(), null), layout, text, false);
    return layout.path().isPresent()
        ? paths(table, layout, spelling)
        : new LongTable(table, layout, spelling, false).input();
  }

  /** The layout with these channels, unless the input has a whole series in each row. */
  public Layout withChannels(Layout layout, List<String> channels) {
    return hasSeriesOnLines() ? layout : layout.withChannels(channels);
  }

  /**
   * Reads a table of labels, which has the ids and the kept columns of the layout, and no channels.
   *
   * @param needed how many of the layout's times it must have. It may lack the later ones.
   */
  public RawSeries labels(Layout layout, int needed, TextFormat text, Spelling spelling)
      throws IOException {
    List<String> wanted = new ArrayList<>(layout.ids());
    wanted.addAll(layout.times().subList(0, needed));
    if (isText()) {
      // The columns of folders such as fold=1 are read only if they are named.
      new TextFiles(spark, matches, text.encoding(), false)
          .files().stream().limit(1).forEach(file -> wanted.addAll(file.folders().keySet()));
    }
    // The flags about a file's lines and columns describe the input alone.
    TextFormat own = new TextFormat(text.encoding(), null, text.escape(), null, 0, List.of());
    List<String> first = layout.times().subList(0, needed);
    SourceTable table =
        table(new Wanted(wanted, first, true, Names.wayOut(true)), layout, own, true);
    ColumnIndex columns = new ColumnIndex(Names.of(table.rows()));
    for (String name : layout.kept()) {
      if (!columns.has(name)) {
        throw Complaint.of(Kind.SETTING, "--keep names " + Cells.show(name) + ", which --at lacks")
            .say("; the result has the rows of --at, so add the column there, or leave it out")
            .error();
      }
    }
    long had = layout.times().stream().takeWhile(columns::has).count();
    List<String> times = layout.times().subList(0, Math.max(needed, (int) had));
    Layout keys =
        new Layout(
            layout.ids(),
            times,
            List.of(),
            Optional.empty(),
            List.of(),
            layout.shown(),
            layout.clock());
    return new LongTable(table, keys, spelling, true).input();
  }

  private RawSeries seriesFile(Format known, Layout layout, TextFormat text, Spelling spelling)
      throws IOException {
    String kind = known == Format.TS ? "a .ts file" : "a UCR file";
    if (!layout.times().isEmpty() || !layout.channels().isEmpty() || layout.path().isPresent()) {
      throw new SigCoeffException(
          kind
              + " says itself what its series are, so it takes no --time, --channels or"
              + " --path; to name its channels use --option channels=a,b,c");
    }
    TextFiles files = new TextFiles(spark, matches, text.encoding(), false);
    if (files.files().size() != 1) {
      throw files.files().isEmpty()
          ? empty()
          : new SigCoeffException(
              "series are numbered within " + kind + "; give --input a single file");
    }
    return SeriesFile.read(spark, files, known, layout.ids(), spelling);
  }

  /** The table, with the wanted columns at its top level and perhaps the others. */
  private SourceTable table(Wanted wanted, Layout layout, TextFormat text, boolean labels)
      throws IOException {
    SourceTable table = stored(wanted, layout, text, false);
    if (wanted.names().stream().allMatch(new ColumnIndex(Names.of(table.rows()))::has)) {
      return Nesting.zipped(table, layout.times(), wanted);
    }
    List<String> records = new Nesting(table).records(wanted.names(), labels);
    // Within a path, a field for the place would pass for a channel.
    if (isText() && !records.isEmpty() && layout.path().isEmpty()) {
      table = stored(wanted, layout, text, true);
    }
    return Nesting.zipped(new Nesting(table).flat(records, wanted, labels), layout.times(), wanted);
  }

  private SourceTable stored(Wanted wanted, Layout layout, TextFormat text, boolean nestedPlaces)
      throws IOException {
    Format known = Format.named(format).orElse(null);
    boolean named = FileName.isAmong(wanted.names());
    if (isText()) {
      TextFiles files = new TextFiles(spark, matches, text.encoding(), named);
      if (!chosen.isEmpty()) {
        files.keepOnly(chosen);
      }
      Optional<TextRows> rows =
          known == Format.JSON
              ? JsonFiles.read(spark, files, options, layout.times(), nestedPlaces)
              : CsvFiles.read(spark, files, text, wanted);
      return SourceTable.of(rows.orElseThrow(this::empty));
    }
    DataFrameReader reader = spark.read().options(options);
    SourceTable table =
        known != null
            ? new ColumnarFiles(spark, known, options, matches).read()
            : SourceTable.typed(
                format.equalsIgnoreCase(TABLE)
                    ? reader.table(input)
                    : reader.format(format).load(input));
    return named ? table.withFileNames() : table;
  }

  private SigCoeffException empty() {
    return new SigCoeffException("'" + input + "' is empty; check its name");
  }

  private static RawSeries paths(SourceTable table, Layout layout, Spelling spelling) {
    if (!spelling.gaps().isEmpty()) {
      throw new SigCoeffException(
          "--na does not look inside a column of paths; make the missing values NULL or NaN");
    }
    List<Column> columns = table.ids(layout.ids());
    String path = Names.find(table.rows(), "--path", layout.path().stream().toList()).get(0);
    columns.add(Names.quoted(path).as(Series.PATH));
    columns.add(table.place().as(TextRows.PLACE));
    return new RawSeries(
        table.rows().select(columns.toArray(Column[]::new)),
        layout.ids(),
        List.of(),
        table.notes().get(),
        (rows, onError) -> new Series.Paths(rows, layout.ids(), table.places()));
  }

  public static FileSystem files(SparkSession spark, Path path) throws IOException {
    return path.getFileSystem(spark.sparkContext().hadoopConfiguration());
  }

  private static List<Path> matches(SparkSession spark, String input) throws IOException {
    Path path;
    try {
      path = new Path(input);
    } catch (IllegalArgumentException notAPath) {
      return List.of();
    }
    FileSystem files = files(spark, path);
    if (files.exists(path)) {
      return List.of(files.makeQualified(path));
    }
    FileStatus[] matches = files.globStatus(path);
    return matches == null ? List.of() : Arrays.stream(matches).map(FileStatus::getPath).toList();
  }

  private static boolean isTable(SparkSession spark, String input) {
    return input.matches("\\w+(\\.\\w+){0,2}")
        && Format.ofFile(input).isEmpty()
        && spark.catalog().tableExists(input);
  }
}
