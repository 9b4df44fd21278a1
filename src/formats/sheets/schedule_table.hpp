#pragma once

#include "gantry/project.hpp"
#include "gantry/result.hpp"
#include "text/table.hpp"

namespace gantry {

/// A row for each activity, in order of work.
Table schedule_table(const Project& project, const Result& result);

/// To a hundredth.
Cell rounded_days(double days);

}  // namespace gantry
