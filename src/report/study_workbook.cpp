#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "formats/sheets/schedule_table.hpp"
#include "gantry/solve.hpp"
#include "model/check/check.hpp"
#include "model/check/health.hpp"
#include "model/project/network.hpp"
#include "report/answer.hpp"
#include "report/sections/milestones.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

Cell date_cell(const std::string& date, double days) {
  const auto day = parse_iso_date(date);
  return day ? Cell(DateCell{*day}) : rounded_days(days);
}

/// A date where the plan has a calendar, and else days from its start.
Cell finish_cell(const Plan& plan, const Activity& activity, double days) {
  const auto start = parse_iso_date(plan.start_date);
  return start ? Cell(DateCell{dates_of(activity, {.start = days, .finish = days}, *start).second})
               : rounded_days(days);
}

Cell optional_cell(std::optional<double> value) { return value ? Cell(*value) : Cell(); }

Table summary_sheet(const Project& project, const Result& result) {
  const Answer answer = put_in_words(project, result);
  Table table{{title_of(project), ""}, {"Answer", answer.headline}};
  for (const std::string& warning : result.warnings) table.push_back({"Warning", warning});
  for (const Facts* facts : {&answer.facts, &answer.details}) {
    for (const auto& [label, value] : *facts) table.push_back({label, value});
  }
  table.push_back({"Method", answer.method});
  for (const std::string& note : result.notes) table.push_back({"Note", without_folders(note, project, result)});
  return table;
}

Table percentile_sheet(const Plan& plan, const Risk& risk) {
  const bool has_cost = risk.cost && !risk.cost->percentiles.empty();
  Table table{{"Percentile", "Days", "Finish"}};
  if (has_cost) table.front().emplace_back("Cost");
  for (std::size_t index = 0; index < risk.percentiles.size(); ++index) {
    table.push_back({static_cast<double>(index + 1), rounded_days(risk.percentiles[index]),
                     finish_cell(plan, {}, risk.percentiles[index])});
    if (has_cost) table.back().emplace_back(std::round(risk.cost->percentiles[index]));
  }
  return table;
}

Table milestone_sheet(const Project& project, const Plan& plan, const Risk& risk) {
  Table table{
      {"Kind", "ID", "Name", "Planned", "Chance of planned", "P50", "P80", "P90", "Required by", "Chance of required"}};
  const auto add = [&](const char* kind, const std::string& name, const MilestoneOdds& odds) {
    table.push_back({kind, odds.id, name, odds.planned_chance ? date_cell(odds.planned_date, odds.planned) : Cell(),
                     optional_cell(odds.planned_chance), date_cell(odds.p50_date, odds.p50),
                     date_cell(odds.p80_date, odds.p80), date_cell(odds.p90_date, odds.p90)});
  };
  const std::vector<const PlannedActivity*> rows = rows_by_activity(project, plan);
  for (const MilestoneOdds* odds : in_date_order(risk.milestones)) {
    const int index = network_of(project).activity_index.at(odds->id);
    const Activity& activity = project.data().activities[index];
    add("milestone", activity.name, *odds);
    if (const std::string date = required_date(activity); !date.empty())
      table.back().insert(table.back().end(), {date_cell(date, 0), optional_cell(rows[index]->goal_chance)});
  }
  for (const MilestoneOdds& odds : risk.branches) add("branch", branch_label(project, odds.id), odds);
  return table;
}

Table cause_sheet(const Analysis& analysis) {
  Table table{{"Kind", "Cause", "Days at " + percentile_name(analysis.percentile), "Standard error", "Days on average",
               "Standard error of that", "Days in turn"}};
  for (const std::vector<Effect>* effects : {&analysis.tornado, &analysis.resources}) {
    for (const Effect& effect : *effects) {
      table.push_back({effect.kind == "resource" ? "one more unit" : effect.kind, effect.name,
                       rounded_days(effect.days.mean), rounded_days(effect.days.std_error),
                       rounded_days(effect.mean_days.mean), rounded_days(effect.mean_days.std_error),
                       effect.days_in_turn ? rounded_days(*effect.days_in_turn) : Cell()});
    }
  }
  return table;
}

Table health_sheet(const Health& health) {
  Table table{{"Check", "Count", "Of", "Verdict", "Activities"}};
  for (const HealthCheck& check : health.checks)
    table.push_back({health_title(check.key), 1.0 * check.count, 1.0 * check.of, lower(health_verdict(check)),
                     fmt::to_string(fmt::join(check.activities, ", "))});
  for (const char* check : kChecksNotMade) table.push_back({check, Cell(), Cell(), "not made: it needs a baseline"});
  return table;
}

Table activity_sheet(const Project& project, const Plan& plan) {
  Table table{{"ID", "Name", "WBS", "Finish P10", "Finish P50", "Finish P80", "Finish P90", "Criticality",
               "Chance of its goal"}};
  const std::vector<const PlannedActivity*> rows = rows_by_activity(project, plan);
  for (std::size_t index = 0; index < rows.size(); ++index) {
    const Activity& activity = project.data().activities[index];
    const TimeRange range = rows[index]->finish_range.value_or(TimeRange{});
    table.push_back({activity.id, activity.name, activity.wbs});
    for (const double days : {range.p10, range.p50, range.p80, range.p90})
      table.back().push_back(finish_cell(plan, activity, days));
    table.back().insert(table.back().end(),
                        {optional_cell(rows[index]->criticality), optional_cell(rows[index]->goal_chance)});
  }
  return table;
}

}  // namespace

std::string to_xlsx(const Project& project, const Result& result) {
  // Programs read the plan from the first sheet.
  std::vector<NamedTable> sheets{{"Plan", schedule_table(project, result)},
                                 {"Summary", summary_sheet(project, result)}};
  if (result.risk) {
    sheets.push_back({"Percentiles", percentile_sheet(result.plan, *result.risk)});
    sheets.push_back({"Milestones", milestone_sheet(project, result.plan, *result.risk)});
    sheets.push_back({"Causes", cause_sheet(result.analysis.value_or(Analysis{}))});
  }
  if (result.health) sheets.push_back({"Health", health_sheet(*result.health)});
  if (result.risk) sheets.push_back({"Activities", activity_sheet(project, result.plan)});
  return tables_xlsx(sheets);
}

}  // namespace gantry
