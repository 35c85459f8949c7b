package io.sigcoeff.spark.internal.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.junit.jupiter.api.Test;

/** ./sigcoeff rolling --checkpoint */
class CheckpointTest extends Job {
  private static final String FLAGS = "--id id --time t --channels x --rows 3 --words x";

  private Run rolling(String flags) {
    return run(("rolling --input ~/in " + FLAGS + " " + flags).strip().split(" ", -1));
  }

  private List<String> lines(String name) throws IOException {
    return Files.readAllLines(folder.resolve(name));
  }

  private List<String> names(String inside) throws IOException {
    try (Stream<java.nio.file.Path> files = Files.list(folder.resolve(inside))) {
      return files.map(file -> file.getFileName().toString()).sorted().toList();
    }
  }

  @Test
  void eachRunAppendsTheRowsOfItsNewFiles() throws IOException {
    String daily = "--checkpoint ~/done --output ~/out.csv";
    write("in/id=a/1.csv", "t,x\n1.5,1\n2,4\n");
    write("in/id=b/1.csv", "t,x\n1,7\n");
    rolling(daily).succeeds();
    // Old files may go, and a new one's times may look like another type.
    Files.delete(folder.resolve("in/id=b/1.csv"));
    write("in/id=a/2.csv", "t,x\n4,16\n3,9\n2,4\n1,0\n");
    write("in/id=b/2.csv", "t,x\n2,10\n");
    assertThat(rolling(daily).err())
        .contains("2 new files gave 4 rows, of which 1 came too late", "; 1 repeated");
    List<String> expected =
        List.of(
            "id,t,sig_x",
            "a,1.5,0.0",
            "a,2,3.0",
            "b,1,0.0",
            "a,1,",
            "a,3,8.0",
            "a,4,12.0",
            "b,2,3.0");
    assertThat(lines("out.csv")).isEqualTo(expected);
    assertThat(rolling(daily).err()).contains("no new rows");

    rolling(daily + " --option scale=2").isRefused("its options changed", "new --checkpoint");
    rolling(daily + " --overwrite").isRefused("leave out --overwrite");
    rolling("--checkpoint ~/done").isRefused("appends to --output");
    rolling("--checkpoint ~/new --output ~/out.csv").isRefused("no run of this checkpoint");
    rolling("--checkpoint ~/in/done --output ~/o.csv").isRefused("overlaps the input");
    write("papers/thesis.txt", "mine");
    rolling("--checkpoint ~/papers --output ~/o.csv").isRefused("holds 'thesis.txt'");
    write("in/id=a/2.csv", "t,x\n4,16\n3,9\n2,4\n1,0\n5,25\n");
    rolling(daily).isRefused("2.csv' had 21 bytes");
    assertThat(lines("out.csv")).isEqualTo(expected);

    // The message offers two ways out.
    rolling("--checkpoint ~/fresh --output ~/fresh.csv").succeeds();
    assertThat(lines("fresh.csv")).contains("a,5,16.0");
    write("in/id=a/2.csv", "t,x\n4,16\n3,9\n2,4\n1,0\n");
    write("in/id=a/3.csv", "t,x\n5,25\n");
    rolling(daily).succeeds();
    assertThat(lines("out.csv")).hasSize(expected.size() + 1).endsWith("a,5,16.0");
  }

  /** Local files, for a job that dies at one of the steps by which a run takes effect. */
  public static final class Dying extends RawLocalFileSystem {
    static final AtomicInteger STEPS_LEFT = new AtomicInteger();

    @Override
    public URI getUri() {
      return URI.create("dying:///");
    }

    private static void step(Path path) throws IOException {
      if (!path.toString().contains("/_temporary") && !path.getName().startsWith(".spark")) {
        if (STEPS_LEFT.decrementAndGet() < 0) {
          throw new IOException("killed");
        }
      }
    }

    @Override
    public boolean rename(Path from, Path to) throws IOException {
      step(from);
      return super.rename(from, to);
    }

    @Override
    public boolean delete(Path path, boolean recursive) throws IOException {
      if (exists(path)) {
        step(path);
      }
      return super.delete(path, recursive);
    }
  }

  /**
   * released/rolling-job is the checkpoint of these flags after the first 6 rows of this table,
   * whose x was then a double. Never change it.
   */
  @Test
  void aRunThatIsKilledAtEachStepInTurnNeitherLosesNorDoublesARow() throws IOException {
    FileUtils.copyDirectory(
        new File("src/test/resources/released/rolling-job"), folder.resolve("done").toFile());
    spark
        .sql("SELECT string(id % 2) id, id t, int(id * id) x FROM range(6, 10, 1, 1)")
        .write()
        .partitionBy("id")
        .parquet(folder.resolve("in").toString());
    spark.sparkContext().hadoopConfiguration().set("fs.dying.impl", Dying.class.getName());
    String daily = "--checkpoint dying://~/done --output dying://~/place/out";
    int kills = 0;
    // The first attempt takes no step, and each of the others takes one before it dies.
    for (Dying.STEPS_LEFT.set(0); rolling(daily).status() != 0; Dying.STEPS_LEFT.set(1)) {
      assertThat(++kills).isLessThan(20);
    }
    assertThat(kills).isGreaterThan(4);
    assertThat(
            spark.read().parquet(folder.resolve("place/out").toString()).collectAsList().stream()
                .map(row -> row.mkString(",")))
        .containsExactlyInAnyOrder("0,6,32.0", "1,7,40.0", "0,8,48.0", "1,9,56.0");
    assertThat(names("place")).containsExactly("out");
    assertThat(names("done")).hasSize(2);
  }
}
