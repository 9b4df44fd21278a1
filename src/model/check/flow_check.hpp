#pragma once

#include "gantry/result.hpp"
#include "model/project/network.hpp"

namespace gantry {

/// What is wrong with the resource links of a `flow` policy whose rows and order are sound. With no fault, it is proved
/// that no durations can overdraw a capacity, beyond what the work under way does by itself.
std::vector<std::string> check_resource_links(const Project& project, const Plan& plan);

}  // namespace gantry
