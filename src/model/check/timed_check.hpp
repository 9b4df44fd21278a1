#pragma once

#include "gantry/result.hpp"
#include "model/time/timeline.hpp"

namespace gantry {

/// What is wrong with the times and the renewable resources of a timed project's schedule. `rows` are in the input's
/// order.
std::vector<std::string> check_timed_schedule(const Project& project, const Timeline& timeline,
                                              const std::vector<const PlannedActivity*>& rows);

}  // namespace gantry
