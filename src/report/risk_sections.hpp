#pragma once

#include "gantry/solve.hpp"
#include "report/page.hpp"

namespace gantry {

/// The odds, the recorded years and what drives the date, for a result with a risk and diagnostics.
void add_risk_sections(const Project& project, const Result& result, Page& page);

}  // namespace gantry
