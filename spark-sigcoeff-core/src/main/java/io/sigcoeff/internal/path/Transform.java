package io.sigcoeff.internal.path;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * One thing that is done to a path, once its gaps are filled and before any method sees it.
 *
 * <p>To add one, write a record here, and give its option a line in the list in PathOptions. It is
 * then right on every route, provided that each segment depends only on the two input points around
 * it. TransformsTest asks for the same thing done by hand.
 */
public sealed interface Transform extends Serializable {
  /**
   * Changes the increments and the levels of a run of points, in place. Increments are never taken
   * from changed levels, where one large value would round all the rest.
   */
  default void apply(Increments run) {}

  /** The number of channels that it makes of so many. It refuses one that does not suit it. */
  default int width(int channels) {
    return channels;
  }

  /** The channels of the transformed path, with their names. */
  default Channels apply(Channels channels) {
    return channels;
  }

  /** Why a transformed point would need later points, if it would, and the way out. */
  default Optional<String> looksAhead() {
    return Optional.empty();
  }

  /** Its option, if it turns levels into increments. Otherwise a run may have no levels. */
  default Optional<String> readsLevels() {
    return Optional.empty();
  }

  /** The number of segments, 0 or 1, that it puts before the first point. It does nothing else. */
  default int headSegments() {
    return 0;
  }

  /** The number of segments that it makes of each one. */
  default int segmentsPerPoint() {
    return 1;
  }

  /** The number of channels that it adds last, which run from 0 to 1 however long the path is. */
  default int stretchedChannels() {
    return 0;
  }

  /** Makes one double of each channel's {@link Parts}, which a run does as it subtracts. */
  record Exact(Parts parts) implements Transform {
    @Override
    public Channels apply(Channels channels) {
      return channels.with(Parts.PLAIN);
    }
  }

  /** Counts the clock from the first point. */
  record TimeChannel(int clock) implements Transform {
    @Override
    public void apply(Increments run) {
      for (int point = 0; point < run.levelled; point++) {
        run.setLevel(point, clock, run.opens ? run.levelOfZero(clock) : Double.NaN);
      }
    }
  }

  /** Subtracts a number from each channel, which a run does before it rounds a level. */
  record Offset(PerChannel offsets) implements Transform {
    @Override
    public int width(int channels) {
      return offsets.check(channels);
    }
  }

  /** Divides each channel by a number. */
  record Scale(PerChannel scales) implements Transform {
    @Override
    public void apply(Increments run) {
      run.divide(scales);
    }

    @Override
    public int width(int channels) {
      return scales.check(channels);
    }
  }

  /** Each channel's running total, but for the clock's. */
  record Cumsum(int clock) implements Transform {
    @Override
    public void apply(Increments run) {
      for (int point = 0; point < run.levelled && !run.opens; point++) {
        for (int channel = 0; channel < run.channels; channel++) {
          if (channel != clock) {
            run.set(point, channel, run.level(point, channel));
            run.setLevel(point, channel, Double.NaN);
          }
        }
      }
    }

    @Override
    public Optional<String> readsLevels() {
      return Optional.of("cumsum");
    }
  }

  /** The point at which every channel is 0, then the path. */
  record Basepoint() implements Transform {
    @Override
    public void apply(Increments run) {
      for (int channel = 0; channel < run.channels && run.opens; channel++) {
        run.set(0, channel, run.level(0, channel));
      }
    }

    @Override
    public Optional<String> readsLevels() {
      return Optional.of("basepoint");
    }

    @Override
    public int headSegments() {
      return 1;
    }
  }

  /** The lag channels, then the lead channels, which step to each new point first. */
  record LeadLag() implements Transform {
    @Override
    public void apply(Increments run) {
      for (int segment = run.segments - 1; segment >= 0; segment--) {
        for (int lag = 0, lead = run.channels; lag < run.channels; lag++, lead++) {
          double increment = run.get(segment, lag);
          run.set(2 * segment, lag, 0);
          run.set(2 * segment, lead, increment);
          run.set(2 * segment + 1, lag, increment);
          run.set(2 * segment + 1, lead, 0);
        }
      }
      for (int point = 0; point < run.levelled; point++) {
        for (int lag = 0; lag < run.channels; lag++) {
          run.setLevel(point, run.channels + lag, run.level(point, lag));
        }
      }
      run.segments *= 2;
      run.channels *= 2;
    }

    @Override
    public int width(int channels) {
      return 2 * channels;
    }

    @Override
    public Channels apply(Channels channels) {
      List<String> both = new ArrayList<>();
      channels.names().forEach(name -> both.add(name + "_lag"));
      channels.names().forEach(name -> both.add(name + "_lead"));
      int unnamed = channels.known() ? 2 * channels.unnamed() : Channels.UNKNOWN;
      return new Channels(unnamed, both, channels.firstLetter());
    }

    @Override
    public int segmentsPerPoint() {
      return 2;
    }
  }

  /** A last channel that counts the points evenly from 0 to 1. */
  record AddTime() implements Transform {
    @Override
    public void apply(Increments run) {
      int time = run.addChannel();
      for (int segment = 0; segment < run.segments; segment++) {
        run.set(segment, time, 1);
      }
    }

    @Override
    public int width(int channels) {
      return channels + 1;
    }

    @Override
    public Channels apply(Channels channels) {
      List<String> more = new ArrayList<>(channels.names());
      more.add("time");
      return new Channels(channels.unnamed(), more, channels.firstLetter());
    }

    @Override
    public Optional<String> looksAhead() {
      return Optional.of("add_time needs the length of the path; make time a channel of your own");
    }

    @Override
    public int stretchedChannels() {
      return 1;
    }
  }
}
