#include "formats/weather/weather_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "formats/weather/coded_layouts.hpp"
#include "formats/weather/standard_variables.hpp"
#include "formats/weather/weather_cells.hpp"

namespace gantry {
namespace {

constexpr std::size_t kMostValues = 100'000'000;
constexpr std::size_t kMostTables = 500;

class WeatherReader {
 public:
  WeatherReader(const Text& text, const RecordOptions& options, WeatherLayout layout)
      : text_(text), options_(options), layout_(std::move(layout)) {
    for (int column = 0; column < std::ssize(layout_.header.cells); ++column) {
      if (!layout_.holds_values(column)) continue;
      columns_.emplace_back(layout_.header, column, options.missing_codes);
      // A buoy's file may gain the column TIDE halfway down.
      if (layout_.header[column] != "TIDE") last_needed_ = column;
    }
  }

  /// Returns the layout of a table that follows this one, if any does.
  std::optional<WeatherLayout> read_rows() {
    CsvReader reader(text_, layout_.delimiter);
    reader.skip_to(layout_.first_line);
    int undated_line = 0;
    for (Row row; reader.next(row);) {
      const auto stamp = row[0].starts_with('#') ? std::nullopt : layout_.timestamp(row);
      if (!stamp && undated_line == 0) undated_line = row.line;
      if (!stamp) {
        has_stray_text_ = has_stray_text_ || !row[0].starts_with('#');
        continue;
      }
      if (undated_line != 0) {
        auto next = find_weather_layout(text_, undated_line);
        if (next && next->header.line < row.line + kLongestPreambleTable) return next;
        if (has_stray_text_) text_.fail(undated_line, "the row has no date that can be read");
      }
      undated_line = 0;
      read_row(row, *stamp);
    }
    // Text after the last row is a footer, unless it is a table in another layout.
    return undated_line == 0 ? std::nullopt : find_weather_layout(text_, undated_line);
  }

  /// Nothing when the options leave no rows.
  std::optional<WeatherRecord> finish() {
    if (observations_.empty() && !options_.station.empty() &&
        std::ranges::count(stations_, lower(options_.station), lower) == 0) {
      text_.fail(layout_.first_line, fmt::format("--station leaves no rows; the stations are: {}",
                                                 quote_some({stations_.begin(), stations_.end()})));
    }
    if (stations_.size() > 1 && options_.station.empty()) {
      text_.fail(second_station_line_, fmt::format("the file holds several stations ({}); choose one with --station",
                                                   quote_some({stations_.begin(), stations_.end()})));
    }
    if (observations_.empty()) return std::nullopt;
    std::vector<WeatherVariable> variables;
    for (ColumnReader& column : columns_) variables.push_back(column.finish());
    resolve_times(variables);
    std::erase_if(observations_, [&](const Observation& seen) {
      return seen.stamp.year < options_.first_year || seen.stamp.year > options_.last_year;
    });
    if (observations_.empty()) return std::nullopt;
    WeatherRecord record{.origin = text_.origin,
                         .station = options_.station.empty() ? *stations_.begin() : options_.station};
    record.variables = std::move(variables);
    record.has_packed_cells = has_packed_cells_;
    sort_rows(record);
    add_standard_variables(text_, layout_.header, record);
    return record;
  }

 private:
  static constexpr int kLongestPreambleTable = 50;

  struct Observation {
    Timestamp stamp;
    int line;
    int row;
    std::int64_t minutes = 0;
  };

  void read_row(const Row& row, const Timestamp& stamp) {
    const std::string& station = row[layout_.station];
    if (stations_.insert(station).second && stations_.size() == 2) second_station_line_ = row.line;
    if (options_.station.empty() ? stations_.size() > 1 : lower(station) != lower(options_.station)) return;
    const auto beyond = row.cells.begin() + std::min(std::ssize(row.cells), std::ssize(layout_.header.cells));
    if (!has_legend_ && std::any_of(beyond, row.cells.end(), [](const std::string& cell) { return !cell.empty(); })) {
      text_.fail(row.line, "the row has more cells than the header");
    }
    if (layout_.delimiter == ' ' && std::ssize(row.cells) <= last_needed_) {
      text_.fail(row.line, "the row has fewer cells than the header, and blanks do not show which are missing");
    }
    if (observations_.size() * columns_.size() > kMostValues) text_.fail(row.line, "more than 100 million values");
    for (ColumnReader& column : columns_) {
      column.read(row);
      has_packed_cells_ = has_packed_cells_ || column.is_packed(row);
    }
    observations_.push_back({stamp, row.line, static_cast<int>(observations_.size())});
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

  void resolve_times(const std::vector<WeatherVariable>& variables) {
    const bool day_first = day_comes_first();
    const int this_year = year_of(today());
    // Hours numbered 1 to 24 name the hour that has just ended.
    const auto [earliest, latest] =
        std::ranges::minmax(observations_, {}, [](const Observation& seen) { return seen.stamp.minute; });
    const int shift = latest.stamp.minute == kMinutesPerDay ? earliest.stamp.minute : 0;
    for (Observation& seen : observations_) {
      Timestamp& stamp = seen.stamp;
      if (stamp.ambiguous && day_first) std::swap(stamp.month, stamp.day);
      // A record has no future dates.
      if (stamp.short_year && stamp.year > this_year) stamp.year -= 100;
      const auto date = make_date(stamp.year, stamp.month, stamp.day);
      // Some archives give every month 31 days, or every year a leap day, and mark those as missing.
      const auto lacks = [&](const WeatherVariable& variable) {
        return !variable.fault.empty() || std::isnan(variable.values[seen.row]);
      };
      const bool is_filler =
          !date && make_date(stamp.year, stamp.month, 1) && stamp.day <= 31 &&
          (std::ranges::all_of(variables, lacks) || (stamp.month == 2 && stamp.day == 29 && stamp.year % 100 == 0));
      if (is_filler) {
        seen.row = -1;
        continue;
      }
      if (!date) {
        text_.fail(seen.line, fmt::format("there is no day {} in month {} of {}; see --date-order", stamp.day,
                                          stamp.month, stamp.year));
      }
      seen.minutes = std::int64_t{*date - kFirstDate} * kMinutesPerDay + stamp.minute - shift;
    }
    std::erase_if(observations_, [](const Observation& seen) { return seen.row < 0; });
  }

  static bool disagree(const WeatherRecord& record, const Observation& one, const Observation& other) {
    return std::ranges::any_of(record.variables, [&](const WeatherVariable& variable) {
      return variable.fault.empty() && std::islessgreater(variable.values[one.row], variable.values[other.row]);
    });
  }

  /// Within a day a few times come twice, when clocks go back or a report is corrected, and then both rows count.
  void refuse_repeats(const WeatherRecord& record) const {
    constexpr std::size_t kRowsToARepeat = 10;
    const Observation* first = nullptr;
    std::size_t repeats = 0;
    std::size_t within_days = 0;
    for (std::size_t index = 1; index < observations_.size(); ++index) {
      const Observation& seen = observations_[index];
      const std::int64_t gap = seen.minutes - observations_[index - 1].minutes;
      within_days += gap > 0 && gap < kMinutesPerDay / 2 ? 1 : 0;
      if (gap == 0 && disagree(record, seen, observations_[index - 1]) && repeats++ == 0) first = &seen;
    }
    if (repeats * kRowsToARepeat <= within_days) return;
    // Keeping one row of each date would then throw most of the record away.
    constexpr std::size_t kOneInMany = 3;
    const auto same_time = std::ranges::count_if(observations_, [&](const Observation& seen) {
      return &seen != observations_.data() && seen.minutes == (&seen - 1)->minutes;
    });
    if (same_time > std::ssize(observations_) / static_cast<std::ptrdiff_t>(kOneInMany) && repeats > kOneInMany)
      text_.fail(first->line,
                 "most dates have several rows, and no column was found that tells them apart; head a column of times "
                 "'hour', or one of stations 'station'");
    text_.fail(first->line,
               fmt::format("the date {} is repeated from line {}; pass --repeated-dates first or last to keep one",
                           iso_date(kFirstDate + static_cast<Date>(first->minutes / kMinutesPerDay)), first[-1].line));
  }

  void sort_rows(WeatherRecord& record) {
    if (!std::ranges::is_sorted(observations_, {}, &Observation::minutes))
      std::ranges::stable_sort(observations_, {}, &Observation::minutes);
    if (options_.repeated_dates == RepeatedDates::refuse) refuse_repeats(record);
    std::vector<int> rows;
    for (const Observation& seen : observations_) {
      if (rows.empty() || record.minutes.back() != seen.minutes || options_.repeated_dates == RepeatedDates::refuse) {
        record.minutes.push_back(seen.minutes);
        rows.push_back(seen.row);
      } else if (options_.repeated_dates == RepeatedDates::last) {
        rows.back() = seen.row;
      }
    }
    for (WeatherVariable& variable : record.variables) {
      std::vector<double> sorted(variable.fault.empty() ? rows.size() : 0);
      for (std::size_t index = 0; index < sorted.size(); ++index) sorted[index] = variable.values[rows[index]];
      variable.values = std::move(sorted);
    }
  }

  const Text& text_;
  const RecordOptions& options_;
  WeatherLayout layout_;
  /// SMHI sets its legend beside its first rows, past columns without a heading.
  bool has_legend_ = std::ranges::count(layout_.header.cells, "Kvalitet") > 0;
  std::vector<ColumnReader> columns_;
  int last_needed_ = 0;
  bool has_stray_text_ = false, has_packed_cells_ = false;
  std::set<std::string> stations_;
  int second_station_line_ = 0;
  std::vector<Observation> observations_;
};

bool has_months_alone(const Text& text) {
  return std::ranges::any_of(CsvReader(text, ',').sample(20), [](const Row& row) {
    return std::ranges::any_of(row.cells,
                               [](const std::string& cell) { return parse_iso_date(cell + "-01").has_value(); });
  });
}

}  // namespace

std::vector<WeatherRecord> read_weather_tables(Text text, const RecordOptions& options) {
  text = as_plain_table(std::move(text));
  std::optional<WeatherLayout> layout = find_weather_layout(text);
  if (!layout) {
    text.fail(
        1, has_months_alone(text)
               ? "the rows are monthly; daily or hourly rows are needed"
               : "no header with dated rows under it was found; the file needs a date column, or year, month and day");
  }
  std::vector<WeatherRecord> records;
  for (std::size_t tables = 0; layout; ++tables) {
    if (tables == kMostTables)
      text.fail(layout->first_line, fmt::format("the file joins more than {} tables", kMostTables));
    WeatherReader reader(text, options, *layout);
    layout = reader.read_rows();
    if (auto record = reader.finish()) records.push_back(std::move(*record));
  }
  return records;
}

}  // namespace gantry
