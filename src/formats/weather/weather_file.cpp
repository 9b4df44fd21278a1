#include "formats/weather/weather_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "formats/weather/weather_layout.hpp"
#include "gantry/errors.hpp"
#include "text/dates.hpp"
#include "text/files.hpp"

namespace gantry {
namespace {

constexpr std::size_t kMostValues = 100'000'000;
constexpr std::int64_t kMostDays = 200'000;

class WeatherReader {
 public:
  WeatherReader(const Text& text, const RecordOptions& options)
      : text_(text), options_(options), layout_(find_weather_layout(text)) {
    for (int column = 0; column < std::ssize(layout_.header.cells); ++column) {
      if (layout_.holds_values(column))
        columns_.push_back(column), record_.variables.push_back({layout_.header[column]});
    }
    for (const std::string& code : options.missing_codes) {
      missing_words_.insert(lower(trim(code)));
      if (const auto number = parse_number(trim(code))) missing_numbers_.insert(*number);
    }
  }

  WeatherRecord read() {
    read_rows();
    resolve_times();
    sort_rows();
    find_step();
    record_.origin = text_.origin;
    record_.options = options_;
    record_.fingerprint = fingerprint(text_.content);
    for (const std::string& definition : options_.columns) record_.define(definition);
    return std::move(record_);
  }

 private:
  struct Observation {
    Timestamp stamp;
    int line;
    std::size_t row;
    std::int64_t minutes = 0;
  };

  void read_rows() {
    std::set<std::string> stations;
    CsvReader reader(text_, layout_.delimiter);
    int undated_line = 0;
    for (Row row; reader.next(row);) {
      if (row.line < layout_.first_line || row[0].starts_with('#') || row.cells == layout_.header.cells) continue;
      const auto stamp = layout_.timestamp(row);
      // Text after the last row is a footer; between rows, it is a fault.
      if (!stamp && undated_line == 0) undated_line = row.line;
      if (!stamp) continue;
      if (undated_line != 0) text_.fail(undated_line, "the row has no date that can be read");
      if (stations.insert(row[layout_.station]).second && stations.size() == 2 && options_.station.empty()) {
        text_.fail(row.line, fmt::format("the file holds several stations ({}); choose one with --station",
                                         fmt::join(stations, ", ")));
      }
      if (!options_.station.empty() && lower(row[layout_.station]) != lower(options_.station)) continue;
      if (stamp->year < options_.first_year || stamp->year > options_.last_year) continue;
      read_values(row);
      observations_.push_back({*stamp, row.line, observations_.size()});
    }
    if (observations_.empty()) {
      text_.fail(layout_.first_line,
                 fmt::format("--station and --years leave no rows; the stations are: {}", fmt::join(stations, ", ")));
    }
  }

  void read_values(const Row& row) {
    const auto beyond = row.cells.begin() + std::min(std::ssize(row.cells), std::ssize(layout_.header.cells));
    if (std::any_of(beyond, row.cells.end(), [](const std::string& cell) { return !cell.empty(); })) {
      text_.fail(row.line, "the row has more cells than the header");
    }
    if (layout_.delimiter == ' ' && std::ssize(row.cells) <= (columns_.empty() ? 0 : columns_.back())) {
      text_.fail(row.line, "the row has fewer cells than the header, and blanks do not show which are missing");
    }
    if (observations_.size() * columns_.size() > kMostValues) text_.fail(row.line, "more than 100 million values");
    for (std::size_t index = 0; index < columns_.size(); ++index) {
      WeatherVariable& variable = record_.variables[index];
      std::string cell = lower(row[columns_[index]]);
      const bool missing = missing_words_.contains(cell);
      std::ranges::replace(cell, ',', '.');
      // "T" is the usual mark for a trace of precipitation.
      const auto value = cell == "t" ? 0.0 : parse_number(cell);
      variable.values.push_back(missing || !value || missing_numbers_.contains(*value) ? NAN : *value);
      if (missing || value || !variable.fault.empty()) continue;
      variable.fault = fmt::format("line {}: column {}: {} is not a number; if it means missing, pass it to --missing",
                                   row.line, quote(variable.name), quote(row[columns_[index]]));
    }
  }

  [[nodiscard]] bool day_comes_first() const {
    if (options_.date_order != DateOrder::detect) return options_.date_order == DateOrder::day_first;
    const Observation* unsettled = nullptr;
    for (const Observation& seen : observations_) {
      if (!seen.stamp.ambiguous) continue;
      if (seen.stamp.month > 12 || seen.stamp.day > 12) return seen.stamp.month > 12;
      if (unsettled == nullptr) unsettled = &seen;
    }
    if (unsettled != nullptr) {
      text_.fail(unsettled->line,
                 "the dates could be day-first or month-first; pass --date-order day-first or month-first");
    }
    return false;
  }

  void resolve_times() {
    const bool day_first = day_comes_first();
    // Hours numbered 1 to 24 name the hour that has just ended.
    const auto [earliest, latest] =
        std::ranges::minmax(observations_, {}, [](const Observation& seen) { return seen.stamp.minute; });
    const int shift = latest.stamp.minute == kMinutesPerDay ? earliest.stamp.minute : 0;
    for (Observation& seen : observations_) {
      Timestamp& stamp = seen.stamp;
      if (stamp.ambiguous && day_first) std::swap(stamp.month, stamp.day);
      const auto date = make_date(stamp.year, stamp.month, stamp.day);
      if (!date) {
        text_.fail(seen.line, fmt::format("there is no day {} in month {} of {}; see --date-order", stamp.day,
                                          stamp.month, stamp.year));
      }
      seen.minutes = std::int64_t{*date - kFirstDate} * kMinutesPerDay + stamp.minute - shift;
    }
  }

  void sort_rows() {
    std::ranges::stable_sort(observations_, {}, &Observation::minutes);
    std::vector<Observation> kept;
    for (const Observation& seen : observations_) {
      if (kept.empty() || kept.back().minutes != seen.minutes) {
        kept.push_back(seen);
      } else if (options_.repeated_dates == RepeatedDates::refuse) {
        text_.fail(
            seen.line,
            fmt::format("the date {} is repeated from line {}; pass --repeated-dates first or last to keep one",
                        iso_date(kFirstDate + static_cast<Date>(seen.minutes / kMinutesPerDay)), kept.back().line));
      } else if (options_.repeated_dates == RepeatedDates::last) {
        kept.back() = seen;
      }
    }
    if (kept.back().minutes - kept.front().minutes > kMostDays * kMinutesPerDay) {
      text_.fail(kept.front().line,
                 fmt::format("this date lies over 500 years before that of line {}", kept.back().line));
    }
    for (const Observation& seen : kept) record_.minutes.push_back(seen.minutes);
    for (WeatherVariable& variable : record_.variables) {
      std::vector<double> sorted;
      sorted.reserve(kept.size());
      for (const Observation& seen : kept) sorted.push_back(variable.values[seen.row]);
      variable.values = std::move(sorted);
    }
  }

  void find_step() {
    std::map<std::int64_t, int> gaps{{kMinutesPerDay, 0}};
    for (std::size_t row = 1; row < record_.minutes.size(); ++row)
      ++gaps[record_.minutes[row] - record_.minutes[row - 1]];
    const std::int64_t usual = std::ranges::max_element(gaps, {}, [](const auto& gap) { return gap.second; })->first;
    // A daily record may have many gaps; a weekly or monthly one has no two days in a row.
    if (usual > kMinutesPerDay && gaps[kMinutesPerDay] == 0)
      text_.fail(layout_.first_line, "the rows are more than a day apart; daily or hourly rows are needed");
    record_.step = static_cast<int>(std::clamp<std::int64_t>(usual, 60, kMinutesPerDay));
    if (record_.step == kMinutesPerDay && (options_.first_hour != 0 || options_.end_hour != 24)) {
      text_.fail(layout_.first_line, "--working-hours needs hourly rows, and these are daily");
    }
  }

  const Text& text_;
  const RecordOptions& options_;
  WeatherLayout layout_;
  std::vector<int> columns_;
  std::set<std::string> missing_words_{"",  "na", "n/a", "#n/a", "nan", "null", "none", "missing",
                                       "m", "mm", "-",   "--",   "---", "?",    "*"};
  std::set<double> missing_numbers_{-99,    -99.9, -99.99, -999, -999.9, -9999, -9999.9,
                                    -99999, 99.99, 999.9,  9999, 9999.9, 99999};
  std::vector<Observation> observations_;
  WeatherRecord record_;
};

}  // namespace

WeatherRecord parse_weather(const Text& text, const RecordOptions& options) {
  if (options.first_hour < 0 || options.first_hour >= options.end_hour || options.end_hour > 24) {
    throw InputError("--working-hours must run forward within 0-24");
  }
  if (!(options.workable_share > 0 && options.workable_share <= 1))
    throw InputError("--workable-share must be above 0 and at most 1");
  return WeatherReader(text, options).read();
}

Weather Weather::from_file(const std::filesystem::path& path, const RecordOptions& options, WeatherModel model) {
  Weather weather;
  weather.kind_ = model == WeatherModel::replay ? "replay" : "fitted";
  weather.record_ = std::make_shared<const WeatherRecord>(parse_weather(read_text(path), options));
  return weather;
}

}  // namespace gantry
