#pragma once

#include "text/text.hpp"
#include "uncertainty/record.hpp"

namespace gantry {

/// Reads the daily or hourly observations in one file, as weather services publish them. Files that were joined end to
/// end give a record for each change of header, and rows that the options leave out give none. Throws `InputError`.
std::vector<WeatherRecord> read_weather_tables(Text text, const RecordOptions& options);

}  // namespace gantry
