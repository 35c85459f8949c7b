package io.sigcoeff.spark;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sigcoeff.spark.docs.Example;
import io.sigcoeff.spark.internal.job.Main;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Runs programs on this JDK, with Spark bound to loopback. */
public final class Processes {
  /** The jar that this build made. */
  public static final String JAR = System.getProperty("sigcoeff.jar");

  private static final int MOST_MINUTES = 10;

  /** The optimising compiler would only cost these short runs time. */
  private static final String QUICK_COMPILER =
      "-XX:CompilationMode=quick-only -XX:ReservedCodeCacheSize=128m -XX:MetaspaceSize=256m";

  /** Options for a JVM that is soon done, and has no collector chosen for it. */
  public static final String QUICK_START = QUICK_COMPILER + " -XX:+UseSerialGC";

  /** A finished program. */
  public record Run(int status, List<String> out, String err) {}

  private Processes() {}

  /** Runs SQL in a JVM of its own, which finds classes in the folder before all others. */
  static Run sql(Path folder, List<String> options, String statements) throws Exception {
    return java(folder, options, Main.class, "sql", statements);
  }

  /** The same for any class with a main method. */
  static Run java(Path folder, List<String> options, Class<?> main, String... args)
      throws Exception {
    List<String> java = localSpark();
    java.add("-XX:TieredStopAtLevel=1");
    java.addAll(List.of("-Dspark.master=local", "-cp"));
    java.add(folder + File.pathSeparator + System.getProperty("java.class.path"));
    java.addAll(options);
    java.add(main.getName());
    return run(folder, java, List.of(args));
  }

  /** The start of a java command, with what the launcher sets for Spark besides the master. */
  public static List<String> localSpark() {
    return new ArrayList<>(
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "@" + Example.ROOT.resolve("conf/jvm.options"),
            "-Dlog4j2.configurationFile=" + Example.ROOT.resolve("conf/log4j2.properties"),
            "-Dspark.driver.host=127.0.0.1",
            "-Dspark.ui.enabled=false"));
  }

  /** The jars of the Spark that the finished jar was built against, as a class path. */
  public static String sparkJars() throws IOException {
    return Files.readString(Path.of(JAR).resolveSibling("spark.classpath"));
  }

  /** The start of a spark-submit command. Without one to run, the test is skipped. */
  public static List<String> sparkSubmit(String master) {
    String submit = System.getenv("SPARK_SUBMIT");
    assumeTrue(submit != null, "SPARK_SUBMIT does not name a spark-submit");
    return List.of(
        submit,
        "--master",
        master,
        "--conf",
        "spark.ui.enabled=false",
        "--conf",
        "spark.driver.host=127.0.0.1",
        "--conf",
        "spark.driver.defaultJavaOptions=" + QUICK_START,
        "--conf",
        "spark.executor.defaultJavaOptions=" + QUICK_START);
  }

  /** Runs in a folder, where it leaves the files out and err. */
  public static Run run(Path folder, List<String> program, List<String> args)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(program);
    command.addAll(args);
    Path out = folder.resolve("out");
    Path err = folder.resolve("err");
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
    builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder.environment().put("SIGCOEFF_JAVA_OPTS", QUICK_COMPILER);
    Process process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    if (!process.waitFor(MOST_MINUTES, TimeUnit.MINUTES)) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
      throw new AssertionError(command + " hangs:\n" + Files.readString(err));
    }
    return new Run(process.exitValue(), Files.readAllLines(out), Files.readString(err));
  }
}
