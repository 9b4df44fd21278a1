#pragma once

#include <string>

#include "gantry/solve.hpp"

namespace gantry {

/// A row for each activity, by WBS and then in order of work. It is HTML and not SVG, so that it keeps its text size on
/// a phone and breaks between pages.
std::string gantt_html(const Project& project, const Result& result);

/// A time from the start, for an axis: a short date when the plan has a calendar.
std::string moment_label(const Plan& plan, double time);

}  // namespace gantry
