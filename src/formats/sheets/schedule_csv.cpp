#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include "model/check.hpp"
#include "model/network.hpp"
#include "text/csv.hpp"
#include "text/dates.hpp"

namespace gantry {

std::string to_csv(const Project& project, const Result& result) {
  const Plan& plan = result.plan;
  const std::optional<Date> start = parse_iso_date(plan.start_date);
  const auto days = [](double value) { return std::round(value * 100) / 100; };
  // Without a byte-order mark, Excel reads UTF-8 as a local code page.
  std::string text = "\xEF\xBB\xBFposition,id,name,mode,start,finish";
  if (result.risk) text += ",start_p10,start_p90,finish_p10,finish_p90";
  if (start) text += result.risk ? ",start_date,finish_date,finish_date_p90" : ",start_date,finish_date";
  const auto any = [&](const auto& has) { return std::ranges::any_of(plan.activities, has); };
  const bool has_times = any([](const PlannedActivity& row) { return !row.start_time.empty(); });
  const bool has_float = any([](const PlannedActivity& row) { return row.late.has_value(); });
  const bool has_lateness = any([](const PlannedActivity& row) { return row.lateness.has_value(); });
  if (has_times) text += ",start_time,finish_time";
  if (has_float) text += ",late_start,late_finish,total_float";
  if (has_lateness) text += ",lateness";
  text += "\r\n";
  int position = 0;
  for (const PlannedActivity* row : rows_in_order_of_work(project, plan)) {
    const Activity& activity = project.data().activities[network_of(project).activity_index.at(row->id)];
    text += fmt::format("{},{},{},{},{},{}", ++position, csv_text(row->id), csv_text(activity.name), row->mode,
                        days(row->start), days(row->finish));
    const TimeRange starts = row->start_range.value_or(TimeRange{});
    const TimeRange finishes = row->finish_range.value_or(TimeRange{});
    if (result.risk)
      text += fmt::format(",{},{},{},{}", days(starts.p10), days(starts.p90), days(finishes.p10), days(finishes.p90));
    if (start) {
      const auto [first, last] = dates_of(activity, *row, *start);
      text += fmt::format(",{},{}", iso_date(first), iso_date(last));
      if (result.risk) text += "," + iso_date(last_working_date(*start, finishes.p90));
    }
    if (has_times) text += fmt::format(",{},{}", row->start_time, row->finish_time);
    if (const auto& late = row->late) {
      text += has_times ? fmt::format(",{},{}", late->start_time, late->finish_time)
                        : fmt::format(",{},{}", days(late->start), days(late->finish));
      text += fmt::format(",{}", days(late->total_float));
    } else if (has_float) {
      text += ",,,";
    }
    if (has_lateness) text += row->lateness ? fmt::format(",{}", days(*row->lateness)) : ",";
    text += "\r\n";
  }
  return text;
}

}  // namespace gantry
