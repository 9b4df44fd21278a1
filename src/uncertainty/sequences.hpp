#pragma once

#include "uncertainty/history.hpp"
#include "uncertainty/weather_tables.hpp"

namespace gantry {

/// Adds the tables by which the kernels replay sequences of days, for any model but `fitted`. Only timed tables get the
/// hours of an hourly record.
void add_sequences(const Workability& record, const History& history, WeatherModel model, bool timed,
                   WeatherTables& tables);

}  // namespace gantry
