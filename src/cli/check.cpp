#include <fmt/format.h>

#include "cli/outputs.hpp"
#include "cli/terminal.hpp"
#include "model/bounds.hpp"
#include "model/critical_path.hpp"
#include "model/feasible_modes.hpp"
#include "text/files.hpp"

namespace gantry::cli {
namespace {

constexpr std::size_t kFaultsShown = 20;

/// Adds the project's bounds to `json`, and returns why it has no plan, if that can be proved.
std::vector<std::string> examine(const Project& project, Json& json) {
  const Reduction kept = reduce(project);
  if (!kept.infeasibility.empty()) return {kept.infeasibility};
  const std::string start = own_start_date(project).empty() ? iso_date(today()) : own_start_date(project);
  const ProjectTables tables = make_tables(project, kept, Purpose::policies, start);
  if (const auto timeline = tables.timeline) {
    const auto days = [&](Minutes moment) { return json_number(std::round(timeline->days(moment) * 1e4) / 1e4); };
    json["critical_path"] = days(find_critical_path(*timeline, kept).finish);
    json["lower_bound"] = static_cast<int>(timeline->days(timed_bound(project, *timeline, kept).finish));
  } else {
    json["critical_path"] = critical_path(tables.view);
    json["lower_bound"] = makespan_bound(tables.view);
  }
  const ModeFeasibility modes = find_feasible_modes(tables.view);
  if (modes.proved_impossible) return {explain(modes, project, tables)};
  return {};
}

int run_check(const Arguments& arguments) {
  check_outputs(arguments);
  std::vector<std::string> notes;
  const Project project = project_from(arguments.paths[0], arguments.settings, notes);
  for (const std::string& note : notes) tell("note: " + note);
  if (arguments.settings.contains("output")) write_file(text_setting(arguments.settings, "output"), to_json(project));

  const ProjectData& data = project.data();
  const bool has_plan = arguments.paths.size() > 1;
  Json json{{"format", kFormat}, {"activities", data.activities.size()}, {"resources", data.resources.size()}};
  const Project planned = flag_setting(arguments.settings, "ignore-resources") ? without_resources(project) : project;
  const std::vector<std::string> faults =
      has_plan ? check(planned, read_plan(arguments.paths[1])) : examine(planned, json);
  json["valid"] = faults.empty();
  json["faults"] = faults;
  for (std::size_t index = 0; index < std::min(faults.size(), kFaultsShown); ++index) {
    tell(fmt::format("{}: {}: {}", arguments.paths.back(), has_plan ? "invalid" : "infeasible", faults[index]));
  }
  if (faults.size() > kFaultsShown)
    tell(fmt::format("and {} more; --json lists them all", faults.size() - kFaultsShown));
  if (arguments.settings.contains("json")) {
    fmt::print("{}", format_json(json));
  } else if (faults.empty() && has_plan) {
    fmt::print("The plan is valid.\n");
  } else if (faults.empty()) {
    fmt::print("The project is valid: {} activities, {} resources, critical path {}, lower bound {}.\n",
               data.activities.size(), data.resources.size(), json["critical_path"].dump(), json["lower_bound"].dump());
  }
  return faults.empty() ? kDone : kNoPlan;
}

}  // namespace

Command check_command() {
  return {"check",
          "PROJECT [PLAN]",
          1,
          2,
          "Validate a project, and a schedule or policy against it",
          {"gantry check project.json plan.json", "gantry check tasks.csv --output project.json"},
          {{"Output",
            {{"json", nullptr, "Print the findings as JSON"},
             {"output", "FILE", "Save the project, as it was understood, in Gantry's JSON format"}}},
           project_options()},
          run_check};
}

}  // namespace gantry::cli
