#pragma once

#include "gantry/project.hpp"
#include "text/json.hpp"

// The parts of a JSON project that concern time: durations, links, calendars, dates and progress.
namespace gantry {

/// A number of days, or text such as "4h".
Duration duration_from_json(const JsonPlace& place);
Json duration_json(const Duration& duration);

Calendar calendar_from_json(const JsonPlace& place);
Json calendar_json(const Calendar& calendar);

/// An activity's links, calendar, kind, constraints and progress.
void read_timing(const JsonPlace& place, Activity& activity);
void write_timing(const Activity& activity, Json& json);

}  // namespace gantry
