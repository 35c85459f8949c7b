package io.sigcoeff.spark.internal.batch;

import io.sigcoeff.spark.internal.catalyst.Seqs;
import io.sigcoeff.spark.internal.rewrite.ChildRows;
import io.sigcoeff.spark.internal.rewrite.Columns;
import io.sigcoeff.spark.internal.rewrite.Operator;
import java.util.List;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.execution.SparkPlan;
import scala.collection.immutable.Seq;

/**
 * The operator SigCoeffBatch: some of its child's columns, then a {@link
 * io.sigcoeff.spark.internal.rewrite.Deferred} result for each call, on the rows that pass its
 * guard.
 */
public final class SigCoeffBatchExec extends Operator {
  private static final long serialVersionUID = 1L;
  private static final String SPARE_CORES = "spark.sigcoeff.spareCores";

  private final Seq<Attribute> kept;
  private final Seq<Expression> calls;
  private final Seq<Expression> guards;
  private final Seq<Attribute> results;

  public SigCoeffBatchExec(
      Seq<Attribute> kept,
      Seq<Expression> calls,
      Seq<Expression> guards,
      Seq<Attribute> results,
      SparkPlan child) {
    super(child);
    this.kept = kept;
    this.calls = calls;
    this.guards = guards;
    this.results = results;
  }

  @Override
  public RDD<InternalRow> doExecute() {
    ChildRows input = ChildRows.of(child());
    BatchTask task =
        new BatchTask(
            input.columns(),
            Columns.of(kept),
            Seqs.toJava(calls),
            Seqs.toJava(guards),
            Columns.of(output()),
            batchBytes(),
            device(),
            isOn(conf(), SPARE_CORES),
            counters());
    return input
        .rows()
        .<InternalRow>mapPartitions(rows -> new BatchIterator(task, rows), true)
        .rdd();
  }

  @Override
  public Seq<Attribute> output() {
    return Seqs.concat(kept, results);
  }

  @Override
  protected SparkPlan withChild(SparkPlan child) {
    return new SigCoeffBatchExec(kept, calls, guards, results, child);
  }

  @Override
  public List<Object> fields() {
    return List.of(kept, calls, guards, results, child());
  }
}
