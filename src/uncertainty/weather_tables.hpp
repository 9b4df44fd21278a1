#pragma once

#include "gantry/weather.hpp"
#include "kernels/common/weather_view.hpp"
#include "model/tables/tables.hpp"
#include "uncertainty/risk_tables.hpp"
#include "uncertainty/workability.hpp"

namespace gantry {

/// A project's weather and money as the kernels read them.
struct WeatherTables {
  kernels::WeatherView view;
  /// By weather class, the chance that each day of the year is workable.
  std::map<std::string, std::vector<double>> chances;
  std::vector<std::string> notes;
  kernels::Store store;
  double spread = 1;   ///< Without weather: the deviation of durations, as a share of them.
  Workability record;  ///< Empty without one.

  std::vector<kernels::Spread> spare_spreads;  ///< One for each of the `spare_ranges`.
  double most_money = 0;                       ///< No NPV is larger in size.
  int day = 1;                                 ///< In the ticks of a simulation.

  [[nodiscard]] double days(double ticks) const { return ticks / day; }
};

/// The name that stands for the one class of seasonal weather.
inline constexpr const char* kEveryClass = "every activity";

/// All that is uncertain about a project's durations, beside its own estimates and risks.
struct Uncertainty {
  kernels::DurationModel model = kernels::DurationModel::seasonal;
  const WeatherRecord* record = nullptr;         ///< For `replay` and `fitted`.
  WeatherModel sequence = WeatherModel::replay;  ///< `replay`: how scenarios are made of the record.
  RandomDurations durations = RandomDurations::none;
  bool by_hours = false;
  // To be tabulated though nothing uses them, for variants of the terms.
  std::vector<std::string> spare_classes{};
  std::vector<ThreePoint> spare_ranges{};
};

/// `durations` is as in `Options`.
Uncertainty uncertainty_of(const Weather& weather, const std::string& durations = {});

/// Whether only the general kernels, and so timed tables, can simulate this.
bool needs_timed_tables(const Project& project, const Uncertainty& uncertainty);

/// `tables` must be for policies. Throws `InputError` when the weather cannot serve the project.
WeatherTables make_weather_tables(const Project& project, const ProjectTables& tables, const Uncertainty& uncertainty);

}  // namespace gantry
