#pragma once

#include "formats/sheets/sheet_grid.hpp"

namespace gantry {

/// Reads a sheet's durations, lags, dates, constraints and progress. Everything throws `InputError`.
class SheetTimes {
 public:
  explicit SheetTimes(const SheetGrid& grid);

  /// The unit that a column's heading, or the row of units, gives its bare numbers.
  [[nodiscard]] Duration unit_of(int column) const;
  /// Hours and weeks are turned into days. Nothing for text that is no length of time.
  [[nodiscard]] std::optional<Duration> parse_length(std::string_view text, const Duration& unit) const;
  [[nodiscard]] Duration length(const Row& row, int column) const;

  /// Needs the activity's first mode.
  void read_dates(const Row& row, Activity& activity) const;
  void read_estimate(const Row& row, Activity& activity) const;
  /// Gives a project with dates its start and its data date.
  void anchor(ProjectData& data) const;

 private:
  [[nodiscard]] std::optional<std::string> parse_date(std::string_view text) const;
  [[nodiscard]] std::string date(const Row& row, ColumnRole role) const;
  void read_constraint(const Row& row, ColumnRole type, ColumnRole day, Constraints& constraints) const;
  void read_progress(const Row& row, Activity& activity) const;

  const SheetGrid& grid_;
  DateOrder order_;
  double hours_per_day_, days_per_week_;
  bool counts_to_100_ = false;  ///< Whether progress is in percent, or else a share.
};

/// Whether a cell says that there is nothing to say, as "-" and "NA" do.
bool is_blank_cell(std::string_view cell);

}  // namespace gantry
