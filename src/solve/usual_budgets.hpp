#pragma once

#include <cstdint>

#include "gantry/project.hpp"
#include "request/request.hpp"

namespace gantry {

// The schedules that a search gets when the options name no budget: a second or so for a plain project, a few for any
// other, and the papers' own budgets for their algorithms. The project is as it is planned.

std::int64_t usual_schedule_budget(const Project& project, const Request& request);
std::int64_t usual_policy_budget(const Project& project, const Request& request);

}  // namespace gantry
