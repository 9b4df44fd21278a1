#include "model/check/stored_dates.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "model/check/check.hpp"
#include "model/time/critical_path.hpp"
#include "text/text.hpp"

namespace gantry {

Agreement compare_stored_dates(const Project& project, const Plan& early_dates) {
  Agreement agreement;
  const std::vector<const PlannedActivity*> rows = rows_by_activity(project, early_dates);
  for (std::size_t index = 0; index < rows.size(); ++index) {
    const Activity& activity = project.data().activities[index];
    const std::string& stored = activity.stored.finish;
    const auto start = parse_iso_date(early_dates.start_date);
    if (stored.empty() || !start) continue;
    // A sheet stores days alone.
    const std::string planned =
        parse_iso_date(stored) ? iso_date(dates_of(activity, *rows[index], *start).second) : rows[index]->finish_time;
    ++agreement.stored;
    if (planned == stored) {
      ++agreement.reproduced;
    } else {
      agreement.differences.push_back(
          fmt::format("{} finishes at {} in the file, and at {} here", quote(activity.id), stored, planned));
    }
  }
  return agreement;
}

Project with_levelling_delays(const Project& project) {
  const auto is_delayed = [](const Activity& activity) {
    return activity.stored.levelling_delay > 0 && activity.actuals.start.empty();
  };
  if (std::ranges::none_of(project.data().activities, is_delayed)) return project;
  ProjectData data = project.data();
  const Timeline timeline = make_timeline(project);
  std::vector<Interval> times(data.activities.size());
  for (const int index : timeline.network.topological_order) {
    Task task = timeline.tasks[index];
    times[index] = earliest_times(timeline, task, task.modes.front(), times);
    if (!is_delayed(data.activities[index])) continue;
    task.release = timeline.moment(timeline.days(times[index].from) + data.activities[index].stored.levelling_delay);
    data.activities[index].constraints.not_before = iso_moment(task.release);
    times[index] = earliest_times(timeline, task, task.modes.front(), times);
  }
  return Project(std::move(data));
}

}  // namespace gantry
