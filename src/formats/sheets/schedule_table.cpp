#include <algorithm>
#include <cmath>
#include <functional>

#include "formats/sheets/schedule_table.hpp"
#include "model/check/check.hpp"
#include "model/project/network.hpp"
#include "text/table.hpp"

namespace gantry {
namespace {

struct ScheduleColumn {
  const char* heading;
  bool is_shown;
  std::function<Cell(const Activity&, const PlannedActivity&)> cell;
};

Cell time_cell(const std::string& time) {
  const auto moment = parse_iso_moment(time);
  return moment ? Cell(MomentCell{*moment}) : Cell();
}

std::vector<ScheduleColumn> schedule_columns(const ProjectData& data, const Result& result) {
  using Input = const Activity&;
  using Planned = const PlannedActivity&;
  const auto any = [&](const auto& has) { return std::ranges::any_of(result.plan.activities, has); };
  const bool uncertain = result.risk.has_value();
  const bool dated = parse_iso_date(result.plan.start_date).has_value();
  const Date start = parse_iso_date(result.plan.start_date).value_or(0);
  const bool timed = any([](Planned row) { return !row.start_time.empty(); });
  const bool has_float = any([](Planned row) { return row.late.has_value(); });
  const auto starts = [](Planned row) { return row.start_range.value_or(TimeRange{}); };
  const auto finishes = [](Planned row) { return row.finish_range.value_or(TimeRange{}); };
  const auto late = [=](double days, const std::string& time) { return timed ? time_cell(time) : rounded_days(days); };
  return {{"id", true, [](Input task, Planned) { return task.id; }},
          {"name", true, [](Input task, Planned) { return task.name; }},
          {"mode", true, [](Input, Planned row) { return 1.0 * row.mode; }},
          {"start", true, [](Input, Planned row) { return rounded_days(row.start); }},
          {"finish", true, [](Input, Planned row) { return rounded_days(row.finish); }},
          {"start_p10", uncertain, [=](Input, Planned row) { return rounded_days(starts(row).p10); }},
          {"start_p90", uncertain, [=](Input, Planned row) { return rounded_days(starts(row).p90); }},
          {"finish_p10", uncertain, [=](Input, Planned row) { return rounded_days(finishes(row).p10); }},
          {"finish_p90", uncertain, [=](Input, Planned row) { return rounded_days(finishes(row).p90); }},
          {"start_date", dated, [=](Input task, Planned row) { return DateCell{dates_of(task, row, start).first}; }},
          {"finish_date", dated, [=](Input task, Planned row) { return DateCell{dates_of(task, row, start).second}; }},
          {"finish_date_p90", dated && uncertain,
           [=](Input, Planned row) { return DateCell{last_working_date(start, finishes(row).p90)}; }},
          {"start_time", timed, [](Input, Planned row) { return time_cell(row.start_time); }},
          {"finish_time", timed, [](Input, Planned row) { return time_cell(row.finish_time); }},
          {"late_start", has_float,
           [=](Input, Planned row) { return row.late ? late(row.late->start, row.late->start_time) : Cell(); }},
          {"late_finish", has_float,
           [=](Input, Planned row) { return row.late ? late(row.late->finish, row.late->finish_time) : Cell(); }},
          {"total_float", has_float,
           [](Input, Planned row) { return row.late ? rounded_days(row.late->total_float) : Cell(); }},
          {"lateness", any([](Planned row) { return row.lateness.has_value(); }),
           [](Input, Planned row) { return row.lateness ? rounded_days(*row.lateness) : Cell(); }},
          {"criticality", any([](Planned row) { return row.criticality.has_value(); }),
           [](Input, Planned row) { return row.criticality.value_or(0); }},
          {"wbs", !data.wbs.empty(), [](Input task, Planned) { return task.wbs; }}};
}

}  // namespace

Cell rounded_days(double days) { return std::round(days * 100) / 100; }

Table schedule_table(const Project& project, const Result& result) {
  std::vector<ScheduleColumn> columns = schedule_columns(project.data(), result);
  std::erase_if(columns, [](const ScheduleColumn& column) { return !column.is_shown; });
  Table table{{"position"}};
  for (const ScheduleColumn& column : columns) table.front().emplace_back(column.heading);
  for (const PlannedActivity* row : rows_in_order_of_work(project, result.plan)) {
    const Activity& activity = project.data().activities[network_of(project).activity_index.at(row->id)];
    std::vector<Cell> cells{static_cast<double>(table.size())};
    for (const ScheduleColumn& column : columns) cells.push_back(column.cell(activity, *row));
    table.push_back(std::move(cells));
  }
  return table;
}

std::string to_csv(const Project& project, const Result& result) { return table_csv(schedule_table(project, result)); }

}  // namespace gantry
