package io.sigcoeff.spark.internal.batch;

import io.sigcoeff.spark.internal.functions.Device;
import io.sigcoeff.spark.internal.rewrite.Columns;
import io.sigcoeff.spark.internal.rewrite.Metrics;
import java.io.Serializable;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Expression;

/** What {@link SigCoeffBatchExec} sends to each task. */
record BatchTask(
    Columns input,
    Columns kept,
    List<Expression> calls,
    List<Expression> guards,
    Columns output,
    long maxBytes,
    Device device,
    boolean spareCores,
    Metrics metrics)
    implements Serializable {}
