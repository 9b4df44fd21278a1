#pragma once

#include "gantry/project.hpp"
#include "text/json.hpp"

namespace gantry {

DurationEstimate estimate_from_json(const JsonPlace& place);
Json duration_estimate_json(const DurationEstimate& estimate);

/// The keys "estimates", "risks" and "drivers" of a project whose activities have been read.
void read_risks(const JsonPlace& root, ProjectData& data);
void write_risks(const ProjectData& data, Json& json);

using WeatherLimits = decltype(ProjectData::weather_limits);
WeatherLimits weather_limits_from_json(const JsonPlace& classes);
Json weather_limits_json(const WeatherLimits& classes);

}  // namespace gantry
