#pragma once

#include "search/search.hpp"
#include "text/dates.hpp"

namespace gantry {

/// The options with a project's own start filled in. A project that says when it starts does so then, unless the
/// options give it a window. Throws `InputError` when one that depends on dates has none, or cannot be moved.
Options with_project_start(const Project& project, Options options);

/// The options about days and dates, understood.
class Timeframe {
 public:
  /// Throws `InputError`.
  explicit Timeframe(const Options& options);

  [[nodiscard]] const StartWindow& window() const { return window_; }

  /// The date on which a plan that starts on this day of the year, from 0, starts; empty without a calendar.
  [[nodiscard]] std::string start_date(int day) const;

  /// The days from the start that the deadline allows, if there is one.
  [[nodiscard]] std::optional<double> days_allowed(const std::string& start_date) const;

 private:
  StartWindow window_;
  std::optional<Date> calendar_from_, deadline_date_;
  std::optional<double> deadline_days_;
};

}  // namespace gantry
