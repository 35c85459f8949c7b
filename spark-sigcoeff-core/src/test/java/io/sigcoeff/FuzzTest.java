package io.sigcoeff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.sigcoeff.internal.evaluate.CdeEvaluator;
import io.sigcoeff.internal.evaluate.CoefficientEvaluator;
import io.sigcoeff.internal.evaluate.KernelEvaluator;
import io.sigcoeff.internal.words.Output;
import io.sigcoeff.internal.words.Selection;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded damage to words and options. Each input gives finite values, or our own error. */
class FuzzTest {
  private static final double[][] PATH = {{0.1, 0.2}, {0.4, -0.3}, {0.2, 0.5}};
  private static final String ODD =
      "(){}[],;=*~@:+-.`eE0129ab_ \t\n\0\u00a0\ufeff\u0663\u0130\ud83d\ude00%\\'";

  private static final List<String> WORDS =
      List.of(
          "(1,2); ({a,2},`b`)",
          "[(1,2), (2,)]",
          "area = 0.5*(1,2) - .5e0*(2,1) + 1e300*()",
          "all(2) lyndon(3)",
          "prefixes(1,{1,2}); suffixes(a,b), subwords(1,2,1)",
          "1,2; {1,2,2}");

  private static final List<String> REMEMBERING =
      List.of(
          "(a,b)~30m; (1,2)@24rows:max",
          "all(2)@[3rows,1h30m]:[min,avg_abs] areas()~.5",
          "r = 0.2*() + 2*(abs(a),dt)~1e-3-mean(b)@[5,6]",
          "a,level(*)~4; *,dt(); {abs(2),1}:avg",
          "slope(*)~2 max(`a`)@3, last(1)",
          "subwords(*,a,dt)~[1,2]; suffixes({*,b},abs(*))");

  private static final Map<String, String> VALUES =
      Map.ofEntries(
          Map.entry("method", "kernel kernel kernel chen truncated"),
          Map.entry("preset", "paper none"),
          Map.entry("step", "0 1 1e-320 1e308 1e999 NaN"),
          Map.entry("difference", "central forward"),
          Map.entry("scalings", "root uniform"),
          Map.entry("dyadic_order", "0 2 2,1 17 4294967296"),
          Map.entry("extrapolation", "automatic 0 2"),
          Map.entry("missing", "error drop interpolate previous"),
          Map.entry("channels", "2 a,b a,A time,b 1000000"),
          Map.entry("tolerance", "1e-15 1 0"),
          Map.entry("normalise", "true false"),
          Map.entry("basepoint", "true false"),
          Map.entry("lead_lag", "true false"),
          Map.entry("add_time", "true false"));

  private static <T> T pick(Random random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static String mutate(Random random, String text, int changes) {
    StringBuilder mutant = new StringBuilder(text);
    for (int change = 0; change < changes; change++) {
      int at = random.nextInt(mutant.length() + 1);
      int end = Math.min(mutant.length(), at + random.nextInt(3));
      switch (random.nextInt(3)) {
        case 0 -> mutant.delete(at, end);
        case 1 -> mutant.insert(at, mutant.substring(at, end));
        default -> mutant.insert(at, ODD.charAt(random.nextInt(ODD.length())));
      }
    }
    return mutant.toString();
  }

  /** Both outcomes must be common, or the inputs would be probing little. */
  private static <T> void fuzz(int tries, Function<Random, T> inputs, Function<T, double[]> run) {
    Random random = new Random(1);
    int refused = 0;
    for (int i = 0; i < tries; i++) {
      T input = inputs.apply(random);
      try {
        assertThat(Arrays.stream(run.apply(input)).allMatch(Double::isFinite))
            .as("%s", input)
            .isTrue();
      } catch (SigCoeffException e) {
        refused++;
      } catch (RuntimeException e) {
        throw new AssertionError("not our own error for " + input, e);
      }
    }
    assertThat(refused).isBetween(tries / 20, tries - tries / 20);
  }

  private static void fuzzOptions(List<String> keys, Function<Map<String, String>, double[]> run) {
    fuzz(
        3000,
        random -> {
          Map<String, String> options = new HashMap<>();
          for (int left = 1 + random.nextInt(4); left > 0; left--) {
            String key = pick(random, keys);
            String value = pick(random, List.of(VALUES.getOrDefault(key, "0 1 2 65").split(" ")));
            options.put(
                mutate(random, key, random.nextInt(20) / 19),
                random.nextInt(50) == 0 ? null : mutate(random, value, random.nextInt(4) / 3));
          }
          return options;
        },
        run);
  }

  @Test
  void words() {
    fuzz(
        20_000,
        random -> mutate(random, pick(random, WORDS), 1 + random.nextInt(3)),
        text -> Coefficients.of(text, Map.of("channels", "a,b")).evaluate(PATH));
  }

  @Test
  void wordsThatRemember() {
    fuzz(
        5000,
        random -> mutate(random, pick(random, REMEMBERING), random.nextInt(3)),
        text -> Coefficients.of(text, Map.of("channels", "a,b")).evaluate(PATH));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "channels=a,b",
        "channels=a,b,dt,abs,mean,* time_channel=b add_time=true",
        "channels=a,b,level lead_lag=true"
      })
  @Tag("slow")
  void wordsThatRememberAreCountedNamedAndWrittenBack(String options) {
    fuzz(
        20_000,
        random -> mutate(random, pick(random, REMEMBERING), random.nextInt(4)),
        text -> {
          Selection selection = MemoryWordsTest.select(text, options);
          if (selection.size() <= 1000) {
            assertConsistent(text, selection, options);
          }
          return new double[0];
        });
  }

  private static void assertConsistent(String text, Selection selection, String options) {
    List<List<Output.Term>> outputs = MemoryWordsTest.terms(selection);
    List<Output.Term> terms = outputs.stream().flatMap(List::stream).toList();
    assertThat(outputs).as("%s", text).hasSize(selection.size());
    assertThat(Set.copyOf(selection.columnNames())).as("%s", text).hasSize(selection.size());
    assertThat(selection.remembers())
        .as("%s", text)
        .isEqualTo(!terms.stream().allMatch(Output.Term::isPlain));
    assertThat(selection.needsClock())
        .as("%s", text)
        .isEqualTo(terms.stream().anyMatch(Output.Term::needsClock));
    // A refusal here is a failure, and must not count as one more refused input.
    assertThatCode(
            () -> {
              Selection again =
                  MemoryWordsTest.select(String.join(";", selection.texts()), options);
              assertThat(again.texts()).isEqualTo(selection.texts());
              assertThat(unweighted(again)).isEqualTo(unweighted(selection));
            })
        .as("%s", text)
        .doesNotThrowAnyException();
  }

  /** A weight of -0 is written as 0, so weights are compared as text. */
  private static List<Output.Term> unweighted(Selection selection) {
    return MemoryWordsTest.terms(selection).stream()
        .flatMap(List::stream)
        .map(term -> new Output.Term(1, term.word(), term.statistic(), term.memory(), term.pool()))
        .toList();
  }

  @Test
  void theOptionsOfCoefficients() {
    fuzzOptions(
        CoefficientEvaluator.KEYS,
        options -> Coefficients.of("(1); ({1,1},1)", options).evaluate(PATH));
    fuzzOptions(
        List.of(
            "step",
            "difference",
            "scaling_depth",
            "scalings",
            "dyadic_order",
            "extrapolation",
            "normalise"),
        options -> {
          options.put("method", "kernel");
          return Coefficients.of("(1); ({1,2},1)", options).evaluate(PATH);
        });
  }

  @Test
  void theOptionsOfKernelsAndEquations() {
    fuzzOptions(
        KernelEvaluator.KEYS,
        options -> new double[] {SignatureKernel.of(options).evaluate(PATH, PATH)});
    LinearCde cde = LargeInputs.loops(1);
    fuzzOptions(CdeEvaluator.KEYS, options -> cde.solve(PATH, new double[] {1}, options)[1]);
  }
}
