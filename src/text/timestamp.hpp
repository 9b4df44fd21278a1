#pragma once

#include <optional>
#include <string_view>

namespace gantry {

/// A date and time as written, before it is known whether day or month comes first.
struct Timestamp {
  int year = 0;
  int month = 0, day = 0;  ///< With `ambiguous`, the first and the second number.
  bool ambiguous = false;
  int minute = 0;           ///< Of the day. Time zones are ignored.
  bool short_year = false;  ///< Whether its century is a guess.
};

/// Reads 2024-03-01, 20240301, 2024030114, 2024-03-01-14, 1.3.2024, 3/1/24 and 1 Mar 2024, each with an optional time.
std::optional<Timestamp> parse_timestamp(std::string_view text);

/// The minute of the day in 14:30, 2:30 PM, 14 or 1430.
std::optional<int> parse_time_of_day(std::string_view text);

}  // namespace gantry
