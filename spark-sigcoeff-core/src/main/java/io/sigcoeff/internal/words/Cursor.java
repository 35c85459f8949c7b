package io.sigcoeff.internal.words;

import io.sigcoeff.SigCoeffException;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A place in the text of some words. It reads tokens and skips the white space around them. */
final class Cursor {
  static final int END = -1;
  private static final Pattern NUMBER =
      Pattern.compile("(\\d++\\.?\\d*+|\\.\\d++)([eE][-+]?\\d++)?");

  private static final Pattern REST_OF_NAME =
      Pattern.compile(" *+(?=([.(\\p{L}\\d]))[. \\p{L}\\d_]{0,80}+(\\([^(),]{0,20}+\\))?");

  private final String text;
  private int at;

  // The last bare name that was read.
  private int nameStart;
  private int nameEnd;

  Cursor(String text) {
    this.text = text;
  }

  static boolean isDigit(int c) {
    return c >= '0' && c <= '9';
  }

  static boolean startsBareName(int c) {
    return c == '_' || Character.isLetter(c);
  }

  static boolean continuesBareName(int c) {
    return startsBareName(c) || isDigit(c);
  }

  /** The next character that is not white space, or {@link #END}. */
  int peek() {
    // U+FEFF is the byte-order mark that editors put at the start of a file.
    span(c -> Character.isWhitespace(c) || Character.isSpaceChar(c) || c == 0xFEFF);
    return at < text.length() ? text.codePointAt(at) : END;
  }

  /** Where the next token starts. */
  Place place() {
    peek();
    return new Place(text, at);
  }

  void backTo(Place place) {
    at = place.at();
  }

  boolean take(char c) {
    boolean there = peek() == c;
    at += there ? 1 : 0;
    return there;
  }

  void expect(char c, String wanted) {
    if (!take(c)) {
      throw expected(wanted);
    }
  }

  boolean atName() {
    return peek() == '`' || startsBareName(peek());
  }

  /** A bare name, or one in back quotes, where a doubled back quote stands for one. */
  String name() {
    if (!take('`')) {
      nameStart = at;
      String bare = span(Cursor::continuesBareName);
      nameEnd = at;
      return bare;
    }
    StringBuilder name = new StringBuilder();
    while (true) {
      name.append(span(c -> c != '`'));
      if (at == text.length()) {
        throw expected("a closing back quote");
      }
      if (!text.startsWith("`", ++at)) {
        return name.toString();
      }
      name.append(text.charAt(at++));
    }
  }

  String digits(String wanted) {
    if (!isDigit(peek())) {
      throw expected(wanted);
    }
    return span(Cursor::isDigit);
  }

  String token(Pattern pattern, String wanted) {
    Matcher matcher = pattern.matcher(text);
    if (peek() == END || !matcher.region(at, text.length()).lookingAt()) {
      throw expected(wanted);
    }
    at = matcher.end();
    return matcher.group();
  }

  double number() {
    Matcher matcher = NUMBER.matcher(text).region(at, text.length());
    if (!matcher.lookingAt()) {
      throw expected("a weight, such as 0.5");
    }
    double value = Double.parseDouble(matcher.group());
    if (Double.isInfinite(value)) {
      throw error("the weight is too large for a double; rescale the weights");
    }
    at = matcher.end();
    return value;
  }

  /** The first of these characters that lies ahead, outside back quotes, or {@link #END}. */
  int firstOf(String characters) {
    boolean quoted = false;
    for (int i = at; i < text.length(); i++) {
      char c = text.charAt(i);
      quoted ^= c == '`';
      if (!quoted && characters.indexOf(c) >= 0) {
        return c;
      }
    }
    return END;
  }

  SigCoeffException expected(String wanted) {
    String found = peek() == END ? "the end" : "'" + Character.toString(peek()) + "'";
    return error("expected " + wanted + ", but found " + found + adviceToQuote());
  }

  /** For a name such as m.x or Temp Max (C), of which only the start was read. */
  private String adviceToQuote() {
    Matcher rest = REST_OF_NAME.matcher(text).region(nameEnd, text.length());
    if (nameStart == nameEnd || !rest.lookingAt() || rest.start(1) != at || rest.end() == at) {
      return "";
    }
    return "; if it is part of a channel's name, put that in back quotes, as in `"
        + text.substring(nameStart, rest.end()).strip()
        + "`";
  }

  SigCoeffException error(String problem) {
    return new Place(text, at).error(problem);
  }

  private String span(IntPredicate belongs) {
    int start = at;
    while (at < text.length() && belongs.test(text.codePointAt(at))) {
      at += Character.charCount(text.codePointAt(at));
    }
    return start == at ? "" : text.substring(start, at);
  }
}
