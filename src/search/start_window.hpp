#pragma once

#include <algorithm>
#include <cmath>

#include "kernels/common/weather_view.hpp"

namespace gantry {

/// The days of the year, from 0, on which work may start. It may wrap round the new year.
struct StartWindow {
  int first = 0;
  int length = kernels::kYear;

  [[nodiscard]] bool is_whole_year() const { return length == kernels::kYear; }
  [[nodiscard]] int day(int offset) const { return (first + offset) % kernels::kYear; }
  [[nodiscard]] int offset_of(int day) const { return (day - first + kernels::kYear) % kernels::kYear; }

  /// For any offset: a whole year wraps round, and a shorter window stops at its ends.
  [[nodiscard]] int nearest_day(double offset) const {
    const auto whole = static_cast<int>(std::lround(offset));
    return day(is_whole_year() ? whole % length + length : std::clamp(whole, 0, length - 1));
  }
};

}  // namespace gantry
