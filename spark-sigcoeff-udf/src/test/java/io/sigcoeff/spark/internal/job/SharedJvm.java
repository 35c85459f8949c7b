package io.sigcoeff.spark.internal.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigcoeff.spark.Processes;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.Scanner;
import org.apache.spark.sql.SparkSession;

/**
 * Stands for the launcher in one folder. Its script hands each command to one JVM, which runs the
 * finished jar with a new session, so that Spark starts only once.
 */
public final class SharedJvm implements AutoCloseable {
  /**
   * Sends the number of arguments, and each of them. Each piece of the reply starts with 1 for
   * output, 2 for errors, or x for the exit status. All of these end in a NUL.
   */
  private static final String SCRIPT =
      """
      #!/usr/bin/env bash
      LC_ALL=C
      exec 3<>/dev/tcp/127.0.0.1/PORT
      printf '%s\\0' $# "$@" >&3
      while IFS= read -r -d '' piece <&3; do
        [[ $piece == x* ]] && exit "${piece:1}"
        printf %s "${piece:1}" >&"${piece:0:1}"
      done
      echo 'the shared JVM has died' >&2
      exit 1
      """;

  private final Process jvm;
  private final String port;

  public SharedJvm(Path folder) throws IOException, URISyntaxException {
    Path tests =
        Path.of(SharedJvm.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    List<String> java = Processes.localSpark();
    java.addAll(List.of(Processes.QUICK_START.split(" ")));
    java.addAll(List.of("-Dspark.master=local[*]", "-cp"));
    java.add(
        String.join(File.pathSeparator, Processes.JAR, Processes.sparkJars(), tests.toString()));
    java.add(SharedJvm.class.getName());
    ProcessBuilder builder = new ProcessBuilder(java).directory(folder.toFile());
    builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
    jvm = builder.redirectErrorStream(true).start();
    BufferedReader output = jvm.inputReader(UTF_8);
    port =
        output
            .lines()
            .peek(System.out::println)
            .filter(line -> line.matches("\\d+"))
            .findFirst()
            .orElseThrow();
  }

  public void writeScript(Path file) throws IOException {
    Files.writeString(file, SCRIPT.replace("PORT", port));
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
  }

  @Override
  public void close() {
    jvm.destroy();
    jvm.onExit().join();
  }

  public static void main(String[] unused) throws IOException {
    var unusedExit =
        ProcessHandle.current().parent().orElseThrow().onExit().thenRun(() -> System.exit(0));
    ByteArrayOutputStream reply = new ByteArrayOutputStream();
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      System.out.println(server.getLocalPort());
      System.setOut(pieces('1', reply));
      System.setErr(pieces('2', reply));
      while (true) {
        try (Socket script = server.accept()) {
          Scanner request = new Scanner(script.getInputStream(), UTF_8).useDelimiter("\0");
          String[] args = new String[Integer.parseInt(request.next())];
          Arrays.setAll(args, i -> request.next());
          PrintWriter out = new PrintWriter(System.out, false, UTF_8);
          PrintWriter err = new PrintWriter(System.err, true, UTF_8);
          int status = Main.run(args, JobSession::start, out, err);
          SparkSession.clearActiveSession();
          SparkSession.clearDefaultSession();
          pieces('x', reply).print(status);
          reply.writeTo(script.getOutputStream());
          reply.reset();
        }
      }
    }
  }

  private static PrintStream pieces(char kind, ByteArrayOutputStream reply) {
    OutputStream pieces =
        new OutputStream() {
          @Override
          public void write(int one) {
            write(new byte[] {(byte) one}, 0, 1);
          }

          @Override
          public void write(byte[] bytes, int from, int length) {
            synchronized (reply) {
              reply.write(kind);
              reply.write(bytes, from, length);
              reply.write(0);
            }
          }
        };
    return new PrintStream(pieces, true, UTF_8);
  }
}
