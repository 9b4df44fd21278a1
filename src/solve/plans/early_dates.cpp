#include "solve/plans/early_dates.hpp"

#include "model/time/critical_path.hpp"
#include "model/time/timed_rows.hpp"

namespace gantry {

void plan_early_dates(const Project& project, const std::string& start_date, Result& result) {
  const std::vector<Activity>& activities = project.data().activities;
  const Timeline timeline = make_timeline(project, start_date);
  const CriticalPath path = find_critical_path(timeline, executable_modes(project));
  Plan& plan = result.plan;
  plan.start_date = start_date;
  if (const auto date = parse_iso_date(start_date)) plan.start_day = day_of_year(*date) + 1;
  for (std::size_t activity = 0; activity < activities.size(); ++activity) {
    plan.activities.push_back({activities[activity].id, path.modes[activity] + 1});
  }
  const std::vector<Interval> times = with_late_activities(project, timeline, path);
  set_times(project, timeline, times, plan);

  for (int activity = 0; activity < std::ssize(activities); ++activity) {
    const Task& task = timeline.tasks[activity];
    if (task.actual_finish || activities[activity].kind == ActivityKind::level_of_effort) continue;
    const WorkCalendar& calendar = timeline.calendar(task.calendar);
    const Interval late{task.actual_start.value_or(path.late[activity].from), path.late[activity].to};
    const Minutes slack = calendar.worked(late.to) - calendar.worked(times[activity].to);
    plan.activities[activity].late = {timeline.days(late.from), timeline.days(late.to),
                                      static_cast<double>(slack) / static_cast<double>(calendar.day_length()),
                                      start_date.empty() ? "" : iso_moment(late.from),
                                      start_date.empty() ? "" : iso_moment(late.to)};
  }
  for (const int activity : path.chain()) result.critical_path.push_back(activities[activity].id);
  for (const std::string& note : notes_on_dates(project, timeline, plan)) result.notes.push_back(note);
  result.makespan_without_resources = plan.makespan;
  result.schedules = 1;
}

}  // namespace gantry
