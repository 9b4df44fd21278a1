#pragma once

#include <string>
#include <vector>

#include "gantry/result.hpp"
#include "model/project/network.hpp"

namespace gantry {

/// What holds back the activities of a plan that passes `check`.
struct Delays {
  std::vector<std::string> binding_resources;  ///< Those that activities wait for, the most awaited first.
  std::vector<bool> critical;  ///< [activity] On the chain of links and waits for resources that sets the finish.
};

Delays find_delays(const Project& project, const Plan& plan);

}  // namespace gantry
