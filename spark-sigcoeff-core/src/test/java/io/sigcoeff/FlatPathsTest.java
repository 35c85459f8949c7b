package io.sigcoeff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FlatPathsTest {
  private static final double[] PRIMER = {1, 1, 3, 4, 5, 2, 8, 6};

  @Property(seed = "1", tries = 60)
  void oneArrayGivesTheBitsOfArraysOfPointsAndIsLeftAsItWas(@ForAll long seed) {
    Random random = new Random(seed);
    double[][][] paths = new double[1 + random.nextInt(40)][][];
    int[] offsets = new int[paths.length + 1];
    for (int i = 0; i < paths.length; i++) {
      paths[i] = Samples.uniform(random, 1 + random.nextInt(20), 3);
      Samples.punchGaps(random, paths[i], random.nextInt(2), 3);
      offsets[i + 1] = offsets[i] + paths[i].length;
    }
    double[] values =
        Arrays.stream(paths).flatMap(Arrays::stream).flatMapToDouble(Arrays::stream).toArray();
    double[] before = values.clone();
    String missing = List.of("drop", "previous", "interpolate").get(random.nextInt(3));
    Map<String, String> options = Samples.pathOptions(random, missing);
    options.putAll(
        Samples.options(
            List.of("method=chen", "method=kernel", "preset=paper", "method=truncated")
                .get(random.nextInt(4))));
    Coefficients words = Coefficients.of("(1,2,3); ({1,2},3); suffixes(2,1)", options);

    assertThat(words.evaluateAll(values, offsets, 3)).isDeepEqualTo(words.evaluateAll(paths));
    assertThat(values).isEqualTo(before);
  }

  @Test
  void offsetsMayCoverPartOfTheArray() {
    Coefficients first = Coefficients.of("(1)");
    assertThat(first.evaluateAll(PRIMER, new int[] {1, 3}, 2)).isDeepEqualTo(new double[][] {{2}});
    assertThat(first.evaluateAll(PRIMER, new int[] {2}, 2)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0 4   | 0 | a path has 1 channel or more, not 0
          0 2   | 3 | 8 values are no whole number of points of 3 channels
          ''    | 2 | there are no offsets
          0 8   | 2 | offsets[1] is 8, outside 0 to 4; give rising offsets that count points
          0 3 2 | 2 | offsets[2] is 2, outside 3 to 4
          -1 2  | 2 | offsets[0] is -1, outside 0 to 4
          0 4 4 | 2 | path[1]: the path has no points
          """)
  void aLayoutThatDoesNotFitIsRefused(String offsets, int channels, String message) {
    int[] parsed =
        Arrays.stream(offsets.split(" "))
            .filter(text -> !text.isEmpty())
            .mapToInt(Integer::parseInt)
            .toArray();
    assertThatThrownBy(() -> Coefficients.of("(1)").evaluateAll(PRIMER, parsed, channels))
        .isInstanceOf(SigCoeffException.class)
        .hasMessageContaining(message);
  }

  /** The check adds values up, eight at a time, and the word reads only the first channel. */
  @Test
  void aBadValueIsFoundAtEveryPlace() {
    Coefficients first = Coefficients.of("(1)");
    for (int point = 0; point < 13; point++) {
      for (int channel = 0; channel < 3; channel++) {
        for (double bad : new double[] {Double.NaN, Double.NEGATIVE_INFINITY}) {
          double[] values = new double[14 * 3];
          values[3 * (point + 1) + channel] = bad;
          assertThatThrownBy(() -> first.evaluateAll(values, new int[] {1, 14}, 3))
              .hasMessageContaining("point %d, channel %d is", point + 1, channel + 1);
        }
      }
    }
  }

  @Test
  void finiteValuesWhoseSumOverflowsAreAccepted() {
    double[] values = new double[32];
    Arrays.fill(values, Double.MAX_VALUE);
    assertThat(Coefficients.of("(1)").evaluateAll(values, new int[] {0, 16}, 2))
        .isDeepEqualTo(new double[][] {{0}});
  }
}
