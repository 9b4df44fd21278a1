#pragma once

#include "kernels/common/batch.hpp"
#include "kernels/common/project_view.hpp"
#include "kernels/common/survey/tile.hpp"
#include "kernels/common/weather_view.hpp"

namespace gantry::kernels {

inline constexpr std::uint32_t kBlockStep = 0x9E3779B9U;
inline constexpr std::uint32_t kBlockMixFirst = 0x7FEB352DU;
inline constexpr std::uint32_t kBlockMixSecond = 0x846CA68BU;

/// An activity's uniform draw in a scenario, below `1 << kDrawBits`.
GANTRY_SHARED int draw_from(const philox4x32_ctr_t& bits, int activity) {
  const int pair = activity % kDrawsPerCounter / 2;
  // Selected rather than indexed, which would force the words out of a GPU's registers.
  const std::uint32_t of_first_two = pair == 0 ? bits.v[0] : bits.v[1];
  const std::uint32_t of_last_two = pair == 2 ? bits.v[2] : bits.v[3];
  const std::uint32_t word = pair < 2 ? of_first_two : of_last_two;
  return static_cast<int>(activity % 2 == 0 ? word & 0xFFFFU : word >> kDrawBits);
}

/// One scenario of weather, as one policy meets it.
class Scenario {
 public:
  GANTRY_SHARED Scenario(const Trial& trial, std::uint32_t index, int start_day)
      : seed_(trial.seed), stream_(trial.stream), index_(index), start_day_(start_day), key_(bits(0).v[0]) {}

  [[nodiscard]] GANTRY_SHARED philox4x32_ctr_t bits(int activity) const {
    return philox(seed_, stream_, index_, activity / kDrawsPerCounter);
  }
  [[nodiscard]] GANTRY_SHARED int draw(int activity) const { return draw_from(bits(activity), activity); }

  /// When an activity in `mode`, of standard duration `days` > 0, finishes if it starts at `start`.
  [[nodiscard]] GANTRY_SHARED int finish(const WeatherView& weather, int activity, int mode, int days,
                                         int start) const {
    return finish_by(
        weather, [&] { return draw(activity); }, mode, days, start);
  }

  /// The same for a caller that has the activity's draw at hand.
  template <class Draw>
  [[nodiscard]] GANTRY_SHARED int finish_by(const WeatherView& weather, const Draw& own_draw, int mode, int days,
                                            int start) const {
    const int row = weather.row[mode];
    if (row < 0) return smaller(start + (days << weather.tick_bits), kLastTick);
    if (weather.model == DurationModel::drawn) {
      return smaller(start + weather.drawn[(row << kDurationBits) + (own_draw() >> (kDrawBits - kDurationBits))],
                     kLastTick);
    }
    const int day = start_day_ + (start >> weather.tick_bits);
    if (weather.model == DurationModel::replay) return replay(weather, weather.limits[row], days, day);
    return smaller(start + sampled_duration(weather, row * kYear + day % kYear, own_draw()), kLastTick);
  }

  /// The stretch of the record that stands in for some days.
  struct Block {
    int first_day = -1;
    int source = 0;
  };

  /// The day of the record that stands in for a day. `block` saves looking it up again for the next.
  [[nodiscard]] GANTRY_SHARED int record_day(const WeatherView& weather, int day, Block& block) const {
    if (weather.years > 0) {
      const int first = weather.sources[start_day_ * weather.years + static_cast<int>(index_ % weather.years)];
      return (first + day - start_day_) % weather.record_days;
    }
    const int first_day = day & -kBlockDays;
    if (first_day != block.first_day) block = {first_day, source(weather, first_day)};
    return block.source + day - first_day;
  }

  GANTRY_SHARED static int sampled_duration(const WeatherView& weather, int cell, int draw) {
    if (weather.model == DurationModel::expected) return weather.expected[cell];
    if (weather.model == DurationModel::seasonal) {
      // The middle of the draw's interval, rounded to the nearest tick, leaves the mean unbiased.
      const float share = (static_cast<float>(draw) + 0.5F) * (1.0F / (1 << kDrawBits));
      return larger(1, static_cast<int>(rintf(share * weather.spread[cell])));
    }
    const float share = weather.quantiles[weather.shape[cell] + (draw >> (kDrawBits - kQuantileBits))];
    return weather.shortest[cell] + static_cast<int>(rintf(share * weather.spread[cell]));
  }

 private:
  /// Which stretch of the record stands in for the block of days that begins on `first_day`.
  [[nodiscard]] GANTRY_SHARED int source(const WeatherView& weather, int first_day) const {
    const int spell =
        weather.spell_days == 0 ? first_day : (first_day - (start_day_ & -kBlockDays)) & -weather.spell_days;
    std::uint32_t hash = key_ + static_cast<std::uint32_t>(spell) * kBlockStep;
    hash = (hash ^ hash >> 16) * kBlockMixFirst;
    hash = (hash ^ hash >> 15) * kBlockMixSecond;
    return weather.sources[(first_day % kYear << kSourceBits) + static_cast<int>(hash >> (32 - kSourceBits))];
  }

  [[nodiscard]] GANTRY_SHARED int replay(const WeatherView& weather, int limit, int days, int day) const {
    const int last_day = start_day_ + (kLastTick >> weather.tick_bits);
    while (day < last_day) {
      const int first_day = day & -kBlockDays;
      const int from = source(weather, first_day);
      const int goal = weather.worked[limit + from + day - first_day] + days;
      days = goal - weather.worked[limit + from + kBlockDays];
      if (days <= 0) {
        day = first_day + weather.completed[limit + goal] - from;
        break;
      }
      day = first_day + kBlockDays;
    }
    return (smaller(day, last_day) - start_day_) << weather.tick_bits;
  }

  std::uint64_t seed_;
  Stream stream_;
  std::uint32_t index_;
  int start_day_;
  std::uint32_t key_;
};

/// One scenario's values in an array that interleaves several scenarios.
template <class T>
struct Strided {
  T* data;
  int stride;

  GANTRY_SHARED T& operator[](int index) const { return data[std::ptrdiff_t{index} * stride]; }
  [[nodiscard]] GANTRY_SHARED Strided from(int index) const { return {&(*this)[index], stride}; }
};

GANTRY_SHARED double discount_at(const WeatherView& weather, int time) {
  constexpr int kDigits = 1 << kDiscountBits;
  return weather.discount[time & (kDigits - 1)] * weather.discount[kDigits + (time >> kDiscountBits & (kDigits - 1))] *
         weather.discount[2 * kDigits + (time >> 2 * kDiscountBits)];
}

/// Zhou et al., Eq. 3, discounted to the project's start, in units of `money_scale`.
GANTRY_SHARED std::int64_t net_present_value(const ProjectView& project, const WeatherView& weather,
                                             const std::uint8_t* choice, Strided<int> start, Strided<int> finish,
                                             int makespan) {
  double value = weather.payment * discount_at(weather, makespan);
  for (int activity = 0; activity < project.activities; ++activity) {
    const int mode = project.first_mode[activity] + choice[activity];
    const double running_cost = weather.tick_cost[mode] * (finish[activity] - start[activity]);
    value -= weather.fixed_cost[mode] * discount_at(weather, start[activity]) +
             running_cost * discount_at(weather, finish[activity]);
  }
  return static_cast<std::int64_t>(rint(value / weather.money_scale));
}

/// Where a batch of simulations leaves its results; null for what the trial does not ask.
struct SampleView {
  int* makespans = nullptr;      ///< [policy][scenario]
  std::int64_t* npvs = nullptr;  ///< [policy][scenario]
  int* times = nullptr;  ///< Tiles of `time_rows`, of which this fills the events, and the last with the makespan.
  int time_rows = 0;

  GANTRY_SHARED void record(const ProjectView& project, const WeatherView& weather, const std::uint8_t* choice,
                            std::ptrdiff_t sample, Strided<int> start, Strided<int> finish, int makespan) const {
    makespans[sample] = makespan;
    if (npvs != nullptr) npvs[sample] = net_present_value(project, weather, choice, start, finish, makespan);
    if (times != nullptr) record_times(project, sample, start, finish, makespan);
  }

  GANTRY_SHARED void record_times(const ProjectView& project, std::ptrdiff_t sample, Strided<int> start,
                                  Strided<int> finish, int makespan) const {
    const ScenarioTimes own = times_of(times, time_rows, sample);
    own[time_rows - 1] = makespan;
    for (int activity = 0; activity < project.activities; ++activity) {
      own[2 * activity] = start[activity];
      own[2 * activity + 1] = finish[activity];
    }
  }
};

}  // namespace gantry::kernels
