#pragma once

#include "gantry/errors.hpp"
#include "gantry/options.hpp"
#include "gantry/project.hpp"
#include "gantry/result.hpp"

namespace gantry {

/// Finds the best schedule, or with weather the best policy and start day. The same project, seed and schedule budget
/// give the same result on every back end and thread count.
///
/// Throws `InputError` for options that do not suit the project, and `BackendError` when the back end is absent.
Result solve(const Project& project, const Options& options = {});

/// Simulates plans on the same scenarios of `options.weather`. A plain schedule becomes a policy by its start times.
/// Throws as `solve` does, and `InputError` for a plan that does not fit the project.
Comparison evaluate(const Project& project, const std::vector<Plan>& plans, const Options& options);

/// Searches the project's responses for the front of spending against the finish at `options.confidence`, and chooses:
/// with `late_cost` the least expected total, with `spend` the earliest finish, with a deadline the cheapest set that
/// meets it, and with none of them the knee of the front. Throws as `solve` does.
Decision decide(const Project& project, const Options& options = {});

/// What is wrong with a schedule or policy; empty when it is valid.
std::vector<std::string> check(const Project& project, const Plan& plan);

/// The options as the program completes them: where a plan needs a date and has none, it counts from today.
Options dated_from_today(const Project& project, Options options);

/// The reverse of `to_json`. With the project and options that the result came from, it can be saved in every form
/// again. Throws `InputError`.
Result result_from_json(const std::string& json, const Project& project, const Options& options = {});

/// The result as one self-contained web page.
std::string to_html(const Project& project, const Result& result);
std::string to_html(const Project& project, const Decision& decision);

/// The result's schedule as a spreadsheet, in order of work.
std::string to_csv(const Project& project, const Result& result);

/// The same as the bytes of an .xlsx workbook.
std::string to_xlsx(const Project& project, const Result& result);

/// The project with the result's dates as MS Project XML, which Primavera P6 imports too.
std::string to_msproject_xml(const Project& project, const Result& result);

/// The bytes of the Primavera file that the project was read from, with the plan's resource links added and every other
/// row unchanged. `encoding` is as it was for reading. Throws `InputError`.
std::string to_xer(const Project& project, const Result& result, const std::string& encoding = {});

const char* version();

}  // namespace gantry
