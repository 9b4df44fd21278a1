#pragma once

#include <map>
#include <string>
#include <vector>

#include "gantry/options.hpp"
#include "gantry/project.hpp"
#include "search/search.hpp"
#include "text/settings.hpp"

namespace gantry {

/// How a result came about.
struct Diagnostics {
  Options options;  ///< With defaults filled in, and without its callbacks.
  Settings settings;
  std::string input_hash;
  std::vector<Improvement> convergence{};
};

Diagnostics describe_run(const Project& project, Options options);

}  // namespace gantry
