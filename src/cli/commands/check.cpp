#include <fmt/format.h>
#include <algorithm>

#include "analysis/warnings.hpp"
#include "cli/outputs.hpp"
#include "cli/terminal.hpp"
#include "formats/json/result_json.hpp"
#include "formats/side_sheet/side_sheet.hpp"
#include "model/bounds/bounds.hpp"
#include "model/bounds/feasible_modes.hpp"
#include "model/check/health.hpp"
#include "model/check/stored_dates.hpp"
#include "model/project/risks.hpp"
#include "model/time/critical_path.hpp"
#include "report/answer.hpp"
#include "solve/plans/early_dates.hpp"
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

/// Adds to `json` how many of the file's own dates come out the same, and returns that in words.
std::string report_stored_dates(const Project& project, Json& json) {
  constexpr std::size_t kDifferencesShown = 5;
  const auto is_stored = [](const Activity& activity) { return !activity.stored.finish.empty(); };
  if (own_start_date(project).empty() || std::ranges::none_of(project.data().activities, is_stored)) return {};
  Result early;
  plan_early_dates(with_levelling_delays(without_resources(project)), own_start_date(project), early);
  const Agreement agreement = compare_stored_dates(project, early.plan);
  json["stored_dates"] = {
      {"stored", agreement.stored}, {"reproduced", agreement.reproduced}, {"differences", agreement.differences}};
  std::string words = fmt::format("Without resources, Gantry reproduces {} of the {} finishes that the file stores.\n",
                                  agreement.reproduced, agreement.stored);
  for (std::size_t index = 0; index < std::min(agreement.differences.size(), kDifferencesShown); ++index) {
    words += fmt::format("  {}\n", agreement.differences[index]);
  }
  if (agreement.differences.size() > kDifferencesShown) words += "  --json lists all that differ.\n";
  return words;
}

void print_health(const Project& project, const Health& health) {
  constexpr std::size_t kActivitiesNamed = 4;
  if (const std::string warning = unlinked_work_warning(project, health); !warning.empty())
    fmt::print("Warning: {}\n", printable(warning));
  fmt::print("\nSchedule health, after the DCMA 14-point assessment; --json names every activity:\n");
  print_table(health_table(health, kActivitiesNamed));
  fmt::print("{}\n", health_remarks(health));
}

void write_side_sheet(const std::filesystem::path& path, const Project& project) {
  // It is made to be filled in, so one that exists may hold a planner's work.
  if (std::filesystem::is_regular_file(path))
    throw InputError(fmt::format("--write-side-sheet would overwrite {}", path.string()));
  const Table table = side_sheet_of(project);
  write_file(path, lower(path.extension().string()) == ".xlsx" ? tables_xlsx({{"Rules", table}}) : table_csv(table));
}

int run_check(const Arguments& arguments) {
  check_outputs(arguments);
  std::vector<std::string> notes;
  const Project project = project_from(arguments.paths[0], arguments.settings, notes);
  for (const std::string& note : notes) tell("note: " + note);
  if (arguments.settings.contains("output")) write_file(text_setting(arguments.settings, "output"), to_json(project));

  if (arguments.settings.contains("write-side-sheet"))
    write_side_sheet(text_setting(arguments.settings, "write-side-sheet"), project);
  const ProjectData& data = project.data();
  const bool has_plan = arguments.paths.size() > 1;
  Json json{{"format", kFormat}, {"activities", data.activities.size()}, {"resources", data.resources.size()}};
  const Project planned = flag_setting(arguments.settings, "ignore-resources") ? without_resources(project) : project;
  const std::vector<std::string> faults =
      has_plan ? check(planned, read_plan(arguments.paths[1])) : examine(planned, json);
  const std::string stored_dates = has_plan ? "" : report_stored_dates(project, json);
  json["valid"] = faults.empty();
  json["faults"] = faults;
  const std::optional<Health> health =
      has_plan ? std::nullopt : std::optional(assess_health(project, own_start_date(project)));
  if (health) {
    json["health"] = health_json(*health);
    json["checks_not_made"] = kChecksNotMade;
    if (const std::string warning = unlinked_work_warning(project, *health); !warning.empty())
      json["warnings"] = Json::array({warning});
  }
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
  if (!arguments.settings.contains("json")) {
    fmt::print("{}", stored_dates);
    // A benchmark instance has no planner to tell.
    if (health && (network_of(project).timed() || has_risks(data))) print_health(project, *health);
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
          {"gantry check project.json plan.json", "gantry check tasks.csv --output project.json",
           "gantry check site.xer --write-side-sheet site-rules.xlsx"},
          {{"Output",
            {{"json", nullptr, "Print the findings as JSON"},
             {"output", "FILE", "Save the project, as it was understood, in Gantry's JSON format"},
             {"write-side-sheet", "FILE",
              "Save a .csv or .xlsx sheet of the activities and resources, to fill in for --side-sheet"}}},
           project_options()},
          run_check};
}

}  // namespace gantry::cli
