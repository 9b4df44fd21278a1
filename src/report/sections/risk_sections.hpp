#pragma once

#include "gantry/project.hpp"
#include "gantry/result.hpp"
#include "report/html/page.hpp"

namespace gantry {

/// The largest causes, for the first screen; then the odds, the cost, the milestones and what drives the date. The
/// result must have a risk and diagnostics.
void add_risk_sections(const Project& project, const Result& result, Page& page);

}  // namespace gantry
