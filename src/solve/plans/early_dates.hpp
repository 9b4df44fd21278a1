#pragma once

#include "gantry/options.hpp"
#include "gantry/project.hpp"
#include "gantry/result.hpp"

namespace gantry {

/// Fills a result with the critical-path dates of a project that has no resources. The date is as for `make_timeline`.
void plan_early_dates(const Project& project, const std::string& start_date, Result& result);

}  // namespace gantry
