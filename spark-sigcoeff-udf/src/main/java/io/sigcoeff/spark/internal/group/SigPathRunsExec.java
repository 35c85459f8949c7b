package io.sigcoeff.spark.internal.group;

import io.sigcoeff.spark.internal.catalyst.Seqs;
import io.sigcoeff.spark.internal.rewrite.ChildRows;
import io.sigcoeff.spark.internal.rewrite.Columns;
import io.sigcoeff.spark.internal.rewrite.Operator;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.metric.SQLMetric;
import scala.collection.immutable.Seq;

/** The operator SigPathRuns: each group's rows as runs, in the form that {@link Grouping} gives. */
public final class SigPathRunsExec extends Operator {
  private static final long serialVersionUID = 1L;

  private final Seq<Attribute> keys;
  private final Seq<Expression> aggregates;
  private final Seq<Attribute> columns;

  public SigPathRunsExec(
      Seq<Attribute> keys, Seq<Expression> aggregates, Seq<Attribute> columns, SparkPlan child) {
    super(child);
    this.keys = keys;
    this.aggregates = aggregates;
    this.columns = columns;
  }

  @Override
  public RDD<InternalRow> doExecute() {
    Grouping grouping = Grouping.of(keys, aggregates);
    // Spark's aggregates keep values from their rows, and those of a column batch copy badly.
    ChildRows input =
        grouping.others().isEmpty() ? ChildRows.of(child()) : ChildRows.copied(child());
    RunIterator.Task task =
        new RunIterator.Task(
            grouping, input.columns(), Columns.of(output()), batchBytes(), counters());
    // Without keys, some task must tell of the one group. If the shuffle had no row, adaptive
    // execution would take the result to have none, and might drop a DISTINCT above it.
    boolean noTask = keys.isEmpty() && input.rows().getNumPartitions() == 0;
    PointColumns points = PointColumns.of(grouping, input.columns()).orElse(null);
    if (!noTask && points != null && input.batches().isPresent()) {
      return input
          .batches()
          .get()
          .<InternalRow>mapPartitions(batches -> new RunIterator(task, batches, points), true)
          .rdd();
    }
    JavaRDD<InternalRow> read =
        noTask
            ? JavaSparkContext.fromSparkContext(sparkContext()).parallelize(List.of(), 1)
            : input.rows();
    return read.<InternalRow>mapPartitions(rows -> new RunIterator(task, rows), true).rdd();
  }

  @Override
  public Seq<Attribute> output() {
    List<Attribute> all = Seqs.toJava(keys);
    all.addAll(Seqs.toJava(columns));
    return Seqs.toScala(all);
  }

  @Override
  public Seq<SortOrder> outputOrdering() {
    return Seqs.toScala(List.of());
  }

  @Override
  public scala.collection.immutable.Map<String, SQLMetric> metrics() {
    return Seqs.toMap(
        List.of(
            new scala.Tuple2<>("numOutputRows", counters().rows()),
            new scala.Tuple2<>("peakBytes", counters().peakBytes())));
  }

  @Override
  public scala.collection.Iterator<Object> stringArgs() {
    return Seqs.<Object>toScala(List.of(keys, aggregates)).iterator();
  }

  @Override
  protected SparkPlan withChild(SparkPlan child) {
    return new SigPathRunsExec(keys, aggregates, columns, child);
  }

  @Override
  public List<Object> fields() {
    return List.of(keys, aggregates, columns, child());
  }
}
