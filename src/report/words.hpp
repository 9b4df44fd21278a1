#pragma once

#include <string>
#include <vector>

#include "gantry/project.hpp"
#include "gantry/result.hpp"
#include "text/table.hpp"

namespace gantry {

// How the terminal, the page and the workbook name things.

/// The plan's start as a date, or else as a day of any year.
std::string start_in_words(const Plan& plan);
/// The last day of work, as a date or else as a day of the project.
std::string finish_in_words(const Plan& plan, double days);
/// A time from the start, for an axis: a short date with its year when the plan has a calendar.
std::string moment_label(const Plan& plan, double time);
/// How to follow the plan on site.
std::string rule_in_words(const Plan& plan);
/// Never 0% or 100%, since no sample shows that much.
std::string chance_in_words(double chance);
/// Such as "P80".
std::string percentile_name(double percent);

/// The id and the name.
std::string activity_label(const Project& project, const std::string& id);
std::string branch_label(const Project& project, const std::string& id);
std::string cause_label(const Effect& effect);
/// The project's name, or else its file's.
std::string title_of(const Project& project);

/// A note for a reader on another machine: files go by their names, without their folders.
std::string without_folders(std::string note, const Project& project, const Result& result);

}  // namespace gantry
