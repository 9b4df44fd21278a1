#pragma once

#include <span>

#include "options/catalogue.hpp"
#include "text/settings.hpp"

namespace gantry::cli {

enum ExitStatus : int { kDone = 0, kNoPlan = 1, kBadInput = 2, kNoBackend = 3, kInterrupted = 130 };

struct Arguments {
  std::vector<std::string> paths;
  Settings settings;  ///< A flag that is set has the value "true".
};

struct Command {
  const char* name;
  const char* operands;
  std::size_t fewest_paths, most_paths;
  const char* summary;
  std::vector<const char*> examples;
  std::vector<OptionGroup> groups;
  int (*run)(const Arguments&);
};

std::span<const Command> commands();

/// Parses the words after the command's name, and runs it or prints its help.
int run_command(const Command& command, int count, const char* const* words);

/// The groups of `solve`, and one more before them.
std::vector<OptionGroup> with_job_options(OptionGroup own);

inline constexpr std::size_t kAnyNumber = SIZE_MAX;

// Each is defined in the file of its name.
Command solve_command();
Command evaluate_command();
Command decide_command();
Command check_command();
Command weather_command();
Command batch_command();
Command merge_command();
Command tune_command();
Command bench_command();
Command devices_command();
Command generate_command();
Command algorithms_command();
Command manual_command();

}  // namespace gantry::cli
