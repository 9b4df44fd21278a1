#pragma once

#include <vector>

namespace gantry {

struct OptionSpec {
  const char* name;
  const char* value;  ///< Its placeholder in the help; null for a flag.
  const char* help;
};

struct OptionGroup {
  const char* title;
  std::vector<OptionSpec> options;
};

// The options that several commands, and a manifest's jobs, share.
const OptionGroup& search_options();
const OptionGroup& hardware_options();
const OptionGroup& weather_options();
const OptionGroup& record_options();
const OptionGroup& project_options();

/// All five.
std::vector<OptionGroup> job_options();

}  // namespace gantry
