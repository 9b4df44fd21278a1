#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "gantry/weather.hpp"
#include "text/dates.hpp"

namespace gantry {

struct WeatherVariable {
  std::string name;
  std::vector<double> values{};  ///< [row] NaN where missing.
  std::string fault{};           ///< Its first cell that is no number; an error only if a limit uses it.
};

/// One station's observations, in order of time.
struct WeatherRecord {
  std::string origin;
  std::string fingerprint;
  RecordOptions options;
  std::vector<std::int64_t> minutes;  ///< [row] Since 1 January of the year 1.
  int step = kMinutesPerDay;          ///< The usual minutes between rows.
  std::vector<WeatherVariable> variables;

  /// In any letter case, with or without a unit in brackets. Throws `InputError` when it is absent or not numeric.
  [[nodiscard]] const WeatherVariable& variable(const std::string& name) const;

  /// Adds a variable such as "wind=FG*0.1". Throws `InputError`.
  void define(const std::string& definition);
};

/// `Date` of the first day that `minutes` count from.
inline constexpr int kFirstDate = -719162;

/// Null unless the weather comes from a file.
const WeatherRecord* record_of(const Weather& weather);

}  // namespace gantry
