package io.sigcoeff.spark.internal.rewrite;

import io.sigcoeff.SigCoeffException;
import io.sigcoeff.SigCoeffException.Kind;
import io.sigcoeff.spark.internal.catalyst.CaseNode;
import io.sigcoeff.spark.internal.catalyst.Seqs;
import io.sigcoeff.spark.internal.functions.Device;
import java.util.List;
import java.util.Locale;
import org.apache.spark.network.util.JavaUtils;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.catalyst.plans.physical.Partitioning;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.internal.SQLConf;
import org.jspecify.annotations.Nullable;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Map;
import scala.collection.immutable.Seq;

/** A physical operator with one child. By default it keeps the child's partitions and order. */
public abstract class Operator extends SparkPlan implements CaseNode {
  private static final long serialVersionUID = 1L;
  private static final String BATCH_BYTES = "spark.sigcoeff.batchBytes";

  private final SparkPlan child;
  private @Nullable Metrics metrics;

  protected Operator(SparkPlan child) {
    this.child = child;
  }

  protected abstract SparkPlan withChild(SparkPlan child);

  protected final SparkPlan child() {
    return child;
  }

  /** The size that a batch stays within, unless its last row is unusually large. */
  protected final long batchBytes() {
    String text = conf().getConfString(BATCH_BYTES, "32m");
    try {
      return JavaUtils.byteStringAsBytes(text);
    } catch (NumberFormatException | ArithmeticException e) {
      throw new SigCoeffException(
          Kind.SETTING, BATCH_BYTES + " is '" + text + "', but must be a size such as 32m");
    }
  }

  /** A setting that is true unless it is set to false. */
  public static boolean isOn(SQLConf conf, String setting) {
    String text = conf.getConfString(setting, "true");
    return switch (text.strip().toLowerCase(Locale.ROOT)) {
      case "true" -> true;
      case "false" -> false;
      default ->
          throw new SigCoeffException(
              Kind.SETTING, setting + " is '" + text + "', but must be true or false");
    };
  }

  protected final Device device() {
    return Device.parse(conf().getConfString(Device.SETTING, "auto"));
  }

  protected final synchronized Metrics counters() {
    if (metrics == null) {
      metrics = Metrics.create(sparkContext());
    }
    return metrics;
  }

  @Override
  public Map<String, SQLMetric> metrics() {
    return counters().byName();
  }

  @Override
  public AttributeSet producedAttributes() {
    return outputSet().filter(column -> !inputSet().contains(column));
  }

  @Override
  public Partitioning outputPartitioning() {
    return child.outputPartitioning();
  }

  @Override
  public Seq<SortOrder> outputOrdering() {
    return Seqs.toScala(Seqs.<SortOrder>toJava(child.outputOrdering()));
  }

  @Override
  public final Seq<SparkPlan> children() {
    return Seqs.toScala(List.of(child));
  }

  /** Spark calls this form under Scala 2.13, and the next under 2.12. */
  @SuppressWarnings("MissingOverride")
  public final SparkPlan withNewChildrenInternal(IndexedSeq<SparkPlan> children) {
    return withChild(children.head());
  }

  @SuppressWarnings("MissingOverride")
  public final SparkPlan withNewChildrenInternal(scala.collection.IndexedSeq<SparkPlan> children) {
    return withChild(children.head());
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof Operator && hasFieldsOf(other);
  }

  @Override
  public final int hashCode() {
    return fields().hashCode();
  }
}
