#pragma once

#include "text/csv.hpp"
#include "uncertainty/record.hpp"

namespace gantry {

/// Names the record's layout if its header is a known publisher's, gives columns their units, and adds whichever it can
/// of "wind (m/s)", "gust (m/s)", "wave (m)", "precipitation (mm)" and "temperature (°C)".
void add_standard_variables(const Text& text, const Row& header, WeatherRecord& record);

}  // namespace gantry
