#pragma once

#include "gantry/project.hpp"
#include "text/json.hpp"

namespace gantry {

DurationEstimate estimate_from_json(const JsonPlace& place);
Json duration_estimate_json(const DurationEstimate& estimate);

/// The keys "estimates", "risks" and "drivers" of a project whose activities have been read.
void read_risks(const JsonPlace& root, ProjectData& data);
void write_risks(const ProjectData& data, Json& json);

}  // namespace gantry
