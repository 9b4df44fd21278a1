#pragma once

#include "gantry/result.hpp"
#include "request/request.hpp"

namespace gantry {

/// Gives a result with a plan its health, where that means anything, and the warnings that its odds need. The project
/// is as it is planned.
void add_health_and_warnings(const Project& project, const Request& request, Result& result);

/// Empty when little of the work is unlinked, and no risk lies on it.
std::string unlinked_work_warning(const Project& project, const Health& health);

}  // namespace gantry
