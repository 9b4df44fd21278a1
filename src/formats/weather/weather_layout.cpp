#include "formats/weather/weather_layout.hpp"

#include <algorithm>
#include <array>

namespace gantry {
namespace {

constexpr std::size_t kPreambleRows = 500;
/// A header may be followed by rows of units.
constexpr std::size_t kHeaderRows = 3;

int column_named(const Row& header, std::string_view spellings, int after = -1) {
  for (const std::string_view spelling : split(spellings, " ")) {
    for (int column = after + 1; column < std::ssize(header.cells); ++column) {
      if (squash(without_unit(header[column])) == spelling) return column;
    }
  }
  return -1;
}

std::optional<WeatherLayout> layout_under(Row header, const Row& first, char delimiter, bool named_only) {
  if (header[0] == "#") header.cells.erase(header.cells.begin());
  if (header[0].starts_with('#')) header.cells[0] = trim(header[0].substr(1));
  if (header.cells.size() < 2 || first.cells.size() < 2) return std::nullopt;
  WeatherLayout layout{delimiter, header, first.line};
  layout.date = column_named(header, "datetime timestamp date yyyymmdd datum messdatum obdate fecha valid time day");
  if (!parse_timestamp(first[layout.date])) {
    layout.date = -1;
    layout.year = column_named(header, "year yyyy yy yr jahr");
    layout.month = column_named(header, "month mo mm monat");
    layout.day = column_named(header, "day dy dd tag");
  }
  for (int column = 0; !named_only && layout.date < 0 && column < std::ssize(first.cells); ++column) {
    if (parse_timestamp(first[column]) && !parse_timestamp(header[column])) layout.date = column;
  }
  layout.hour = column_named(header, "hour hh hr time uur stunde");
  if (layout.hour == layout.date || parse_timestamp(first[layout.hour])) layout.hour = -1;
  if (layout.hour >= 0) layout.minute = column_named(header, "minute mm mn", layout.hour);
  layout.station =
      column_named(header, "station stn stationid stationsid staid stationnumber stationname site location");
  if (!layout.timestamp(first)) return std::nullopt;
  return layout;
}

}  // namespace

std::optional<Timestamp> WeatherLayout::timestamp(const Row& row) const {
  auto stamp = parse_timestamp(date >= 0 ? row[date] : row[year] + "-" + row[month] + "-" + row[day]);
  if (!stamp || hour < 0) return stamp;
  const auto time = parse_time_of_day(row[hour]);
  const double minutes = minute < 0 ? 0 : parse_number(row[minute]).value_or(-1);
  if (!time || !count_fault(minutes, 59).empty()) return std::nullopt;
  stamp->minute = *time + static_cast<int>(minutes);
  return stamp;
}

bool WeatherLayout::holds_values(int column) const {
  return !header[column].empty() &&
         std::ranges::count(std::array{date, year, month, day, hour, minute, station}, column) == 0;
}

WeatherLayout find_weather_layout(const Text& text) {
  // Headers that name their date come first, so that a date in the preamble is not taken for data.
  for (const bool named_only : {true, false}) {
    for (const char delimiter : {'\t', ';', ',', '|', ' '}) {
      const std::vector<Row> rows = CsvReader(text, delimiter).sample(kPreambleRows);
      for (std::size_t first = 1; first < rows.size(); ++first) {
        // From the top, because a row of units may look like a header too.
        for (std::size_t above = std::min(first, named_only ? kHeaderRows : 1); above >= 1; --above) {
          if (above > 1 && rows[first - above].cells.size() != rows[first].cells.size()) continue;
          const auto layout = layout_under(rows[first - above], rows[first], delimiter, named_only);
          if (layout && (first + 1 == rows.size() || named_only || layout->timestamp(rows[first + 1]))) return *layout;
        }
      }
    }
  }
  text.fail(1, "no header with dated rows under it was found; the file needs a date column, or year, month and day");
}

}  // namespace gantry
