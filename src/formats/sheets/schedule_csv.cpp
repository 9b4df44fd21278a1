#include <fmt/format.h>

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
      const Date last = last_working_date(*start, row->finish);
      text += fmt::format(",{},{}", iso_date(std::min(last, first_working_date(*start, row->start))), iso_date(last));
      if (result.risk) text += "," + iso_date(last_working_date(*start, finishes.p90));
    }
    text += "\r\n";
  }
  return text;
}

}  // namespace gantry
