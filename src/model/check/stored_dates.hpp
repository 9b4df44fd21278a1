#pragma once

#include "gantry/project.hpp"
#include "gantry/result.hpp"

namespace gantry {

/// How many of the finishes that a file stores come out the same when resources are ignored.
struct Agreement {
  int stored = 0, reproduced = 0;
  std::vector<std::string> differences{};
};

Agreement compare_stored_dates(const Project& project, const Plan& early_dates);

/// The project with each activity held back by the levelling delay that its file stores, as its dates were.
Project with_levelling_delays(const Project& project);

}  // namespace gantry
