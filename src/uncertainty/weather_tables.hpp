#pragma once

#include "gantry/weather.hpp"
#include "kernels/common/weather_view.hpp"
#include "model/tables.hpp"

namespace gantry {

/// A project's weather and money as the kernels read them.
struct WeatherTables {
  kernels::WeatherView view;
  /// By weather class, the chance that each day of the year is workable.
  std::map<std::string, std::vector<double>> chances;
  std::vector<std::string> notes;
  kernels::Store store;

  int day = 1;  ///< In the ticks of a simulation.

  [[nodiscard]] double days(double ticks) const { return ticks / day; }
};

/// `tables` must be for policies. Throws `InputError` when the weather cannot serve the project.
WeatherTables make_weather_tables(const Project& project, const ProjectTables& tables, const Weather& weather);

/// The same from a record in memory, which is null for the seasonal model.
WeatherTables make_weather_tables(const Project& project, const ProjectTables& tables, kernels::DurationModel model,
                                  const WeatherRecord* record);

}  // namespace gantry
