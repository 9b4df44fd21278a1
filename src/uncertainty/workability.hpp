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
  std::vector<std::vector<std::uint32_t>> stopped_hours{};  ///< [class][day] A bit for each; empty for a daily record.
  std::uint32_t counted_hours = 0;
  double workable_share = 1;

  /// The most days in a row that each have some workable time.
  [[nodiscard]] int longest_window(std::size_t weather_class) const;

  [[nodiscard]] int days() const { return static_cast<int>(known.size()); }

  /// [day of the year] The share of known days that were workable: Zhou et al., Eq. 2.
  [[nodiscard]] std::vector<double> chances(std::size_t weather_class) const;
};

/// The record as it was read, for these classes of the project. With none, a day is known if it has any value. Throws
/// `InputError` when a limit names no variable.
Workability judge_days(const WeatherRecord& record, const ProjectData& project, std::vector<std::string> classes);

/// For the classes that activities use, with short gaps bridged. Throws `InputError` also when a class can never work.
Workability find_workable_days(const WeatherRecord& record, const ProjectData& project,
                               const std::vector<std::string>& spare_classes = {});

}  // namespace gantry
