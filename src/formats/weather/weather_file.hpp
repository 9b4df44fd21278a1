#pragma once

#include "text/text.hpp"
#include "uncertainty/record.hpp"

namespace gantry {

/// Reads a table of daily or hourly observations, as weather services publish them. Throws `InputError`.
WeatherRecord parse_weather(const Text& text, const RecordOptions& options);

}  // namespace gantry
