package io.sigcoeff.spark.internal.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigcoeff.spark.SigCoeff;
import io.sigcoeff.spark.Sql;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Runs the job in a session and a folder of the test's own. In arguments, ~ is that folder. */
abstract class Job {
  private static final Pattern ARGUMENT = Pattern.compile("'([^']*)'|\\S+");

  @TempDir Path folder;
  final SparkSession spark = Sql.bare();

  record Run(int status, String out, String err) {
    String succeeds() {
      assertThat(status).as(err).isZero();
      return out;
    }

    List<String> lastColumn() {
      return succeeds()
          .lines()
          .skip(1)
          .map(row -> row.substring(row.lastIndexOf(',') + 1))
          .toList();
    }

    /** The last cell of each row, with spaces between them. */
    String lastCells() {
      return String.join(" ", lastColumn());
    }

    /** The flags in the message that match a pattern, as they stand there. */
    String advice(String pattern) {
      Matcher advice = Pattern.compile(pattern).matcher(err);
      assertThat(advice.find()).as(err).isTrue();
      return advice.group();
    }

    void isRefused(String... message) {
      assertThat(err).contains(message).doesNotContain("\tat ");
      assertThat(status).isEqualTo(2);
      assertThat(out).isEmpty();
    }
  }

  @BeforeEach
  void register() {
    SigCoeff.register(spark);
  }

  void write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), text);
  }

  Run run(String... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] placed =
        Arrays.stream(args).map(arg -> arg.replace("~", folder.toString())).toArray(String[]::new);
    int status = Main.run(placed, verbose -> spark, new PrintWriter(out), new PrintWriter(err));
    return new Run(status, out.toString(), err.toString());
  }

  /**
   * Runs a command on a new file, in whose content " / " ends a line. The flags are quoted as for a
   * shell, and need neither --input nor --words.
   */
  Run runOn(String name, String content, String command) throws IOException {
    write(name, content.replace(" / ", "\n"));
    String words = command.contains("--words") ? "" : " --words 1";
    return run(
        ARGUMENT
            .matcher(command + words + " --input ~/" + name)
            .results()
            .map(found -> Objects.requireNonNullElse(found.group(1), found.group()))
            .toArray(String[]::new));
  }

  Run features(String args) {
    return run(("features --input " + args).strip().split(" ", -1));
  }
}
