package io.sigcoeff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class FeatureSearchTest {
  private static final FeatureSearch SEARCH = FeatureSearch.of(Map.of());
  private static final List<String> XY = List.of("x", "y");

  @ParameterizedTest
  @CsvSource({"'(x,y)', 6", "'(y,x,y)', 20", "'(abs(x),level(y))', 10"})
  void aPlantedFadingWordIsFoundWithItsHalfLifeAndAScoreThatLaterRowsBearOut(
      String word, int life) {
    Random random = new Random(life);
    double[][][] all = Planted.noisyWalks(2, 4000, 2, random);
    double[][] labels = Planted.rowTargets(all, XY, word + "~" + life + "rows", 0.3, random);

    FeatureSet found = SEARCH.regressRows(XY, start(all, 2500), start(labels, 2500));

    Matcher first = Pattern.compile("(.*)~(\\d+)rows").matcher(found.words().get(0));
    assertThat(first.matches()).as(found.words().get(0)).isTrue();
    assertThat(first.group(1)).isEqualTo(word);
    assertThat(Double.parseDouble(first.group(2))).isBetween(life / 2.0, life * 2.0);
    assertThat(found.scores()).hasSameSizeAs(found.words()).last().isEqualTo(found.score());
    // The noise leaves 1 / (1 + 0.3²) to explain.
    assertThat(found.score()).isCloseTo(0.917, within(0.1));
    assertThat(found.score()).isCloseTo(scoreFrom(2500, found, all, labels), within(0.1));
  }

  @Test
  void aLabelThatOneStatisticExplainsGetsNoDeeperWord() {
    Random random = new Random(1);
    double[][][] paths = Planted.noisyWalks(3, 1000, 2, random);
    double[][] labels = Planted.rowTargets(paths, XY, "std(y)~8rows", 1, random);

    FeatureSet found = SEARCH.regressRows(XY, paths, labels);

    assertThat(found.words().get(0)).startsWith("std(y)");
    assertThat(found.words()).noneMatch(word -> word.contains(","));
  }

  @Test
  void aLongSeriesIsCutWithoutChangingWhatItsModelPredicts() {
    Random random = new Random(2);
    double[][][] paths = Planted.noisyWalks(1, 12_000, 1, random);
    IntStream.range(1, 12_000).filter(i -> i % 7 < 2).forEach(i -> paths[0][i][0] = Double.NaN);
    Map<String, String> options = Map.of("missing", "previous");
    Tracker planted = FeatureSet.of("(x)~64rows", List.of("x"), options).tracker();
    double[][] labels = new double[1][paths[0].length];
    Arrays.setAll(labels[0], t -> 3 + 2 * planted.add(t, paths[0][t])[0]);

    FeatureSet found = FeatureSearch.of(options).count(1).regressRows(List.of("x"), paths, labels);

    assertThat(found.score()).isCloseTo(1, within(1e-6));
    assertThat(scoreFrom(0, found, paths, labels)).isCloseTo(1, within(1e-6));
  }

  @Test
  void anIrregularClockIsMeasuredInTimeAndNotInRows() {
    Random random = new Random(3);
    double[][][] paths = Planted.noisyWalks(2, 2500, 2, random);
    for (double[][] path : paths) {
      for (int i = 0; i < path.length; i++) {
        // Bursts of points, then lulls.
        path[i][0] = i == 0 ? 0 : path[i - 1][0] + random.nextDouble() * (i / 40 % 2 == 0 ? 2 : 20);
      }
    }
    List<String> channels = List.of("t", "x");
    Map<String, String> options = Map.of("time_channel", "t");
    double[][] labels = new double[2][2501];
    for (int series = 0; series < 2; series++) {
      Tracker planted = FeatureSet.of("(abs(x))~50", channels, options).tracker();
      for (int i = 0; i <= 2500; i++) {
        labels[series][i] = planted.add(i, paths[series][i])[0] + random.nextGaussian();
      }
    }

    String first = FeatureSearch.of(options).regressRows(channels, paths, labels).words().get(0);

    assertThat(first).startsWith("(abs(x))~");
    assertThat(Double.parseDouble(first.substring(9))).isBetween(25.0, 100.0);
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 21, 100})
  void aRareClassGetsItsOwnFeature(int count) {
    Random random = new Random(4);
    List<String> channels = List.of("x", "y", "z");
    double[][][] paths = Planted.noisyWalks(4, 1500, 3, random);
    double[][] rare = Planted.rowTargets(paths, channels, "(z)@3rows", 0, random);
    double[][] common = Planted.rowTargets(paths, channels, "(x)~4rows", 0, random);
    String[][] labels = new String[4][1501];
    for (int series = 0; series < 4; series++) {
      for (int i = 0; i <= 1500; i++) {
        labels[series][i] = rare[series][i] > 2.3 ? "fault" : common[series][i] > 0 ? "up" : "down";
      }
    }

    FeatureSet found = SEARCH.count(count).classifyRows(channels, paths, labels);

    assertThat(found.classes()).containsExactly("down", "fault", "up");
    assertThat(found.words()).anyMatch(word -> word.matches("\\(z.*@3rows"));
  }

  @Test
  void aFewWholeSeriesGetManyOutputsAndPoolsThatClassifyNewSeries() {
    Random random = new Random(5);
    double[][][] paths = Planted.walks(130, 40, 2, 0, random);
    String[] labels = new String[paths.length];
    for (int series = 0; series < paths.length; series++) {
      // A spike up or down, anywhere, which the series' end does not show.
      labels[series] = series % 2 == 0 ? "up" : "down";
      double[][] path = paths[series];
      for (int i = 1 + random.nextInt(36), end = i + 3; i < end; i++) {
        path[i][1] += series % 2 == 0 ? 15 : -15;
      }
    }

    FeatureSet found = SEARCH.classify(XY, Arrays.copyOf(paths, 30), Arrays.copyOf(labels, 30));

    assertThat(found.words()).hasSizeGreaterThan(30).anyMatch(word -> word.contains(":"));
    int right = 0;
    for (int series = 30; series < paths.length; series++) {
      double[] scores = rows(found.model(), paths[series])[40];
      right += found.classes().get(scores[0] > scores[1] ? 0 : 1).equals(labels[series]) ? 1 : 0;
    }
    assertThat(right).isGreaterThan(90);
  }

  @Test
  void theLatestLabelsChangeTheScoreButNoChoice() {
    Random random = new Random(6);
    double[][][] paths = Planted.noisyWalks(1, 2000, 2, random);
    double[][] labels = Planted.rowTargets(paths, XY, "(x)~4rows", 0.5, random);
    FeatureSet found = SEARCH.regressRows(XY, paths, labels);

    for (int i = 1610; i < 1800; i += 4) {
      double swapped = labels[0][i];
      labels[0][i] = labels[0][i + 200];
      labels[0][i + 200] = swapped;
    }
    FeatureSet again = SEARCH.regressRows(XY, paths, labels);

    assertThat(again.words()).isEqualTo(found.words());
    assertThat(again.score()).isLessThan(found.score() - 0.1);
  }

  /** HeavyFeatureSearchTest tries many more seeds. */
  @ParameterizedTest
  @EnumSource(Chance.class)
  void nothingIsFoundInChance(Chance kind) {
    assertThat(kind.finds(0)).isFalse();
  }

  @Test
  void seriesThatEndAtDifferentAgesAreHeldAsideWhole() {
    Random random = new Random(7);
    double[][][] paths = Planted.walks(40, 100, 1, 0, random);
    Arrays.setAll(paths, series -> Arrays.copyOf(paths[series], 20 + 2 * series));
    double[][] labels = Planted.rowTargets(paths, List.of("x"), "(x)~2rows", 0.1, random);
    List<String> lines = new ArrayList<>();

    SEARCH.progress(lines::add).count(1).regressRows(List.of("x"), paths, labels);

    assertThat(lines.get(0)).contains("split by series");
    assertThat(lines.get(1)).startsWith("round 1");
  }

  @Test
  void manyWeakCausesGetVariedWordsAndTheAgeOfTheirSeries() {
    Random random = new Random(10);
    List<String> channels = List.of("a", "b", "c", "d");
    double[][][] paths = Planted.walks(30, 120, 4, 0, random);
    double[][] labels = new double[paths.length][121];
    for (String word : List.of("(a,b)", "(b,c)", "(c,d)", "(d,a)", "(a)", "(b)", "(c)", "(d)")) {
      double[][] part = Planted.rowTargets(paths, channels, word + "~8rows", 0.5, random);
      for (int series = 0; series < paths.length; series++) {
        for (int i = 0; i <= 120; i++) {
          labels[series][i] += part[series][i];
        }
      }
    }
    FeatureSet found =
        SEARCH.split(FeatureSearch.Split.SERIES).regressRows(channels, paths, labels);
    assertThat(found.words())
        .contains("(dt)", "last(a)", "last(b)", "last(c)", "last(d)")
        .noneMatch(word -> word.endsWith("@1rows"));
    assertThat(found.words().stream().map(word -> word.replaceAll("[~@].*", "")))
        .contains("(a,b)", "(b,c)", "(c,d)", "(d,a)");
    // The noise leaves 1 / (1 + 0.5²) to explain.
    assertThat(found.score()).isCloseTo(0.8, within(0.1));
  }

  /** Over its first few points a slope is mostly noise, and far larger than it is later. */
  @Test
  void wildFirstValuesDoNotHideTheSlopesThatBestTellATrend() {
    Random random = new Random(12);
    double[][][] paths = new double[60][150][2];
    double[][] labels = new double[60][150];
    for (int series = 0; series < paths.length; series++) {
      double rate = random.nextGaussian();
      double level = 3 * random.nextGaussian();
      for (int i = 0; i < 150; i++) {
        double trend = level + rate * i / 100;
        Arrays.setAll(paths[series][i], channel -> trend + random.nextGaussian());
        labels[series][i] = rate + 0.1 * random.nextGaussian();
      }
    }

    FeatureSet found =
        SEARCH.split(FeatureSearch.Split.SERIES).count(30).regressRows(XY, paths, labels);

    assertThat(found.words()).contains("slope(x)", "slope(y)");
  }

  /** Rounds then read only half of the rows, which must be of both kinds. */
  @Test
  void whereErrorsAreSlowACauseThatAlternatesFromRowToRowIsStillFound() {
    Random random = new Random(11);
    double[][][] paths = Planted.noisyWalks(4, 2499, 2, random);
    double[][] labels = Planted.rowTargets(paths, XY, "(x)~16rows", 0, random);
    for (int series = 0; series < paths.length; series++) {
      double error = 0;
      for (int i = 0; i < paths[series].length; i++) {
        paths[series][i][1] = i % 2 == 0 ? 1 : -1;
        error = 0.95 * error + Math.sqrt(1 - 0.95 * 0.95) * random.nextGaussian();
        labels[series][i] += 0.3 * paths[series][i][1] + 0.3 * error;
      }
    }

    FeatureSet found = SEARCH.count(2).regressRows(XY, paths, labels);

    assertThat(found.words().get(0)).isEqualTo("(x)~16rows");
    assertThat(found.words().get(1)).contains("y");
    // With both causes, (1 + 0.3²) / (1 + 2 × 0.3²); with the first alone it would be 0.85.
    assertThat(found.score()).isCloseTo(0.924, within(0.04));
  }

  @Test
  void labelsThatShareOneTimeAreSplitBySeries() {
    Random random = new Random(9);
    double[][][] paths = Planted.walks(300, 10, 1, 0, random);
    double[][] labels = Planted.rowTargets(paths, List.of("x"), "(x)~2rows", 0.1, random);
    Arrays.stream(labels).forEach(own -> Arrays.fill(own, 0, 10, Double.NaN));

    FeatureSet found = SEARCH.horizon("3").regressRows(List.of("x"), paths, labels);

    assertThat(found.words().get(0)).isEqualTo("(x)~2rows");
    assertThat(found.explain()).contains("split by series");
  }

  @Test
  void dataThatNoSearchCouldBeTrustedOnIsRefusedWithItsCause() {
    Random random = new Random(8);
    double[][][] paths = Planted.walks(1, 500, 2, 0, random);
    double[][] labels = new double[1][501];
    Function<FeatureSearch, String> error =
        search ->
            Assertions.catchThrowable(() -> search.regressRows(XY, paths, labels)).getMessage();

    Arrays.fill(labels[0], Double.NaN);
    assertThat(error.apply(SEARCH)).contains("is NULL in every row");
    Arrays.fill(labels[0], 2);
    assertThat(error.apply(SEARCH)).contains("is 2.0 in every row");
    Arrays.setAll(labels[0], i -> paths[0][i][1]);
    assertThat(error.apply(SEARCH)).contains("is the channel 'y'");
    Arrays.setAll(labels[0], i -> i + random.nextGaussian());
    assertThat(error.apply(SEARCH)).contains("too few independent rows", "predict its change");
    Arrays.setAll(labels[0], i -> random.nextGaussian());
    assertThat(error.apply(SEARCH.horizon("600rows"))).contains("longer than the data");
    assertThat(error.apply(SEARCH.horizon("200"))).contains("too few independent rows");
    assertThat(error.apply(SEARCH.horizon("6h"))).contains("the time is a number");
    assertThat(error.apply(SEARCH.split(FeatureSearch.Split.SERIES))).contains("there are 1");
    paths[0][3][0] = Double.NaN;
    assertThat(error.apply(SEARCH)).contains("path[0]: point 4, channel 'x' is NaN");
    assertThatThrownBy(() -> SEARCH.horizon("soon")).hasMessageContaining("such as 6h");
    assertThatThrownBy(() -> FeatureSearch.of(Map.of("log", "true"))).hasMessageContaining("log");
  }

  private static double[][][] start(double[][][] paths, int points) {
    return Arrays.stream(paths).map(path -> Arrays.copyOf(path, points)).toArray(double[][][]::new);
  }

  private static double[][] start(double[][] labels, int points) {
    return Arrays.stream(labels).map(own -> Arrays.copyOf(own, points)).toArray(double[][]::new);
  }

  private static double[][] rows(FeatureSet features, double[][] path) {
    Tracker tracker = features.tracker();
    return IntStream.range(0, path.length)
        .mapToObj(t -> tracker.add(t, path[t]))
        .toArray(double[][]::new);
  }

  /** R² of the model as it is served, on the rows from one on. */
  private static double scoreFrom(
      int first, FeatureSet found, double[][][] paths, double[][] labels) {
    double error = 0;
    for (int series = 0; series < paths.length; series++) {
      double[][] predicted = rows(found.model(), paths[series]);
      for (int t = first; t < predicted.length; t++) {
        error += Math.pow(predicted[t][0] - labels[series][t], 2);
      }
    }
    double[] later =
        Arrays.stream(labels).flatMapToDouble(own -> Arrays.stream(own).skip(first)).toArray();
    return 1 - error / later.length / Planted.variance(later);
  }
}
