#pragma once

#include "cli/command.hpp"
#include "cli/terminal.hpp"
#include "options/arguments.hpp"
#include "text/json.hpp"

// What `solve`, `evaluate` and `decide` share.

namespace gantry::cli {

const OptionGroup& output_options();

/// Throws now if a file that the options name cannot be written, or is one of the inputs.
void check_outputs(const Arguments& arguments);

/// The options for a person's own run: interruptible, and dated from today when records or calendars come without a
/// start.
Options interactive_options(const Settings& settings, const Project& project);

/// What a command gives in place of a result's own page and summary.
struct OwnForms {
  std::function<std::string()> page;
  std::function<void()> print;
};

/// Writes the files that the options name, and the JSON or a summary to standard output. Returns the exit status.
int deliver(const Settings& settings, const Project& project, const Result& result, const Json& json,
            const OwnForms& own = {});

/// Has the options report their progress on the line.
void show_progress(ProgressLine& line, Options& options);

}  // namespace gantry::cli
