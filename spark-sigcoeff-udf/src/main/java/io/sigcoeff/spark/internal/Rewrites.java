package io.sigcoeff.spark.internal;

import io.sigcoeff.spark.internal.batch.BatchRewrite;
import io.sigcoeff.spark.internal.batch.KeptPartitions;
import io.sigcoeff.spark.internal.batch.SharedCalls;
import io.sigcoeff.spark.internal.batch.WideRewrite;
import io.sigcoeff.spark.internal.catalyst.Seqs;
import io.sigcoeff.spark.internal.group.GroupRewrite;
import io.sigcoeff.spark.internal.rewrite.DroppedTimes;
import io.sigcoeff.spark.internal.rewrite.GatheredCalls;
import io.sigcoeff.spark.internal.rewrite.Links;
import io.sigcoeff.spark.internal.rewrite.Operator;
import io.sigcoeff.spark.internal.rewrite.Rewrite;
import io.sigcoeff.spark.internal.rolling.RollingPlanner;
import io.sigcoeff.spark.internal.window.WindowRewrite;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.SparkStrategy;
import org.apache.spark.sql.internal.SQLConf;
import scala.Option;
import scala.collection.immutable.Seq;

/**
 * The planner strategy that applies every rewrite. A running session takes a strategy as well as a
 * new one does, but no rule on physical plans. Queries answer without it, so the user may switch it
 * off.
 */
public final class Rewrites extends SparkStrategy implements Rewrite.Planner {
  private static final String SETTING = "spark.sigcoeff.rewrites";

  /** The first that takes a node plans it. */
  private static final List<Rewrite> ALL =
      List.of(
          KeptPartitions::plan,
          new WideRewrite(),
          new WindowRewrite(),
          new GroupRewrite(),
          new BatchRewrite());

  /** This plans a call of our own, and rewrites no user's query, so it is never off. */
  private static final Rewrite ROLLING = (node, planner) -> RollingPlanner.plan(node);

  private final SparkSession spark;

  private Rewrites(SparkSession spark) {
    this.spark = spark;
  }

  public static void inject(SparkSessionExtensions extensions) {
    extensions.injectPlannerStrategy(Rewrites::new);
    extensions.injectPreCBORule(session -> new Sharing());
  }

  public static synchronized void register(SparkSession spark) {
    if (strategies(spark).stream().noneMatch(Rewrites.class::isInstance)) {
      List<SparkStrategy> extra = Seqs.toJava(spark.experimental().extraStrategies());
      extra.add(new Rewrites(spark));
      spark.experimental().extraStrategies_$eq(Seqs.toScala(extra));
      spark
          .experimental()
          .extraOptimizations_$eq(
              Seqs.<Rule<LogicalPlan>>concat(
                  spark.experimental().extraOptimizations(), Seqs.toScala(List.of(new Sharing()))));
    }
  }

  @Override
  public Seq<SparkPlan> apply(LogicalPlan node) {
    Stream<Rewrite> rewrites =
        Stream.concat(
            Stream.of(ROLLING), areOn() && !neverPauses(node) ? ALL.stream() : Stream.empty());
    return Seqs.toScala(
        rewrites
            .flatMap(
                rewrite ->
                    Links.unlessBroken(() -> rewrite.plan(node, this).map(Links::rehearsed))
                        .stream())
            .limit(1)
            .toList());
  }

  /**
   * Whether a node reads a source that has no end offset, as under a continuous or a real-time
   * trigger. An operator that reads ahead would hold its rows back, and real-time mode refuses any
   * that Spark does not know. The source's class differs between Sparks, but not that field.
   */
  private static boolean neverPauses(LogicalPlan node) {
    return node.isStreaming()
        && node.exists(source -> source.children().isEmpty() && lacksEnd(source));
  }

  private static boolean lacksEnd(LogicalPlan source) {
    try {
      return source.getClass().getMethod("endOffset").invoke(source) instanceof Option<?> end
          && end.isEmpty();
    } catch (ReflectiveOperationException noOffsets) {
      return false;
    }
  }

  /** This must come before planning, so that Spark still chooses each join as it runs. */
  private static final class Sharing extends Rule<LogicalPlan> {
    @Override
    public LogicalPlan apply(LogicalPlan given) {
      // The check is no rewrite, so it is never off.
      LogicalPlan plan =
          Links.unlessBroken(() -> Optional.of(DroppedTimes.checked(given))).orElse(given);
      return areOn()
          ? Links.unlessBroken(() -> Optional.of(SharedCalls.in(GatheredCalls.takenBack(plan))))
              .orElse(plan)
          : plan;
    }
  }

  private static boolean areOn() {
    return Operator.isOn(SQLConf.get(), SETTING);
  }

  @Override
  public SparkPlan plan(LogicalPlan node) {
    return first(strategies(spark).stream(), node);
  }

  @Override
  public SparkPlan planBySpark(LogicalPlan node) {
    return first(
        strategies(spark).stream().filter(strategy -> !(strategy instanceof Rewrites)), node);
  }

  private static SparkPlan first(Stream<SparkStrategy> strategies, LogicalPlan node) {
    return strategies
        .map(strategy -> strategy.apply(node))
        .filter(plans -> plans.nonEmpty())
        .findFirst()
        .orElseThrow()
        .head();
  }

  private static List<SparkStrategy> strategies(SparkSession spark) {
    return Seqs.toJava(spark.sessionState().planner().strategies());
  }
}
