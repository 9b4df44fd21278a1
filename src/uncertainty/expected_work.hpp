#pragma once

#include "uncertainty/weather_tables.hpp"

namespace gantry {

/// Makes timed tables level each activity on the working time that it is expected to take, with its estimate, its risks
/// and its weather, where that is more than was planned. Simulations read the terms, and so do not change.
void level_on_expected_work(const WeatherTables& weather, ProjectTables& tables);

}  // namespace gantry
