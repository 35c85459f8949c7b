package io.sigcoeff.spark.internal.functions;

import io.sigcoeff.internal.evaluate.KernelEvaluator;
import io.sigcoeff.internal.options.OnError;
import io.sigcoeff.internal.options.OptionMap;

/** {@code sig_kernel(x, y)} */
record KernelCall(PathType x, PathType y, KernelEvaluator.Settings settings, OnError onError)
    implements Call.Batched {
  private static final int X = 0;
  private static final int Y = 1;

  static Call bind(Arguments arguments) {
    PathType x = PathType.of(arguments, X);
    PathType y = PathType.of(arguments, Y);
    OptionMap options = arguments.options(KernelEvaluator.KEYS);
    return new KernelCall(
        x,
        y,
        KernelEvaluator.Settings.read(options, x.channels(), y.channels()),
        OnError.read(options));
  }

  @Override
  public Result result() {
    return new Result.One();
  }

  @Override
  public boolean isSlowForItsSize() {
    return true;
  }

  @Override
  public Call.Reader reader() {
    KernelEvaluator evaluator = new KernelEvaluator(settings);
    return (row, arena) ->
        evaluator.request(() -> x.read(row, X, arena), () -> y.read(row, Y, arena));
  }
}
