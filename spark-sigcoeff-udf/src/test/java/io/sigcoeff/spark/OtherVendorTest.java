package io.sigcoeff.spark;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigcoeff.FeatureSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** A Spark that lacks methods which the batch operator links to, as a vendor's may. */
@Tag("slow")
class OtherVendorTest {
  /**
   * Counts the rows of rolling, and the distinct ones that are right. One partition has three
   * series, each longer than a batch. The area is that of a parabola's chords from s to s + n.
   */
  private static final String ROLLING =
      """
      SELECT count(*) total, count(DISTINCT id, t)
        FILTER (WHERE rise = id * (t * t - s * s) AND abs(area - id * (s * n * n + (4 * n * n * n - n) / 6)) < 1e-6) good
      FROM (SELECT *, least(t, 19) n, greatest(t - 19, 0) s FROM (
        SELECT _sig_rolling('%s', '', struct(id), struct(t), struct(x, y), struct(), struct(id, t))
        FROM (SELECT *, double(t) x, double(id * t * t) y
          FROM (SELECT 1 + id DIV 5000 id, id %% 5000 t FROM range(0, 15000, 1, 1)))));
      """
          .formatted(
              FeatureSet.of("rise = (y); area = (x,y)", List.of("x", "y")).rows(20).toJson());

  @ParameterizedTest
  @ValueSource(
      strings = {
        "org/apache/spark/sql/execution/metric/SQLMetrics",
        "org/apache/spark/sql/catalyst/expressions/UnsafeProjection"
      })
  void queriesStillAnswerAfterOneWarning(String changed, @TempDir Path folder) throws Exception {
    writeWithoutStaticMethods(changed, folder);
    String query = "SELECT sig_coeff(array(0, id), '(1,1)') AS v FROM range(2, 4, 1, 1);";
    // The aggregate and rolling themselves need UnsafeProjection, on any route.
    String grouped =
        "SELECT sig_coeff(sig_path(id, id), '(1,1)') AS v FROM range(3) UNION ALL"
            + " SELECT sig_coeff(sig_path(id, id), '(1,1)') FROM range(4);";
    boolean projects = changed.endsWith("Metrics");
    Processes.Run run =
        Processes.sql(folder, List.of(), query + (projects ? grouped + ROLLING : query));
    List<String> lines = new ArrayList<>(List.of("v", "2.0", "4.5", "v", "2.0", "4.5"));
    lines.addAll(projects ? List.of("total,good", "15000,15000") : List.of());
    assertThat(run.out()).as("%s", run.err()).containsExactlyElementsOf(lines);
    assertThat(run.err())
        .containsOnlyOnce("runs row by row")
        .contains("no method " + changed.replace('/', '.'));
  }

  /** Without its static methods, a case class has no defaults for its arguments. */
  @Test
  void aNodeThatIsMadeOnlyAfterPlanningIsCheckedBefore(@TempDir Path folder) throws Exception {
    writeWithoutStaticMethods(
        "org/apache/spark/sql/catalyst/plans/physical/ClusteredDistribution", folder);
    assertFallsBack(folder, "ClusteredDistribution has an unknown form");
  }

  @Test
  void aMethodThatOperatorsMustNowHaveIsMissed(@TempDir Path folder) throws Exception {
    String plan = "org/apache/spark/sql/execution/SparkPlan";
    ClassWriter writer = new ClassWriter(0);
    new ClassReader(plan).accept(writer, 0);
    writer.visitMethod(Opcodes.ACC_PUBLIC | Opcodes.ACC_ABSTRACT, "audit", "()V", null, null);
    write(plan, writer, folder);
    assertFallsBack(folder, "SparkPlan.audit()");
  }

  /** A group, a frame, and a batch above a repartition. */
  private static void assertFallsBack(Path folder, String cause) throws Exception {
    Processes.Run run =
        Processes.sql(
            folder,
            List.of("-Dspark.sql.shuffle.partitions=1"),
            """
            SELECT sig_coeff(sig_path(id, id), '(1,1)') AS v FROM range(3) GROUP BY id DIV 9;
            SELECT sig_coeff(sig_path(id, id) OVER (PARTITION BY id DIV 9 ORDER BY id), '(1)') AS v FROM range(2);
            SELECT sig_coeff(array(0, id), '(1)') AS v FROM (SELECT /*+ REPARTITION(id) */ * FROM range(3, 4));
            """);
    assertThat(run.out()).as(run.err()).containsExactly("v", "2.0", "v", "0.0", "1.0", "v", "3.0");
    assertThat(run.err()).containsOnlyOnce("runs row by row").contains(cause);
  }

  /** Spark's own Scala code calls the companion object, and so does not miss them. */
  private static void writeWithoutStaticMethods(String type, Path folder) throws IOException {
    ClassWriter writer = new ClassWriter(0);
    new ClassReader(type)
        .accept(
            new ClassVisitor(Opcodes.ASM9, writer) {
              @Override
              public MethodVisitor visitMethod(
                  int access,
                  String name,
                  String descriptor,
                  String signature,
                  String[] exceptions) {
                return (access & Opcodes.ACC_STATIC) == 0 || name.startsWith("$anonfun")
                    ? super.visitMethod(access, name, descriptor, signature, exceptions)
                    : null;
              }
            },
            0);
    write(type, writer, folder);
  }

  private static void write(String type, ClassWriter writer, Path folder) throws IOException {
    Path file = folder.resolve(type + ".class");
    Files.createDirectories(file.getParent());
    Files.write(file, writer.toByteArray());
  }
}
