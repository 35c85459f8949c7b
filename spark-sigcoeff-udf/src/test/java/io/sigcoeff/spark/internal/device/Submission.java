package io.sigcoeff.spark.internal.device;

import io.sigcoeff.spark.Processes;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import scala.util.Properties;

/**
 * Submits the finished jar to the Spark that it was built against, which is laid out in a folder.
 */
public record Submission(Path folder) {
  static final Path CONF = Path.of("../conf").toAbsolutePath().normalize();

  /** Runs a query, with NAME=VALUE for the environment and options for spark-submit. */
  public Processes.Run sql(List<String> environment, List<String> options, String query)
      throws IOException, InterruptedException {
    Path jars = Files.createDirectories(folder.resolve("jars"));
    String[] entries = Processes.sparkJars().split(File.pathSeparator, -1);
    for (int i = 0; i < entries.length; i++) {
      Files.createSymbolicLink(jars.resolve(i + ".jar"), Path.of(entries[i]));
    }
    List<String> command = new ArrayList<>(List.of("env", "SPARK_HOME=" + folder));
    command.add("SPARK_SCALA_VERSION=" + Properties.versionNumberString().substring(0, 4));
    command.addAll(environment);
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(Processes.QUICK_START.split(" ")));
    command.addAll(
        List.of(
            "@" + CONF.resolve("jvm.options"),
            "-cp",
            jars + "/*",
            "org.apache.spark.deploy.SparkSubmit",
            "--conf",
            "spark.ui.enabled=false",
            "--conf",
            "spark.driver.host=127.0.0.1",
            "--conf",
            "spark.executor.defaultJavaOptions=" + Processes.QUICK_START));
    command.addAll(options);
    return Processes.run(folder, command, List.of(Processes.JAR, "sql", query));
  }

  /** A folder for the PATH, whose nvidia-smi runs a line of shell. */
  String pathWithNvidiaSmi(String line) throws IOException {
    Path bin = Files.createDirectories(folder.resolve("bin"));
    Path tool = Files.writeString(bin.resolve("nvidia-smi"), "#!/bin/sh\n" + line + "\n");
    if (!tool.toFile().setExecutable(true)) {
      throw new IOException("cannot make " + tool + " executable");
    }
    return "PATH=" + bin + File.pathSeparator + System.getenv("PATH");
  }
}
