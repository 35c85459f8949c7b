package io.sigcoeff.spark.docs;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigcoeff.spark.Processes;
import io.sigcoeff.spark.internal.job.SharedJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The console blocks of each page, in order, in a shell and a folder that stands for the root. */
@Tag("launcher")
class CommandExamplesIT {
  /** A command, with its lines that end in a backslash, and then its output. */
  private static final Pattern COMMAND =
      Pattern.compile("(?m)^\\$ ((?:.*\\\\\n)*.*)\n((?:(?!\\$ ).*\n)*)");

  @TempDir static Path folder;
  private static SharedJvm jvm;

  @BeforeAll
  static void start() throws Exception {
    jvm = new SharedJvm(folder);
  }

  @AfterAll
  static void stop() {
    jvm.close();
  }

  static List<String> pages() throws IOException {
    return Example.pages("console");
  }

  @ParameterizedTest
  @MethodSource("pages")
  void eachCommandPrintsTheLinesBelowIt(String page) throws Exception {
    try (Stream<Path> left = Files.walk(folder)) {
      for (Path file : left.skip(1).sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
    jvm.writeScript(folder.resolve("sigcoeff"));
    check(page, folder);
  }

  @Test
  @Tag("slow")
  void theReadmesCommandsDoSoThroughTheLauncher(@TempDir Path own) throws Exception {
    launch("README.md", own);
  }

  @Test
  void theDoctorsCommandDoesSoThroughTheLauncher(@TempDir Path own) throws Exception {
    launch("docs/gpu.md", own);
  }

  private static void launch(String page, Path folder) throws Exception {
    Files.createSymbolicLink(folder.resolve("sigcoeff"), Example.ROOT.resolve("sigcoeff"));
    check(page, folder);
  }

  private static void check(String page, Path folder) throws Exception {
    Files.createSymbolicLink(folder.resolve("examples"), Example.ROOT.resolve("examples"));
    assertThat(Example.on(page, "console")).isNotEmpty();
    for (Example example : Example.on(page, "console")) {
      assertThat(example.code()).startsWith("$ ");
      for (Matcher found = COMMAND.matcher(example.code()); found.find(); ) {
        Processes.Run run =
            Processes.run(folder, List.of("bash", "-o", "pipefail", "-c"), List.of(found.group(1)));
        assertThat(run.status()).as("%s%n%s", found.group(1), run.err()).isZero();
        assertThat(run.out()).as("%s", found.group(1)).isEqualTo(found.group(2).lines().toList());
      }
    }
  }
}
