#pragma once

#include "gantry/project.hpp"

namespace gantry {

/// Planning tools do not hold work to its limits, so many files leave them at a default. This takes the limit off each
/// resource that looks unset, and says so, unless the user has given one. Under `all_limits` it only raises a limit to
/// the need of a single activity, so that there is a plan.
void review_limits(const ProjectOverrides& overrides, ProjectData& data, std::vector<std::string>& notes);

}  // namespace gantry
