#pragma once

#include <string>

#include "gantry/project.hpp"
#include "gantry/result.hpp"
#include "report/html/page.hpp"

namespace gantry {

/// What the study rests on: the files by their names, the estimates, the weather limits and the risks.
std::string inputs_html(const Project& project, const Result& result);

/// Why the odds are less safe than they look. They name no option of the command line.
std::string warnings_html(const Result& result);

/// How the files were read, and what was left out.
std::string notes_html(const Project& project, const Result& result, const std::vector<std::string>& notes);

}  // namespace gantry
