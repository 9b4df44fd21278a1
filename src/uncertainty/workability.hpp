#pragma once

#include "gantry/project.hpp"
#include "text/dates.hpp"
#include "uncertainty/record.hpp"

namespace gantry {

/// On which days of a record each of a project's weather classes could work.
struct Workability {
  std::string origin;
  Date first_date = 0;
  std::vector<bool> known;                  ///< [day] Days that are not are left out of every model.
  std::vector<std::string> classes;         ///< Those that activities use.
  std::vector<std::vector<bool>> workable;  ///< [class][day]
  std::vector<std::string> notes;

  [[nodiscard]] int days() const { return static_cast<int>(known.size()); }

  /// [day of the year] The share of known days that were workable: Zhou et al., Eq. 2.
  [[nodiscard]] std::vector<double> chances(std::size_t weather_class) const;
};

/// Throws `InputError` when a limit names no variable, or leaves no workable day.
Workability find_workable_days(const WeatherRecord& record, const ProjectData& project);

}  // namespace gantry
