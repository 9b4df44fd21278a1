#pragma once

#include "uncertainty/record.hpp"

namespace gantry {

/// One record with the rows and variables of all, of which there must be some. Where several have a value for the same
/// time and variable, the earliest in the list holds, with a note if they differ.
WeatherRecord join_records(std::vector<WeatherRecord> records);

/// Checks the options and the rows' spacing, and adds the variables that the options define. Throws `InputError`.
void complete_record(const RecordOptions& options, WeatherRecord& record);

}  // namespace gantry
