package io.sigcoeff.spark.internal.job.input;

import static org.apache.spark.sql.functions.array;
import static org.apache.spark.sql.functions.array_contains;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.concat_ws;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.when;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.internal.options.OnError;
import io.sigcoeff.internal.path.Parts;
import io.sigcoeff.spark.internal.job.text.ColumnIndex;
import io.sigcoeff.spark.internal.job.text.TextRows;
import io.sigcoeff.spark.internal.job.values.Cells;
import io.sigcoeff.spark.internal.job.values.Evidence;
import io.sigcoeff.spark.internal.job.values.Reading;
import io.sigcoeff.spark.internal.job.values.Spelling;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructType;

/** A table with one row for each point. Its columns go by the table's own spelling here. */
final class LongTable {
  private static final String RAW = Names.OWN + "raw";

  /** What pandas calls an index without a name, in Parquet and in a CSV file that it read. */
  private static final Pattern PANDAS_INDEX =
      Pattern.compile("__index_level_\\d+__|Unnamed: \\d+(\\.\\d+)?");

  private static final Metadata IN_SECONDS =
      new MetadataBuilder().putBoolean(Parts.SECONDS_KEY, true).build();

  private final SourceTable table;
  private final boolean labels;
  private final Layout layout;
  private final Spelling spelling;
  private final List<String> ids;
  private final List<String> times;
  private final List<String> channels;

  /** The other columns that a result shows, each with its name there. */
  private final Map<String, String> carried = new LinkedHashMap<>();

  private final List<Column> fileOrder;
  private final Readings readings;

  /** The channels, as the user names them. */
  private final List<String> names;

  /** Reads points, or labels: rows that have ids and a time, and keep their other columns. */
  LongTable(SourceTable source, Layout layout, Spelling spelling, boolean labels) {
    this.labels = labels;
    this.layout = layout;
    this.spelling = spelling;
    ids = Names.find(source.rows(), labels ? "--at-id" : "--id", layout.ids());
    times = Names.find(source.rows(), labels ? "--at-time" : "--time", layout.times());
    List<String> found = Names.find(source.rows(), "--keep", layout.carried());
    List<String> others = labels ? Names.of(source.rows()) : found;
    for (int i = 0; i < others.size(); i++) {
      carried.put(others.get(i), labels ? others.get(i) : layout.kept().get(i));
    }
    carried.keySet().removeIf(name -> ids.contains(name) || times.contains(name));
    ColumnIndex kept = new ColumnIndex(layout.kept());
    fileOrder = times.isEmpty() ? source.fileOrder(layout.ids()) : List.of();
    boolean guesses = layout.guessesChannels() && !labels;
    List<String> candidates =
        guesses
            ? Names.of(source.rows()).stream()
                .filter(name -> !ids.contains(name) && !times.contains(name) && !kept.has(name))
                .filter(name -> source.isFromText() || !source.isText(name))
                .filter(name -> !PANDAS_INDEX.matcher(name).matches())
                .toList()
            : Names.find(source.rows(), "--channels", layout.channels());
    Survey survey =
        Survey.of(
            source,
            candidates.stream().filter(source::isText).toList(),
            times.stream().filter(source::isText).toList(),
            spelling);
    channels = guesses ? numericAmong(candidates, source, survey) : candidates;
    names =
        layout.guessesChannels()
            ? channels.stream().map(name -> Cells.decoded(Cells.name(name), () -> "")).toList()
            : layout.channels();
    OptionalInt clock = labels ? OptionalInt.empty() : layout.clock().channel(names);
    readings =
        new Readings(
            source,
            survey,
            spelling,
            ids,
            times,
            channels,
            carried.keySet(),
            layout.clock(),
            clock,
            labels);
    table = readings.table();
  }

  private static List<String> numericAmong(
      List<String> candidates, SourceTable table, Survey survey) {
    List<String> numeric =
        candidates.stream()
            .filter(
                name ->
                    table.isText(name)
                        ? survey.evidence(name).isNumeric()
                        : table.type(name) instanceof NumericType)
            .toList();
    if (numeric.isEmpty()) {
      throw new SigCoeffException(
          "no column is left that holds numbers; name the channels with --channels, or a column of"
              + " paths with --path; the columns are "
              + new Nesting(table).names());
    }
    return numeric;
  }

  RawSeries input() {
    List<Column> values = new ArrayList<>(List.of(Names.quoted(readings.keys())));
    values.addAll(fileOrder);
    values.addAll(List.of(Names.quoted(readings.channels())));

    List<Column> raw = table.ids(layout.ids());
    raw.add(table.place().as(TextRows.PLACE));
    raw.add(table.file().as(SourceTable.FILE));
    Map<String, Column> typed = typed();
    raw.add(shown(typed).as(Series.Points.SHOWN));
    Stream<Column> kept =
        carried.keySet().stream().map(name -> typed.getOrDefault(name, table.tidy(name)).as(name));
    raw.add(
        Names.together(labels ? new Column[0] : kept.toArray(Column[]::new))
            .as(Series.Points.KEPT));
    raw.add(table.separator().as(TextRows.SEPARATOR));
    for (int i = 0; i < values.size(); i++) {
      raw.add(values.get(i).as(RAW + i));
    }
    if (table.isNumbered()) {
      raw.add(col(SourceTable.ROW));
    }
    return new RawSeries(
        table.placed().select(raw.toArray(Column[]::new)),
        layout.ids(),
        layout.guessesChannels() ? names : List.of(),
        Stream.concat(table.notes().get().stream(), readings.notes().stream()).toList(),
        this::points);
  }

  /**
   * The carried columns of a CSV file that are numbers or dates. Kept ones are read for any output,
   * so that 1 and 1.0 agree.
   */
  private Map<String, Column> typed() {
    if (!table.isDelimited() || (labels && layout.shown() == Layout.Shown.AS_SPELLED)) {
      return Map.of();
    }
    List<String> others = List.copyOf(carried.keySet());
    Survey cells = Survey.of(table, List.of(), others, spelling);
    Stream<Evidence> all =
        Stream.concat(readings.peers().stream(), others.stream().map(cells::evidence));
    List<Evidence> peers = List.of(Evidence.together(all.toList()));
    Map<String, Column> typed = new HashMap<>();
    for (String name : others) {
      Evidence evidence = cells.evidence(name);
      evidence
          .lossless("column " + Cells.show(name), peers, table.places())
          .map(how -> TimeColumn.read(name, Names.quoted(name), how, evidence, false, OnError.FAIL))
          .ifPresent(column -> typed.put(name, column.value()));
    }
    return typed;
  }

  /** Under the user's names. A label keeps the order of its columns. */
  private Column shown(Map<String, Column> typed) {
    Map<String, Column> named = new LinkedHashMap<>();
    if (labels) {
      Names.of(table.rows()).forEach(name -> named.put(name, Names.quoted(name)));
    }
    for (int i = 0; i < ids.size(); i++) {
      named.put(ids.get(i), table.tidy(ids.get(i)).as(layout.ids().get(i)));
    }
    for (int i = 0; i < times.size() && layout.shown() != Layout.Shown.NOT; i++) {
      named.put(times.get(i), shownTime(i).as(layout.times().get(i)));
    }
    Map<String, Column> values = layout.shown() == Layout.Shown.AS_SPELLED ? Map.of() : typed;
    carried.forEach(
        (name, shown) -> named.put(name, values.getOrDefault(name, table.tidy(name)).as(shown)));
    return Names.together(named.values().toArray(Column[]::new));
  }

  /** Text becomes a number or a timestamp, where that is asked for and exact. */
  private Column shownTime(int i) {
    Column cell = Names.quoted(times.get(i));
    if (!table.isText(times.get(i)) || layout.shown() != Layout.Shown.TYPED) {
      return cell;
    }
    int key = 0;
    while (!readings.sources(key).contains(times.get(i))) {
      key++;
    }
    // A part of a time, such as its month or its hour, stays a number.
    if (readings.sources(key).size() > 1 || (key > 0 && !readings.keys().contains(times.get(i)))) {
      Evidence part = readings.evidence(times.get(i));
      return part.isNumeric() && part.isWhole()
          ? when(cell.rlike("^\\d{1,18}$"), cell.cast("long"))
          : cell;
    }
    Reading reading = Objects.requireNonNull(readings.of(readings.keys().get(key)));
    return switch (reading.kind()) {
      case NUMBERS, LONGS, DECIMALS -> time(key, cell, OnError.NULL).value();
      case DATES ->
          new TextColumn(
                  readings.isBeforeClock(key) ? reading.withoutZone() : reading, OnError.NULL)
              .asTime(cell)
              .get(0);
      case FINE_DATES, CLOCKS, UNKNOWN -> cell;
    };
  }

  private Series points(Dataset<Row> raw, OnError onError) {
    int keys = readings.keys().size() + fileOrder.size();
    List<Column> columns = new ArrayList<>(List.of(Names.quoted(layout.ids())));
    List<Column> faults = new ArrayList<>();
    for (int i = 0; i < channels.size(); i++) {
      Column cell = col(RAW + (keys + i));
      Reading reading = readings.of(readings.channels().get(i));
      Column values = channel(readings.channels().get(i), cell, onError);
      String name = Series.Points.channel(i);
      columns.add(
          reading != null && TextColumn.givesSeconds(reading)
              ? values.as(name, IN_SECONDS)
              : values.as(name));
      if (reading != null) {
        new TextColumn(reading, onError).isSpoilt(cell).ifPresent(faults::add);
      }
    }
    // A chain of ORs would nest once for each channel.
    Column spoilt =
        faults.isEmpty() ? lit(false) : array_contains(array(faults.toArray(Column[]::new)), true);
    List<TimeColumn> time = new ArrayList<>();
    for (int i = 0; i < keys; i++) {
      TimeColumn read = time(i, col(RAW + i), onError);
      List<Column> parts = new ArrayList<>();
      for (Column part : read.parts()) {
        String name = Series.Points.timePart(columns.size());
        // A spoilt row loses its time, which is a fault of its series.
        columns.add(when(not(spoilt), part).as(name));
        parts.add(col(name));
      }
      time.add(read.with(parts));
    }
    Column[] written =
        IntStream.range(0, readings.keys().size())
            .mapToObj(i -> col(RAW + i).cast("string"))
            .toArray(Column[]::new);
    columns.add(
        struct(col(TextRows.PLACE), col(SourceTable.FILE), concat_ws(" ", written))
            .as(Series.Points.ORIGIN));
    columns.addAll(List.of(col(Series.Points.SHOWN), col(Series.Points.KEPT)));
    return new Series.Points(
        raw.select(columns.toArray(Column[]::new)), layout.ids(), time, names, table.places());
  }

  private TimeColumn time(int i, Column raw, OnError onError) {
    if (times.isEmpty()) {
      return TimeColumn.of("row", TimeColumn.Kind.OTHER, raw);
    }
    String key = readings.keys().get(i);
    String name =
        readings.sources(i).stream()
            .map(column -> layout.times().get(times.indexOf(column)))
            .collect(Collectors.joining(","));
    Reading reading = readings.of(key);
    return reading == null
        ? TimeColumn.of(name, TimeColumn.Kind.of(table.type(key)), raw)
        : TimeColumn.read(
            name, raw, reading, readings.evidence(key), readings.isBeforeClock(i), onError);
  }

  private Column channel(String name, Column raw, OnError onError) {
    Reading reading = readings.of(name);
    Column values = reading == null ? raw : new TextColumn(reading, onError).asChannel(raw);
    DataType type = table.type(name);
    if (reading == null
        && !(type instanceof NumericType
            || readings.holdsDates(name)
            || type instanceof NullType)) {
      throw new SigCoeffException(
          "column "
              + Cells.show(name)
              + " has the type "
              + type.simpleString()
              + ", but a channel is a number, a date or a timestamp; leave it out, or if it"
              + " holds whole series give it as --path"
              + (type instanceof StructType
                  ? "; a dot names one of its fields, and pandas writes rows under"
                      + " to_json(orient='records')"
                  : ""));
    }
    List<Double> gaps = spelling.numericGaps();
    return gaps.isEmpty() || readings.holdsDates(name)
        ? values
        : when(not(values.cast("double").isInCollection(gaps)), values);
  }
}
