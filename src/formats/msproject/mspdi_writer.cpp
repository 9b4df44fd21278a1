#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "formats/msproject/mspdi.hpp"
#include "gantry/solve.hpp"
#include "model/check/check.hpp"
#include "model/project/wbs.hpp"
#include "model/time/calendar_algebra.hpp"
#include "model/time/timeline.hpp"
#include "text/xml.hpp"

namespace gantry {
namespace {

template <class Value>
void put(pugi::xml_node parent, const char* name, const Value& value) {
  add_element(parent, name, fmt::to_string(value));
}
void put_flag(pugi::xml_node parent, const char* name, bool value) { put(parent, name, value ? 1 : 0); }
void put_moment(pugi::xml_node parent, const char* name, Minutes moment) {
  put(parent, name, iso_moment(moment) + ":00");
}
void put_length(pugi::xml_node parent, const char* name, Minutes minutes) {
  put(parent, name, fmt::format("PT{}H{}M0S", minutes / 60, minutes % 60));
}

void put_shifts(pugi::xml_node day, const std::vector<Shift>& shifts) {
  put_flag(day, "DayWorking", !shifts.empty());
  if (shifts.empty()) return;
  pugi::xml_node times = day.append_child("WorkingTimes");
  for (const Shift& shift : shifts) {
    const pugi::xml_node time = times.append_child("WorkingTime");
    put(time, "FromTime", clock_time(shift.from) + ":00");
    put(time, "ToTime", clock_time(shift.to % kMinutesPerDay) + ":00");
  }
}

void put_calendar(pugi::xml_node node, int uid, const Calendar& calendar) {
  put(node, "UID", uid);
  put(node, "Name", calendar.id);
  put_flag(node, "IsBaseCalendar", true);
  put(node, "BaseCalendarUID", -1);
  pugi::xml_node days = node.append_child("WeekDays");
  for (int type = 1; type <= 7; ++type) {
    const pugi::xml_node day = days.append_child("WeekDay");
    put(day, "DayType", type);
    put_shifts(day, calendar.week[(type + 5) % 7]);
  }
  pugi::xml_node exceptions = calendar.exceptions.empty() ? pugi::xml_node() : node.append_child("Exceptions");
  for (const CalendarException& exception : calendar.exceptions) {
    pugi::xml_node entry = exceptions.append_child("Exception");
    put_flag(entry, "EnteredByOccurrences", false);
    const pugi::xml_node period = entry.append_child("TimePeriod");
    put(period, "FromDate", exception.first_day + "T00:00:00");
    put(period, "ToDate", exception.last_day + "T23:59:00");
    put(entry, "Occurrences", 1);
    put(entry, "Type", 1);
    put_shifts(entry, exception.shifts);
  }
}

/// Every element stands in the order of the format's schema, which MS Project insists on.
class MspdiWriter {
 public:
  MspdiWriter(const Project& project, const Plan& plan)
      : project_(project),
        data_(project.data()),
        network_(network_of(project)),
        plan_(plan),
        timeline_(make_timeline(project, plan.start_date.empty() ? iso_date(today()) : plan.start_date)),
        rows_(rows_by_activity(project, plan)) {
    number_tasks();
  }

  std::string write() {
    pugi::xml_node root = document_.append_child("Project");
    root.append_attribute("xmlns") = "http://schemas.microsoft.com/project";
    write_settings(root);
    pugi::xml_node calendars = root.append_child("Calendars");
    Calendar always{"All hours"};
    always.week.fill({{0, kMinutesPerDay}});
    put_calendar(calendars.append_child("Calendar"), kAlways + 1, always);
    for (const Calendar& calendar : data_.calendars) {
      put_calendar(calendars.append_child("Calendar"), network_.calendar_index.at(calendar.id) + 1,
                   within_days(calendar));
    }
    pugi::xml_node tasks = root.append_child("Tasks");
    int position = 0;
    for (const WbsLine& line : lines_by_wbs(project_, plan_)) write_task(tasks.append_child("Task"), line, ++position);
    write_resources(root.append_child("Resources"));
    write_assignments(root.append_child("Assignments"));
    return format_xml(document_);
  }

 private:
  /// Activities and then headings. An id that can be a UID stays one.
  void number_tasks() {
    std::vector<std::string> ids;
    for (const Activity& activity : data_.activities) ids.push_back(activity.id);
    for (const WbsNode& node : data_.wbs) ids.push_back(node.id);
    std::set<int> taken;
    for (const std::string& id : ids) {
      const int number = static_cast<int>(std::clamp(parse_number(id).value_or(0), 0.0, 1e9));
      uids_.push_back(number > 0 && std::to_string(number) == id && taken.insert(number).second ? number : 0);
    }
    int next = taken.empty() ? 0 : *taken.rbegin();
    for (int& uid : uids_) uid = uid == 0 ? ++next : uid;
  }

  [[nodiscard]] Interval times_of(int activity) const {
    return {timeline_.moment(rows_[activity]->start), timeline_.moment(rows_[activity]->finish)};
  }
  [[nodiscard]] int project_calendar() const {
    return data_.calendar.empty() ? kAlways : network_.calendar_index.at(data_.calendar);
  }

  void write_settings(pugi::xml_node root) const {
    constexpr int kProject2010 = 14;
    const WorkCalendar& calendar = timeline_.calendar(project_calendar());
    put(root, "SaveVersion", kProject2010);
    put(root, "Title", data_.name);
    put_flag(root, "ScheduleFromStart", true);
    put_moment(root, "StartDate",
               std::min(timeline_.begin,
                        timeline_.moment(std::ranges::min(plan_.activities, {}, &PlannedActivity::start).start)));
    put_moment(root, "FinishDate",
               timeline_.moment(std::ranges::max(plan_.activities, {}, &PlannedActivity::finish).finish));
    put(root, "CalendarUID", project_calendar() + 1);
    put(root, "MinutesPerDay", calendar.day_length());
    put(root, "MinutesPerWeek", calendar.week_length());
    put(root, "DurationFormat", int{mspdi::kDays});
    put_flag(root, "HonorConstraints", true);
    if (const auto date = parse_iso_moment(data_.data_date)) put_moment(root, "StatusDate", *date);
    put_flag(root, "NewTasksAreManual", false);
    const pugi::xml_node field = root.append_child("ExtendedAttributes").append_child("ExtendedAttribute");
    put(field, "FieldID", mspdi::kText1);
    put(field, "FieldName", "Text1");
    put(field, "Alias", "Activity ID");
  }

  void write_task(pugi::xml_node task, const WbsLine& line, int position) const {
    constexpr int kFixedDuration = 1;
    const bool is_heading = line.node >= 0;
    const std::string& id = is_heading ? data_.wbs[line.node].id : data_.activities[line.activity].id;
    const std::string& name = is_heading ? data_.wbs[line.node].name : data_.activities[line.activity].name;
    const Interval times{timeline_.moment(line.start), timeline_.moment(line.finish)};
    put(task, "UID", uids_[is_heading ? data_.activities.size() + line.node : line.activity]);
    put(task, "ID", position);
    put(task, "Name", name.empty() ? id : name);
    put_flag(task, "Manual", false);
    put(task, "Type", kFixedDuration);
    if (is_heading) put(task, "WBS", id);
    put(task, "OutlineLevel", line.depth + 1);
    put_moment(task, "Start", times.from);
    put_moment(task, "Finish", times.to);
    if (is_heading) {
      const WorkCalendar& calendar = timeline_.calendar(project_calendar());
      put_length(task, "Duration", calendar.worked(times.to) - calendar.worked(times.from));
      put_flag(task, "Summary", true);
      return;
    }
    write_work(task, line.activity, times);
    const pugi::xml_node field = task.append_child("ExtendedAttribute");
    put(field, "FieldID", mspdi::kText1);
    put(field, "Value", id);
  }

  void write_work(pugi::xml_node task, int activity, Interval times) const {
    const Task& own = timeline_.tasks[activity];
    const Mode& mode = data_.activities[activity].modes[rows_[activity]->mode - 1];
    const bool elapsed = mode.length && mode.length->elapsed;
    const WorkCalendar& calendar = timeline_.calendar(elapsed ? kAlways : own.calendar);
    const auto work_between = [&](Minutes from, Minutes to) {
      return std::max<Minutes>(0, calendar.worked(to) - calendar.worked(from));
    };
    const bool under_way = own.actual_start && !own.actual_finish;
    // Under weather the work that is left stretches over the time from its release; in a schedule it may wait.
    Minutes remaining = own.actual_finish ? 0 : work_between(under_way ? own.release : times.from, times.to);
    if (under_way && plan_.policy.empty() && data_.activities[activity].kind == ActivityKind::task)
      remaining = own.modes[rows_[activity]->mode - 1].work;
    const Minutes stop = under_way ? std::min(own.release, times.to) : times.to;
    const Minutes done = own.actual_start ? work_between(times.from, stop) : 0;

    put_length(task, "Duration", done + remaining);
    put(task, "DurationFormat", mspdi::kDays + (elapsed ? 1 : 0));
    if (under_way) {
      put_moment(task, "Stop", done == 0 ? times.from : calendar.finish_at(calendar.worked(stop)));
      put_moment(task, "Resume", remaining == 0 ? times.to : calendar.start_at(calendar.worked(times.to) - remaining));
    }
    put_flag(task, "EffortDriven", false);
    put_flag(task, "Milestone", done + remaining == 0);
    put_flag(task, "Summary", false);
    put(task, "FixedCost",
        std::llround(mspdi::kCostUnits *
                     (mode.fixed_cost + mode.daily_cost * (rows_[activity]->finish - rows_[activity]->start))));
    put(task, "PercentComplete",
        own.actual_finish ? 100 : std::min<Minutes>(99, 100 * done / std::max<Minutes>(1, done + remaining)));
    if (own.actual_start) put_moment(task, "ActualStart", times.from);
    if (own.actual_finish) put_moment(task, "ActualFinish", times.to);
    put_length(task, "ActualDuration", done);
    put_length(task, "RemainingDuration", remaining);
    const bool is_pushed = std::ranges::any_of(links_of(data_.activities[activity]),
                                               [&](const Link& link) { return pushes(link, activity, times); });
    put(task, "ConstraintType", int{is_pushed || own.fixed_start ? mspdi::kMustStartOn : mspdi::kStartNoEarlierThan});
    put(task, "CalendarUID", own.calendar + 1);
    put_moment(task, "ConstraintDate", times.from);
    if (own.due) put_moment(task, "Deadline", *own.due);
    put_flag(task, "IgnoreResourceCalendar", true);
    for (const Link& link : links_of(data_.activities[activity]))
      write_link(task.append_child("PredecessorLink"), link);
  }

  [[nodiscard]] Minutes lag_of(const Link& link) const {
    const int own = timeline_.tasks[network_.activity_index.at(link.id)].calendar;
    return timeline_.calendar(link.calendar.empty() ? own : network_.calendar_index.at(link.calendar))
        .minutes_of(link.lag);
  }

  /// Whether MS Project, which counts a lag on the successor's calendar, would put the activity later than the plan.
  [[nodiscard]] bool pushes(const Link& link, int activity, Interval times) const {
    const Interval before = times_of(network_.activity_index.at(link.id));
    const WorkCalendar& calendar = timeline_.calendar(link.lag.elapsed ? kAlways : timeline_.tasks[activity].calendar);
    return calendar.after(is_from_finish(link.type) ? before.to : before.from, lag_of(link)) >
           (is_to_finish(link.type) ? times.to : times.from);
  }

  void write_link(pugi::xml_node node, const Link& link) const {
    put(node, "PredecessorUID", uids_[network_.activity_index.at(link.id)]);
    put(node, "Type", std::ranges::find(mspdi::kLinkTypes, link.type) - mspdi::kLinkTypes.begin());
    put(node, "LinkLag", mspdi::kLagUnitsPerMinute * lag_of(link));
    put(node, "LagFormat", mspdi::kDays + (link.lag.elapsed ? 1 : 0));
  }

  void write_resources(pugi::xml_node list) const {
    int uid = 0;
    for (const Resource& resource : data_.resources) {
      const pugi::xml_node node = list.append_child("Resource");
      put(node, "UID", ++uid);
      put(node, "ID", uid);
      put(node, "Name", resource.id);
      put(node, "Type", resource.renewable ? mspdi::kWorkResource : 0);
      if (!resource.renewable || greatest_capacity(resource) == kNoLimit) continue;
      put(node, "MaxUnits", 1.0 * greatest_capacity(resource) / resource.parts);
      if (!resource.changes.empty()) write_availability(node, resource);
    }
  }

  static void write_availability(pugi::xml_node node, const Resource& resource) {
    std::vector<CapacityChange> steps = resource.changes;
    steps.insert(steps.begin(), {"1984-01-01", resource.capacity});
    steps.push_back({"2050-01-01"});
    pugi::xml_node periods = node.append_child("AvailabilityPeriods");
    for (std::size_t step = 0; step + 1 < steps.size(); ++step) {
      const pugi::xml_node period = periods.append_child("AvailabilityPeriod");
      put_moment(period, "AvailableFrom", *parse_iso_moment(steps[step].from));
      put_moment(period, "AvailableTo", *parse_iso_moment(steps[step + 1].from) - 1);
      put(period, "AvailableUnits", 1.0 * steps[step].capacity / resource.parts);
    }
  }

  void write_assignments(pugi::xml_node list) const {
    int uid = 0;
    for (int activity = 0; activity < std::ssize(rows_); ++activity) {
      const Interval times = times_of(activity);
      const Task& task = timeline_.tasks[activity];
      const WorkCalendar& calendar = timeline_.calendar(task.calendar);
      const std::vector<int>& demands = network_.demands[activity][rows_[activity]->mode - 1];
      for (std::size_t resource = 0; resource < demands.size(); ++resource) {
        if (demands[resource] == 0) continue;
        const double units = 1.0 * demands[resource] / data_.resources[resource].parts;
        const pugi::xml_node node = list.append_child("Assignment");
        put(node, "UID", ++uid);
        put(node, "TaskUID", uids_[activity]);
        put(node, "ResourceUID", resource + 1);
        put_moment(node, "Finish", times.to);
        put_moment(node, "Start", times.from);
        put(node, "Units", units);
        const auto minutes = static_cast<double>(
            data_.resources[resource].renewable ? calendar.worked(times.to) - calendar.worked(times.from) : 60);
        if (!task.actual_start) put_length(node, "Work", std::llround(units * minutes));
      }
    }
  }

  const Project& project_;
  const ProjectData& data_;
  const Network& network_;
  const Plan& plan_;
  Timeline timeline_;
  std::vector<const PlannedActivity*> rows_;
  std::vector<int> uids_;
  pugi::xml_document document_;
};

}  // namespace

std::string to_msproject_xml(const Project& project, const Result& result) {
  if (result.plan.activities.size() != project.data().activities.size()) {
    throw InputError(fault_in(project.data(), nullptr, "there is no plan to save as MS Project XML"));
  }
  return MspdiWriter(project, result.plan).write();
}

}  // namespace gantry
