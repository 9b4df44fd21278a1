#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "gantry/weather.hpp"
#include "text/dates.hpp"

namespace gantry {

/// In rising order of their claim to a name that several share.
enum class VariableKind : std::uint8_t {
  standard,  ///< Such as "wind (m/s)", made from a known layout's own column.
  column,
  defined,
};

struct WeatherVariable {
  std::string name;
  std::vector<double> values{};  ///< [row] NaN where missing.
  std::string fault{};           ///< Its first cell that is no number; an error only if a limit uses it.
  std::string unit{};            ///< Where the layout or the heading says it.
  VariableKind kind = VariableKind::column;
};

/// The least and the greatest value; NaN when there is none.
std::pair<double, double> range_of(const WeatherVariable& variable);

/// One station's observations, in order of time.
struct WeatherRecord {
  std::string origin;
  std::string fingerprint;
  RecordOptions options;
  std::vector<std::int64_t> minutes;  ///< [row] Since 1 January of the year 1.
  int step = kMinutesPerDay;          ///< The usual minutes between rows.
  std::vector<WeatherVariable> variables;
  std::vector<std::string> sources{};  ///< The files and folders as they were named.
  std::string layout{};                ///< Its publisher's, if that is known.
  std::string station{};
  std::vector<std::string> notes{};
  bool has_packed_cells = false;  ///< Several fields in one, as NOAA's ISD has them.

  /// Null when there is none. Throws `InputError` when several answer to the name.
  [[nodiscard]] const WeatherVariable* find(std::string_view name) const;

  /// In any letter case, with or without a unit in brackets. Throws `InputError` when it is absent or not numeric.
  [[nodiscard]] const WeatherVariable& variable(const std::string& name) const;

  /// Adds a variable such as "wind=FG*0.1" or "wind=hypot(u,v)". Throws `InputError`.
  void define(const std::string& definition);
};

/// The most frequent gap between rows in which `values`, or with none the record, has something: from an hour to a day.
int usual_step(const std::vector<std::int64_t>& minutes, const std::vector<double>* values = nullptr);

/// `Date` of the first day that `minutes` count from.
inline constexpr int kFirstDate = -719162;

/// In the order of `WeatherModel`.
inline constexpr std::array kWeatherModelNames{"replay", "fitted", "climate", "history"};

/// Null unless the weather comes from a file.
const WeatherRecord* record_of(const Weather& weather);

}  // namespace gantry
