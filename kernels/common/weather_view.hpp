#pragma once

#include <cmath>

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
enum class DurationModel : std::uint8_t { expected, seasonal, fitted, replay };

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

  Table<double> fixed_cost, tick_cost;  ///< [mode]
  Table<double> discount;               ///< Factors for the low, middle and high digits of a time.
  double payment = 0;
  double money_scale = 1;  ///< NPVs are integers in this unit, so that sums do not depend on their order.

  template <class Visit>
  void for_each_table(Visit&& visit) {
    visit(row), visit(expected), visit(spread), visit(shortest), visit(shape), visit(quantiles), visit(sources);
    visit(limits), visit(worked), visit(completed), visit(fixed_cost), visit(tick_cost), visit(discount);
  }
};

}  // namespace gantry::kernels
