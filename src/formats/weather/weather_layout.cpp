#include "formats/weather/weather_layout.hpp"
#include "text/dates.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <functional>

namespace gantry {
namespace {

constexpr std::size_t kPreambleRows = 500;
/// A header may be followed by rows of units.
constexpr std::size_t kHeaderRows = 3;

/// A table in a preamble has fewer dated rows than this.
constexpr std::size_t kRowsOfARecord = 40;

/// A heading in two languages, such as "Year/Année", answers to either.
bool answers_to(const std::string& heading, std::string_view spelling) {
  const std::string_view bare = without_unit(heading);
  const std::vector<std::string_view> parts = split(bare, "/");
  return squash_accents(bare) == spelling ||
         (parts.size() == 2 && (squash_accents(parts[0]) == spelling || squash_accents(parts[1]) == spelling));
}

int column_named(const Row& header, std::string_view spellings, int after = -1) {
  for (const std::string_view spelling : split(spellings, " ")) {
    for (int column = after + 1; column < std::ssize(header.cells); ++column) {
      if (answers_to(header[column], spelling)) return column;
    }
  }
  return -1;
}

/// A spreadsheet may have saved a date as its serial number.
std::optional<Timestamp> stamp_in(const std::string& cell) {
  constexpr std::size_t kSerialDigits = 5;
  const bool is_serial = std::min(cell.find('.'), cell.size()) == kSerialDigits && parse_number(cell) > 0;
  return parse_timestamp(is_serial ? iso_moment(moment_of_serial(*parse_number(cell))) : cell);
}

std::optional<int> whole_in(const std::string& cell) {
  const auto value = parse_number(cell);
  return value && *value >= 0 && *value <= 9999 && *value == static_cast<int>(*value)
             ? std::optional(static_cast<int>(*value))
             : std::nullopt;
}

std::optional<WeatherLayout> layout_under(Row header, const Row& first, char delimiter, bool named_only) {
  if (header[0] == "#") header.cells.erase(header.cells.begin());
  if (header[0].starts_with('#')) header.cells[0] = trim(header[0].substr(1));
  if (header.cells.size() < 2 || first.cells.size() < 2 ||
      std::ranges::any_of(header.cells, [](const std::string& cell) { return parse_timestamp(cell).has_value(); }))
    return std::nullopt;
  WeatherLayout layout{delimiter, header, first.line};
  layout.date = column_named(header,
                             "representativtdygn datetime timestamp date yyyymmdd aaaammjj aaaammjjhh datum messdatum "
                             "obdate data datamedicao localdate yearmoda fecha validtime valid time day");
  if (!stamp_in(first[layout.date])) {
    layout.date = -1;
    layout.year = column_named(header, "year yyyy yy yr jahr annee vuosi ano jaar");
    layout.month = column_named(header, "month mo mm monat mois kk kuukausi mes maand m");
    layout.day = column_named(header, "day dy dd tag jour pv paiva dia dag d");
    if (layout.month < 0) layout.day_of_year = column_named(header, "doy dayofyear");
  }
  for (int column = 0; !named_only && layout.date < 0 && column < std::ssize(first.cells); ++column) {
    if (parse_timestamp(first[column])) layout.date = column;
  }
  if (layout.date < 0 && layout.year < 0) return std::nullopt;
  layout.hour = column_named(header, "hour hh hr time uur stunde tid heure hora horautc horamedicao klo aika");
  if (layout.hour == layout.date || parse_timestamp(first[layout.hour])) layout.hour = -1;
  const auto is_clock_time = [](const std::string& cell) {
    return (cell.find(':') <= 2 || cell.ends_with(" UTC")) && parse_time_of_day(cell);
  };
  // Under another heading it stands beside the date. Further off it may be the time of the day's gust.
  if (const int next = std::max(layout.date, layout.day) + 1; layout.hour < 0 && is_clock_time(first[next]))
    layout.hour = next;
  if (layout.hour >= 0) layout.minute = column_named(header, "minute mm mn", layout.hour);
  layout.station =
      column_named(header,
                   "station stn stationid stationsid staid numposte stationnumber bureauofmeteorologystationnumber "
                   "climateid climateidentifier stationname site location locationid observationstation havaintoasema");
  if (!layout.timestamp(first)) return std::nullopt;
  return layout;
}

/// Without the blank cells at its end.
std::ptrdiff_t filled_width(const Row& row) {
  return row.cells.rend() - std::find_if_not(row.cells.rbegin(), row.cells.rend(), std::mem_fn(&std::string::empty));
}

/// The first table with many dated rows, or else the longest.
std::optional<WeatherLayout> layout_among(const std::vector<Row>& rows, char delimiter, bool named_only,
                                          std::size_t& longest) {
  std::optional<WeatherLayout> best;
  for (std::size_t first = 1; first < rows.size() && longest < kRowsOfARecord; ++first) {
    if (std::ranges::none_of(rows[first].cells, has_digit)) continue;
    // From the top, because a row of units may look like a header too.
    for (std::size_t above = std::min(first, named_only ? kHeaderRows : 1); above >= 1; --above) {
      if (above > 1 && filled_width(rows[first - above]) < filled_width(rows[first])) continue;
      const auto layout = layout_under(rows[first - above], rows[first], delimiter, named_only);
      if (!layout) continue;
      std::size_t end = first;
      while (end < rows.size() && layout->timestamp(rows[end])) ++end;
      if (end - first > longest && (named_only || end - first > 1 || end == rows.size())) {
        longest = end - first;
        best = layout;
      }
      // A table that names its date is a record, however short.
      if (named_only && best) return best;
      first = end - 1;
      break;
    }
  }
  return best;
}

}  // namespace

std::optional<Timestamp> WeatherLayout::timestamp(const Row& row) const {
  std::optional<Timestamp> stamp;
  if (date >= 0) {
    stamp = stamp_in(row[date]);
  } else if (const auto number = whole_in(row[year])) {
    const bool is_short = row[year].size() <= 2;
    const int whole_year = *number + (is_short ? 2000 : 0);
    const auto months = whole_in(row[month]);
    const auto days = whole_in(row[day_of_year >= 0 ? day_of_year : day]);
    const auto new_year = make_date(whole_year, 1, 1);
    if (!days || !new_year) return std::nullopt;
    stamp = months ? Timestamp{whole_year, *months, *days}
                   : parse_timestamp(day_of_year >= 0 ? iso_date(*new_year + *days - 1)
                                                      : fmt::format("{}-{}-{}", whole_year, row[month], *days));
    if (stamp) stamp->short_year = is_short;
  }
  if (!stamp || hour < 0) return stamp;
  const auto time = parse_time_of_day(row[hour]);
  const auto minutes = minute < 0 ? 0 : whole_in(row[minute]);
  if (!time || !minutes || *minutes > 59) return std::nullopt;
  stamp->minute = *time + *minutes;
  return stamp;
}

bool WeatherLayout::holds_values(int column) const {
  return !header[column].empty() &&
         std::ranges::count(std::array{date, year, month, day, day_of_year, hour, minute, station}, column) == 0;
}

std::optional<WeatherLayout> find_weather_layout(const Text& text, int from_line) {
  // Headers that name their date come first, so that a date in the preamble is not taken for data.
  for (const bool named_only : {true, false}) {
    std::optional<WeatherLayout> best;
    std::size_t longest = 0;
    for (const char delimiter : {'\t', ';', ',', '|', ' '}) {
      CsvReader reader(text, delimiter);
      reader.skip_to(from_line);
      if (const auto layout = layout_among(reader.sample(kPreambleRows), delimiter, named_only, longest)) best = layout;
    }
    if (best || from_line > 1) return best;
  }
  return std::nullopt;
}

}  // namespace gantry
