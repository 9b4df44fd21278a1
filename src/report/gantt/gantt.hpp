#pragma once

#include <string>

#include "gantry/solve.hpp"

namespace gantry {

/// A row for each activity, by WBS and then in order of work. It is HTML and not SVG, so that it keeps its text size on
/// a phone and breaks between pages.
std::string gantt_html(const Project& project, const Result& result);

}  // namespace gantry
