#pragma once

#include "text/csv.hpp"
#include "text/timestamp.hpp"

namespace gantry {

/// Where things stand in a weather file. A column of -1 is absent.
struct WeatherLayout {
  char delimiter = ',';
  Row header;
  int first_line = 0;
  int date = -1;
  int year = -1, month = -1, day = -1;  ///< In place of `date`.
  int hour = -1, minute = -1;
  int station = -1;
  int day_of_year = -1;  ///< In place of `month` and `day`.

  [[nodiscard]] std::optional<Timestamp> timestamp(const Row& row) const;
  [[nodiscard]] bool holds_values(int column) const;
};

/// Finds the header of the dated rows, past any preamble, from a line on. After the first line it must name its date.
std::optional<WeatherLayout> find_weather_layout(const Text& text, int from_line = 1);

}  // namespace gantry
