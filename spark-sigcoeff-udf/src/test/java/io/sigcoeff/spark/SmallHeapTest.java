package io.sigcoeff.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a partition or a query has finished with must not stay on the heap. */
@Tag("slow")
class SmallHeapTest {
  @Test
  void queriesWhoseRowsTogetherExceedTheHeapStillAnswer(@TempDir Path folder) throws Exception {
    String queries =
"""
        SELECT sum(v) v FROM (SELECT /*+ COALESCE(1) */ sig_coeff(array_repeat(double(id), 500000), '1') v FROM range(0, 130, 1, 130));
        SELECT sum(sig_coeff(array(0, id), concat(repeat(' ', 2000000 + int(id)), '1'))) v FROM range(280);
""";
    Processes.Run run = Processes.sql(folder, List.of("-Xmx512m"), queries);
    assertThat(run.out()).as("%s", run.err()).containsExactly("v", "0.0", "v", "39060.0");
  }

  @Test
  void aFrameWhoseRowsExceedTheHeapSpillsEncrypted(@TempDir Path folder) throws Exception {
    // A range is in order already, so only the frame holds these 600 MB. Row i gives min(i, 60000).
    String query =
        """
        SELECT sum(v) = 59999L * 30000 + 10000 * 60000 v, min(startswith(pad, string(id))) ok FROM (
          SELECT sig_coeff(sig_path(id, id) OVER (ORDER BY id ROWS 60000 PRECEDING), '1') v, id, pad
          FROM (SELECT id, concat(id, space(10000 + int(rand()))) pad FROM range(0, 70000, 1, 1)))
        """;
    List<String> options = List.of("-Xmx512m", "-Dspark.io.encryption.enabled=true");
    Processes.Run run = Processes.sql(folder, options, query);
    assertThat(run.out()).as("%s", run.err()).containsExactly("v,ok", "true,true");
  }
}
