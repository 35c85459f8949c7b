package io.sigcoeff.spark.internal.device;

import io.sigcoeff.internal.Cancellation;
import io.sigcoeff.internal.backend.Backend;
import io.sigcoeff.internal.batch.Outcome;
import io.sigcoeff.internal.batch.Request;
import io.sigcoeff.internal.cpu.CpuBackend;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;

/**
 * Lends a task the executor's cores that no other task of its kind has.
 *
 * <p>Spark makes tasks by the bytes of their input, so a cross join of two small tables is one
 * task, however long its kernels take. More partitions would change the order of the rows, and the
 * values of rand(). More threads change nothing, since no row's bits depend on the rest of a batch.
 */
public final class SpareCores implements AutoCloseable {
  private static final Pattern LOCAL = Pattern.compile("local\\[(\\d+|\\*).*");

  /** A share of a batch is a multiple of this, which fills the lanes of any CPU. */
  private static final int LANES = 8;

  /** With several shares for each thread, a slow one does not keep the others waiting. */
  private static final int SHARES_FOR_A_THREAD = 4;

  private static final int MILLIS_BETWEEN_CHECKS = 20;

  /** The open instances of this class, and the threads that are lent to them. */
  private static final AtomicInteger BUSY = new AtomicInteger();

  private static final ExecutorService THREADS =
      Executors.newCachedThreadPool(
          work -> {
            Thread thread = new Thread(null, work, "sigcoeff-spare-core", 0, false);
            thread.setDaemon(true);
            return thread;
          });

  private final int cores;
  private final AtomicBoolean open = new AtomicBoolean(true);

  SpareCores(int cores) {
    this.cores = cores;
    BUSY.incrementAndGet();
  }

  /** For the calling task, until it ends or closes this. */
  public static SpareCores ofTask() {
    SpareCores spare = new SpareCores(coresOf(SparkEnv.get().conf()));
    TaskContext.get().addTaskCompletionListener((TaskCompletionListener) ended -> spare.close());
    return spare;
  }

  static int coresOf(SparkConf conf) {
    int machine = Runtime.getRuntime().availableProcessors();
    String master = conf.get("spark.master", "");
    Matcher local = LOCAL.matcher(master);
    if (!local.matches()) {
      return master.equals("local") ? 1 : Math.min(machine, conf.getInt("spark.executor.cores", 1));
    }
    String threads = local.group(1);
    return threads.equals("*") ? machine : Math.min(machine, Integer.parseInt(threads));
  }

  /** The number of rows past which a larger batch is no faster, given that for one thread. */
  public int batchRows(int alone) {
    int threads = 1 + Math.max(0, cores - BUSY.get());
    return 2 * SHARES_FOR_A_THREAD * threads * alone;
  }

  /** As {@link Request#runAll}. The back end must be the CPU's, and serves the calling thread. */
  public List<Outcome> runAll(List<Request<?>> requests, Backend cpu) {
    int rows = requests.size();
    int wanted = Math.min(cores, rows / LANES) - 1;
    int before = BUSY.getAndUpdate(busy -> busy + Math.max(0, Math.min(wanted, cores - busy)));
    int lent = Math.max(0, Math.min(wanted, cores - before));
    if (lent == 0) {
      return Request.runAll(requests, cpu);
    }
    int share = LANES * Math.max(1, rows / (LANES * SHARES_FOR_A_THREAD * (1 + lent)));
    Outcome[] outcomes = new Outcome[rows];
    AtomicInteger next = new AtomicInteger();
    Consumer<Backend> work =
        backend -> {
          for (int from = next.getAndAdd(share); from < rows; from = next.getAndAdd(share)) {
            List<Request<?>> some = requests.subList(from, Math.min(rows, from + share));
            Object[] done = Request.runAll(some, backend).toArray();
            System.arraycopy(done, 0, outcomes, from, done.length);
          }
        };
    List<Future<?>> helpers = new ArrayList<>();
    try {
      for (int i = 0; i < lent; i++) {
        helpers.add(THREADS.submit(() -> work.accept(CpuBackend.best())));
      }
      work.accept(cpu);
      helpers.forEach(SpareCores::await);
      return Arrays.asList(outcomes);
    } finally {
      // After a failure or a kill, the interrupt stops the others through Cancellation.
      helpers.forEach(helper -> helper.cancel(true));
      BUSY.addAndGet(-lent);
    }
  }

  /** Spark may kill a task without interrupting it, so this looks now and then. */
  private static void await(Future<?> helper) {
    while (true) {
      try {
        helper.get(MILLIS_BETWEEN_CHECKS, TimeUnit.MILLISECONDS);
        return;
      } catch (TimeoutException e) {
        Cancellation.check();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        Cancellation.check();
      } catch (ExecutionException e) {
        if (e.getCause() instanceof Error error) {
          throw error;
        }
        throw e.getCause() instanceof RuntimeException own ? own : new IllegalStateException(e);
      }
    }
  }

  @Override
  public void close() {
    if (open.getAndSet(false)) {
      BUSY.decrementAndGet();
    }
  }
}
