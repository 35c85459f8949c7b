package io.sigcoeff.spark.internal.rewrite;

import java.util.Optional;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.execution.ColumnarToRowExec;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.WholeStageCodegenExec;
import org.apache.spark.sql.vectorized.ColumnarBatch;

/**
 * The operator's input rows. Each is valid only until the next is asked for.
 *
 * @param batches the same rows in a scan's column batches, if they come from those
 */
public record ChildRows(
    Columns columns, JavaRDD<InternalRow> rows, Optional<JavaRDD<ColumnarBatch>> batches) {
  /** The child's own rows. */
  public static ChildRows copied(SparkPlan child) {
    return new ChildRows(Columns.of(child.output()), child.execute().toJavaRDD(), Optional.empty());
  }

  /**
   * Where the child only turns a scan's column batches into rows, they are read in place: copying a
   * path into a row costs more than its coefficients do. The operators passed over show no metrics.
   */
  public static ChildRows of(SparkPlan child) {
    return Links.unlessBroken(() -> columnarSource(child))
        .map(ChildRows::inPlace)
        .orElseGet(() -> copied(child));
  }

  private static ChildRows inPlace(SparkPlan scan) {
    JavaRDD<ColumnarBatch> batches = scan.executeColumnar().toJavaRDD();
    return new ChildRows(
        Columns.of(scan.output()),
        batches.flatMap(ColumnarBatch::rowIterator),
        Optional.of(batches));
  }

  private static Optional<SparkPlan> columnarSource(SparkPlan plan) {
    if (plan instanceof ColumnarToRowExec) {
      return Optional.of(plan.children().head());
    }
    boolean passesOn =
        plan instanceof WholeStageCodegenExec
            || (plan instanceof ProjectExec project
                && project.projectList().forall(column -> column instanceof Attribute));
    return passesOn ? columnarSource(plan.children().head()) : Optional.empty();
  }
}
