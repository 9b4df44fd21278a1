#pragma once

#include <cmath>

#include "kernels/common/terms.hpp"
#include "kernels/common/timing_view.hpp"

namespace gantry::kernels {

inline constexpr int kYear = 365;
inline constexpr int kDrawBits = 16;
inline constexpr int kDrawsPerCounter = 8;  ///< One Philox call serves this many activities.
inline constexpr int kQuantileBits = 8;
inline constexpr int kBlockBits = 5;
inline constexpr int kBlockDays = 1 << kBlockBits;
inline constexpr int kSourceBits = 11;
inline constexpr int kDiscountBits = 11;
inline constexpr int kDurationBits = 10;  ///< A random duration is one of 2 to this power of equally likely quantiles.

/// Under `drawn` there is no weather, and a duration does not depend on its day.
enum class DurationModel : std::uint8_t { expected, seasonal, fitted, replay, drawn };

/// A correlated draw is a normal variable, whose values from `-kNormalReach` to `kNormalReach` index its shape.
inline constexpr float kNormalReach = 4;
inline constexpr int kShapeLevels = 1 << kDurationBits;

/// The weights of a group's common normal variable and of each member's own, in levels of a shape.
struct Correlation {
  float common, own;
};

/// What makes the work of a timed project's activities uncertain, before any weather meets it. `Terms` has the sizes.
struct RiskView {
  Table<int> first_impact;  ///< [activity], and one past the end.
  Table<Correlation> correlations;
  Table<float> quantiles;  ///< Empty when nothing is uncertain. With correlations, the standard normal's come first.

  [[nodiscard]] GANTRY_SHARED static int level_of(int draw) { return draw >> (kDrawBits - kDurationBits); }
  [[nodiscard]] GANTRY_SHARED float value(const Spread& spread, int level) const {
    return spread.least + spread.width * quantiles[spread.shape + level];
  }

  template <class Visit>
  void for_each_table(Visit&& visit) {
    visit(first_impact);
    visit(correlations);
    visit(quantiles);
  }
};

/// Weather and money as flat tables. Time counts in ticks from the project's start; a day has `1 << tick_bits`.
struct WeatherView {
  DurationModel model = DurationModel::seasonal;
  int tick_bits = 0;

  Table<int> row;       ///< [mode] Its row in the tables by day of the year; -1 when weather does not touch it.
  Table<int> expected;  ///< [row][day]
  Table<float> spread;  ///< [row][day] The longest duration less the shortest.

  Table<int> shortest;     ///< `fitted`: [row][day]
  Table<int> shape;        ///< `fitted`: [row][day] Where its quantiles begin.
  Table<float> quantiles;  ///< `fitted`: inverse CDFs of beta distributions.

  Table<int> sources;    ///< `replay`: [day][choice] Days of the record on which a block for that day may begin.
  Table<int> limits;     ///< `replay`: [row] Where its weather class begins in the two tables below.
  Table<int> worked;     ///< `replay`: workable days of the record before each day.
  Table<int> completed;  ///< `replay`: the day by which that many workable days have passed.
  /// `replay`: blocks keep their choice of source over a spell of this many days from the start, a power of two. With
  /// 0, every block has its own.
  int spell_days = 0;
  /// `replay`, timed: above 0, a scenario is one of this many recorded years as it happened, and `sources` holds
  /// [day of the year][year] the day of the record on which it starts.
  int years = 0;
  int record_days = 0;
  Table<std::uint32_t> stopped_hours;  ///< `replay`, timed: as `worked`, a bit for each hour. Empty for a daily record.
  std::uint32_t counted_hours = 0;
  int stoppable_share = 0;       ///< Of the counted hours that are worked, out of `1 << kDrawBits`.
  Table<std::uint8_t> unbroken;  ///< `replay`, timed: [mode] Whether it cannot pause. It may be empty.

  Table<int> drawn;  ///< `drawn`: [row][quantile]
  RiskView risks;
  Terms terms;               ///< Timed.
  Table<int> weather_class;  ///< Timed: [row]
  bool by_hours = false;     ///< Timed, with an hourly record: whether work that can pause loses only its bad hours.
  Table<int> costed;         ///< Timed: the activities that have a cost in some mode.

  Table<double> fixed_cost, tick_cost;  ///< [mode]
  Table<double> discount;               ///< Factors for the low, middle and high digits of a time.
  double payment = 0;
  double money_scale = 1;  ///< NPVs are integers in this unit, so that sums do not depend on their order.

  template <class Visit>
  void for_each_table(Visit&& visit) {
    visit(row);
    visit(expected);
    visit(spread);
    visit(shortest);
    visit(shape);
    visit(quantiles);
    visit(sources);
    visit(stopped_hours);
    visit(unbroken);
    visit(drawn);
    risks.for_each_table(visit);
    terms.for_each_table(visit);
    visit(weather_class);
    visit(costed);
    visit(limits);
    visit(worked);
    visit(completed);
    visit(fixed_cost);
    visit(tick_cost);
    visit(discount);
  }
};

}  // namespace gantry::kernels
