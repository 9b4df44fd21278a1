#include "report/gantt.hpp"

#include <fmt/format.h>

#include <cmath>

#include "model/check.hpp"
#include "model/network.hpp"
#include "report/chart.hpp"
#include "report/page.hpp"
#include "text/dates.hpp"

namespace gantry {

std::string moment_label(const Plan& plan, double time) {
  const auto start = parse_iso_date(plan.start_date);
  if (!start) return grouped(time);
  const std::string date = long_date(first_working_date(*start, time));
  return date.substr(0, date.find(' ') + 4);
}

std::string gantt_html(const Project& project, const Plan& plan) {
  double end = 1;
  for (const PlannedActivity& row : plan.activities)
    end = std::max({end, row.finish, row.finish_range.value_or(TimeRange{}).p90});
  const double step = std::max(1.0, round_step(end, 9));
  end *= 1.02;
  const auto bar = [&](char tag, double from, double to) {
    return fmt::format("<{0} style=\"left:{1:.2f}%;width:{2:.2f}%\"></{0}>", tag, 100 * from / end,
                       100 * (to - from) / end);
  };

  std::string html =
      fmt::format("<div class=gantt style=\"--tick:{:.3f}%\"><div><span>Activity</span><p>", 100 * step / end);
  for (int tick = 0; (tick + 0.6) * step < end; ++tick) {
    html += fmt::format("<em style=\"left:{:.2f}%\">{}</em>", 100 * tick * step / end, moment_label(plan, tick * step));
  }
  html += "</p></div>\n";
  for (const PlannedActivity* row : rows_in_order_of_work(project, plan)) {
    const Activity& activity = project.data().activities[network_of(project).activity_index.at(row->id)];
    std::string label =
        activity.name.empty() || activity.name == activity.id ? activity.id : activity.id + " " + activity.name;
    if (activity.modes.size() > 1) label += fmt::format(" (mode {})", row->mode);
    html += fmt::format("<div title=\"{0}: {1} to {2}\"><span>{0}</span><p>", escape_html(label),
                        moment_label(plan, row->start), moment_label(plan, row->finish));
    if (row->start_range && row->finish_range) html += bar('i', row->start_range->p10, row->finish_range->p90);
    html += bar('b', row->start, row->finish) + "</p></div>\n";
  }
  return html + "</div>";
}

}  // namespace gantry
