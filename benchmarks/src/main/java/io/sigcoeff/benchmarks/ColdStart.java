package io.sigcoeff.benchmarks;

import io.sigcoeff.Coefficients;
import java.io.IOException;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;

/**
 * A new JVM's first calls, which JMH would hide. A workload's paths are one batch. Prints seconds:
 * to plan the words, for the first batch, for a task of such batches, that the JIT spent during
 * that task, and for the fastest batch afterwards.
 */
public final class ColdStart {
  private static final int TASK_PATHS = 2048;
  private static final Duration WATCHED = Duration.ofSeconds(8);

  private ColdStart() {}

  public static void main(String[] folder) throws IOException {
    Workload workload = new Workload(folder[0]);
    double[][][] batch = workload.paths();
    String text = workload.words();
    CompilationMXBean jit = ManagementFactory.getCompilationMXBean();

    long start = System.nanoTime();
    Coefficients words = Coefficients.of(text);
    double planning = since(start);

    long compiled = jit.getTotalCompilationTime();
    start = System.nanoTime();
    words.evaluateAll(batch);
    double first = since(start);
    for (int done = batch.length; done < TASK_PATHS; done += batch.length) {
      words.evaluateAll(batch);
    }
    double task = since(start);
    double compiling = (jit.getTotalCompilationTime() - compiled) / 1e3;

    double fastest = first;
    for (long end = System.nanoTime() + WATCHED.toNanos(); start < end; ) {
      start = System.nanoTime();
      words.evaluateAll(batch);
      fastest = Math.min(fastest, since(start));
    }
    for (double seconds : new double[] {planning, first, task, compiling, fastest}) {
      System.out.println(seconds);
    }
  }

  private static double since(long start) {
    return (System.nanoTime() - start) / 1e9;
  }
}
