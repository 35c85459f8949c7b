package io.sigcoeff.spark.internal.job.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.sigcoeff.SigCoeffException;
import io.sigcoeff.spark.internal.job.values.Cells;
import io.sigcoeff.spark.internal.job.values.Digits;
import java.io.IOException;
import java.io.Reader;
import java.io.StringWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The objects in a part of a JSON file, which follow one another or fill an array. Each is written
 * again on one line, with its place and its folders' columns.
 */
final class JsonRecords implements TextFiles.Records<String> {
  static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
          .build();

  private final FilePart part;
  private final JsonParser parser;
  private final ColumnIndex exact;
  private final boolean nestedPlaces;
  private final Map<String, Boolean> isExact = new HashMap<>();
  private long line;
  private long lastPlace;
  private long placed;

  /**
   * Starts at the part's first object.
   *
   * @param exact the fields in which a fraction that a double would round becomes text, to keep it
   * @param nestedPlaces whether the objects in arrays within a record get places of their own
   */
  JsonRecords(FilePart part, Reader text, List<String> exact, boolean nestedPlaces)
      throws IOException {
    this.exact =
        new ColumnIndex(
            exact.stream()
                .flatMap(name -> Stream.of(name, name.replaceFirst(".*\\.", "")))
                .toList());
    this.part = part;
    this.nestedPlaces = nestedPlaces;
    parser = JSON.createParser(text);
  }

  /** Whether the first object stands on a line of its own, so that the file is JSON Lines. */
  boolean startsWithALine() throws IOException {
    return next() != null && parser.getParsingContext().inRoot() && line == currentLine();
  }

  @Override
  public @Nullable String next() throws IOException {
    try {
      JsonToken token = parser.nextToken();
      while (token == JsonToken.END_ARRAY || token == JsonToken.START_ARRAY) {
        token = parser.nextToken();
      }
      if (token == null) {
        return null;
      }
      line = currentLine();
      if (token != JsonToken.START_OBJECT) {
        throw refuse(Cells.show(parser.getText()) + " is not an object");
      }
      return copy();
    } catch (JsonProcessingException e) {
      line = parser.getParsingContext().inRoot() ? currentLine() : line;
      throw refuse(e.getOriginalMessage().split(" \\(start marker|\n", 2)[0]);
    }
  }

  private long currentLine() {
    return part.linesBefore() + parser.currentLocation().getLineNr();
  }

  /** The line of the object that starts here. Once two share a line, their number in the file. */
  private long place() {
    placed++;
    boolean whole = part.start() == 0 && part.end() == part.size();
    lastPlace = whole && currentLine() <= lastPlace ? Places.RECORD + placed : currentLine();
    return part.place(lastPlace);
  }

  private String copy() throws IOException {
    StringWriter record = new StringWriter();
    Map<String, String> folders = new HashMap<>(part.folders());
    try (JsonGenerator out = JSON.createGenerator(record)) {
      out.writeStartObject();
      out.writeNumberField(TextRows.PLACE, nestedPlaces ? part.place(line) : place());
      for (int depth = 1; ; ) {
        JsonToken token = parser.nextToken();
        depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
        if (depth == 0) {
          break;
        }
        JsonStreamContext context = parser.getParsingContext();
        if (token == JsonToken.VALUE_NUMBER_FLOAT
            && isExact(context)
            && Digits.of(parser.getText()).rounded()) {
          out.writeString(parser.getText());
        } else if (token.isNumeric()) {
          out.writeNumber(parser.getText());
        } else {
          out.copyCurrentEvent(parser);
        }
        if (nestedPlaces && token == JsonToken.START_OBJECT && context.getParent().inArray()) {
          out.writeNumberField(TextRows.PLACE, place());
        }
        if (depth == 1 && token == JsonToken.FIELD_NAME) {
          folders.remove(parser.currentName());
        }
      }
      for (Map.Entry<String, String> folder : folders.entrySet()) {
        out.writeStringField(folder.getKey(), folder.getValue());
      }
      out.writeEndObject();
    }
    return record.toString();
  }

  /** Whether a value is that of an exact field, or is in its list. */
  private boolean isExact(JsonStreamContext context) {
    String field = (context.inArray() ? context.getParent() : context).getCurrentName();
    return field != null && isExact.computeIfAbsent(field, exact::has);
  }

  private SigCoeffException refuse(String problem) {
    return new SigCoeffException(
        part.name(line)
            + ": "
            + problem
            + "; a row is one whole object, such as {\"t\": 1, \"x\": 2}, so correct or remove this"
            + " one");
  }
}
