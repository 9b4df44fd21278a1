#include <fmt/format.h>

#include <fmt/ranges.h>
#include <algorithm>
#include <set>

#include "formats/msproject/mspdi.hpp"
#include "formats/msproject/mspdi_elements.hpp"
#include "gantry/solve.hpp"
#include "model/check/check.hpp"
#include "model/project/wbs.hpp"
#include "model/time/calendar_algebra.hpp"
#include "model/time/timeline.hpp"
#include "solve/plans/resource_links.hpp"
#include "text/xml.hpp"

namespace gantry {
namespace {

using mspdi::put;
using mspdi::put_flag;
using mspdi::put_length;
using mspdi::put_moment;

/// An activity's working time, as MS Project counts it.
struct WorkSoFar {
  Minutes done, remaining;

  [[nodiscard]] Minutes total() const { return done + remaining; }
};

/// Every element stands in the order of the format's schema, which MS Project insists on.
class MspdiWriter {
 public:
  MspdiWriter(const Project& project, const LinkedSchedule& schedule)
      : project_(project),
        data_(project.data()),
        network_(network_of(project)),
        plan_(schedule.dates),
        timeline_(make_timeline(project, plan_.start_date)),
        rows_(rows_by_activity(project, plan_)),
        start_(std::min(timeline_.begin,
                        timeline_.moment(std::ranges::min(plan_.activities, {}, &PlannedActivity::start).start))),
        givers_(rows_.size()) {
    number_tasks();
    for (const Activity& activity : data_.activities) links_.push_back(links_of(activity));
    for (const auto& [giver, taker] : schedule.resource_links)
      add_resource_link(giver, network_.activity_index.at(taker));
  }

  std::string write() {
    pugi::xml_node root = document_.append_child("Project");
    root.append_attribute("xmlns") = "http://schemas.microsoft.com/project";
    write_settings(root);
    pugi::xml_node calendars = root.append_child("Calendars");
    Calendar always{"All hours"};
    always.week.fill({{0, kMinutesPerDay}});
    std::set<std::string> names;
    mspdi::put_calendar(calendars.append_child("Calendar"), kAlways + 1, always, names);
    for (const Calendar& calendar : data_.calendars) {
      mspdi::put_calendar(calendars.append_child("Calendar"), network_.calendar_index.at(calendar.id) + 1,
                          within_days(calendar), names);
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
      const int number = static_cast<int>(std::clamp(parse_number(id).value_or(0), 0.0, 1.0 * mspdi::kGreatestUid));
      uids_.push_back(number > 0 && std::to_string(number) == id && taken.insert(number).second ? number : 0);
    }
    int next = 0;
    for (int& uid : uids_) {
      while (uid == 0) uid = taken.contains(++next) ? 0 : next;
    }
  }

  /// MS Project allows one link between two tasks. A resource link takes the place of one that it implies.
  void add_resource_link(const std::string& giver, int taker) {
    std::vector<Link>& links = links_[taker];
    const int giving = network_.activity_index.at(giver);
    const auto work_of = [&](int activity) { return timeline_.tasks[activity].modes[rows_[activity]->mode - 1].work; };
    const auto asks_more = [&](const Bound& bound) {
      return bound.predecessor == giving &&
             bound.lag > (bound.from_finish ? 0 : work_of(giving)) + (bound.to_finish ? work_of(taker) : 0);
    };
    if (std::ranges::any_of(timeline_.tasks[taker].bounds, asks_more)) return;
    std::erase_if(links, [&](const Link& link) { return link.id == giver; });
    links.push_back({giver});
    givers_[taker].push_back(giver);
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
    put(root, "Title", mspdi::shortened(data_.name));
    put_flag(root, "ScheduleFromStart", true);
    put_moment(root, "StartDate", start_);
    put_moment(root, "FinishDate",
               timeline_.moment(std::ranges::max(plan_.activities, {}, &PlannedActivity::finish).finish));
    // The schema requires it. This is the code for no currency.
    put(root, "CurrencyCode", "XXX");
    put(root, "CalendarUID", project_calendar() + 1);
    put(root, "MinutesPerDay", calendar.day_length());
    put(root, "MinutesPerWeek", calendar.week_length());
    put(root, "DurationFormat", int{mspdi::kDays});
    put_flag(root, "HonorConstraints", true);
    if (const auto date = parse_iso_moment(data_.data_date)) put_moment(root, "StatusDate", *date);
    put_flag(root, "NewTasksAreManual", false);
    pugi::xml_node fields = root.append_child("ExtendedAttributes");
    for (const auto& [id, name, alias] :
         {std::tuple{mspdi::kText1, "Text1", "Activity ID"}, {mspdi::kText2, "Text2", "Resource links by Gantry"}}) {
      const pugi::xml_node field = fields.append_child("ExtendedAttribute");
      put(field, "FieldID", id);
      put(field, "FieldName", name);
      put(field, "Alias", alias);
    }
  }

  void write_task(pugi::xml_node task, const WbsLine& line, int position) const {
    constexpr int kFixedDuration = 1;
    const bool is_heading = line.node >= 0;
    const std::string& id = is_heading ? data_.wbs[line.node].id : data_.activities[line.activity].id;
    const std::string& name = is_heading ? data_.wbs[line.node].name : data_.activities[line.activity].name;
    const Interval times{timeline_.moment(line.start), timeline_.moment(line.finish)};
    put(task, "UID", uids_[is_heading ? data_.activities.size() + line.node : line.activity]);
    put(task, "ID", position);
    put(task, "Name", mspdi::shortened(name.empty() ? id : name));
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
    write_field(task, mspdi::kText1, id);
    if (!givers_[line.activity].empty())
      write_field(task, mspdi::kText2, fmt::to_string(fmt::join(givers_[line.activity], "; ")));
  }

  static void write_field(pugi::xml_node task, const char* id, const std::string& value) {
    const pugi::xml_node field = task.append_child("ExtendedAttribute");
    put(field, "FieldID", id);
    put(field, "Value", mspdi::shortened(value));
  }

  [[nodiscard]] const Mode& mode_of(int activity) const {
    return data_.activities[activity].modes[rows_[activity]->mode - 1];
  }

  [[nodiscard]] bool runs_on_days_off(int activity) const {
    return mode_of(activity).length.value_or(Duration{}).elapsed;
  }

  [[nodiscard]] const WorkCalendar& calendar_of(int activity) const {
    return timeline_.calendar(runs_on_days_off(activity) ? kAlways : timeline_.tasks[activity].calendar);
  }

  [[nodiscard]] WorkSoFar work_of(int activity) const {
    const Task& task = timeline_.tasks[activity];
    const Interval times = times_of(activity);
    const auto work_between = [&](Minutes from, Minutes to) {
      return std::max<Minutes>(0, calendar_of(activity).worked(to) - calendar_of(activity).worked(from));
    };
    if (!task.actual_start) return {0, work_between(times.from, times.to)};
    if (task.actual_finish) return {work_between(times.from, times.to), 0};
    // Work under way may wait before it goes on.
    const bool spans = data_.activities[activity].kind == ActivityKind::level_of_effort;
    return {work_between(times.from, std::min(task.release, times.to)),
            spans ? work_between(task.release, times.to) : task.modes[rows_[activity]->mode - 1].work};
  }

  [[nodiscard]] Minutes percent_complete(int activity) const {
    const WorkSoFar work = work_of(activity);
    if (timeline_.tasks[activity].actual_finish) return 100;
    return std::min<Minutes>(99, 100 * work.done / std::max<Minutes>(1, work.total()));
  }

  void write_work(pugi::xml_node task, int activity, Interval times) const {
    const Task& own = timeline_.tasks[activity];
    const Mode& mode = mode_of(activity);
    const WorkCalendar& calendar = calendar_of(activity);
    const auto [done, remaining] = work_of(activity);
    put_length(task, "Duration", done + remaining);
    put(task, "DurationFormat", mspdi::kDays + (runs_on_days_off(activity) ? 1 : 0));
    if (own.actual_start && !own.actual_finish) {
      put_moment(task, "Stop", done == 0 ? times.from : calendar.after(times.from, done));
      put_moment(task, "Resume", remaining == 0 ? times.to : calendar.start_at(calendar.worked(times.to) - remaining));
    }
    put_flag(task, "EffortDriven", false);
    put_flag(task, "Milestone", done + remaining == 0);
    put_flag(task, "Summary", false);
    const double days = 1.0 * (done + remaining) / static_cast<double>(calendar.day_length());
    put(task, "FixedCost", std::llround(mspdi::kCostUnits * (mode.fixed_cost + mode.daily_cost * days)));
    put(task, "PercentComplete", percent_complete(activity));
    if (own.actual_start) put_moment(task, "ActualStart", times.from);
    if (own.actual_finish) put_moment(task, "ActualFinish", times.to);
    put_length(task, "ActualDuration", done);
    put_length(task, "RemainingDuration", remaining);
    const auto [constraint, date] = constraint_of(activity);
    put(task, "ConstraintType", int{constraint});
    put(task, "CalendarUID", own.calendar + 1);
    if (constraint != mspdi::kAsSoonAsPossible) put_moment(task, "ConstraintDate", date);
    if (own.due) put_moment(task, "Deadline", *own.due);
    put_flag(task, "IgnoreResourceCalendar", true);
    for (const Link& link : links_[activity]) write_link(task.append_child("PredecessorLink"), link);
  }

  [[nodiscard]] Minutes lag_of(const Link& link) const {
    const int own = timeline_.tasks[network_.activity_index.at(link.id)].calendar;
    return timeline_.calendar(link.calendar.empty() ? own : network_.calendar_index.at(link.calendar))
        .minutes_of(link.lag);
  }

  /// When MS Project would start an activity that no link holds back beyond `floor`. It counts a lag on the successor's
  /// calendar, and knows no data date.
  [[nodiscard]] Minutes start_by_links(int activity, Minutes floor) const {
    const WorkCalendar& calendar = calendar_of(activity);
    const Minutes work = work_of(activity).total();
    Minutes start = floor;
    for (const Link& link : links_[activity]) {
      const Interval before = times_of(network_.activity_index.at(link.id));
      const WorkCalendar& lagged = timeline_.calendar(link.lag.elapsed ? kAlways : timeline_.tasks[activity].calendar);
      const Minutes moment = lagged.after(is_from_finish(link.type) ? before.to : before.from, lag_of(link));
      start = std::max(start, is_to_finish(link.type) ? calendar.after(moment, -work) : moment);
    }
    return work == 0 ? start : calendar.next_start(start);
  }

  /// The planner's own, or none, wherever that gives the plan's date.
  [[nodiscard]] std::pair<mspdi::ConstraintType, Minutes> constraint_of(int activity) const {
    const Constraints& own = data_.activities[activity].constraints;
    const Interval times = times_of(activity);
    if (timeline_.tasks[activity].actual_start) return {mspdi::kAsSoonAsPossible, 0};
    if (!own.fixed_finish.empty()) return {mspdi::kMustFinishOn, times.to};
    const Minutes linked = start_by_links(activity, start_);
    if (!own.fixed_start.empty() || linked > times.from) return {mspdi::kMustStartOn, times.from};
    if (const auto date = parse_iso_moment(own.not_before);
        date && start_by_links(activity, std::max(start_, *date)) == times.from)
      return {mspdi::kStartNoEarlierThan, *date};
    if (const auto date = parse_iso_moment(own.finish_not_before, DayEnd::finish);
        date && *date <= times.to && (linked == times.from || *date == times.to))
      return {mspdi::kFinishNoEarlierThan, *date};
    return {linked == times.from ? mspdi::kAsSoonAsPossible : mspdi::kStartNoEarlierThan, times.from};
  }

  void write_link(pugi::xml_node node, const Link& link) const {
    put(node, "PredecessorUID", uids_[network_.activity_index.at(link.id)]);
    put(node, "Type", std::ranges::find(mspdi::kLinkTypes, link.type) - mspdi::kLinkTypes.begin());
    put(node, "LinkLag", mspdi::kLagUnitsPerMinute * lag_of(link));
    put(node, "LagFormat", mspdi::kDays + (link.lag.elapsed ? 1 : 0));
  }

  void write_resources(pugi::xml_node list) const {
    int uid = 0;
    std::set<std::string> names;
    for (const Resource& resource : data_.resources)
      mspdi::put_resource(list.append_child("Resource"), ++uid, resource, names);
  }

  void write_assignments(pugi::xml_node list) const {
    int uid = 0;
    for (int activity = 0; activity < std::ssize(rows_); ++activity) {
      bool has_workers = false;
      const std::vector<int>& demands = network_.demands[activity][rows_[activity]->mode - 1];
      for (int resource = 0; resource < std::ssize(demands); ++resource) {
        if (demands[resource] == 0) continue;
        has_workers = has_workers || data_.resources[resource].renewable;
        write_assignment(list.append_child("Assignment"), ++uid, activity, resource + 1,
                         1.0 * demands[resource] / data_.resources[resource].parts);
      }
      // MS Project takes a task's progress from its assignments.
      if (!has_workers && timeline_.tasks[activity].actual_start)
        write_assignment(list.append_child("Assignment"), ++uid, activity, mspdi::kNoResource, 1);
    }
  }

  void write_assignment(pugi::xml_node node, int uid, int activity, int resource_uid, double units) const {
    const Task& task = timeline_.tasks[activity];
    const Interval times = times_of(activity);
    WorkSoFar work = work_of(activity);
    // A material's amount stands as that many hours.
    if (resource_uid != mspdi::kNoResource && !data_.resources[resource_uid - 1].renewable) {
      work.done = 60 * percent_complete(activity) / 100;
      work.remaining = 60 - work.done;
    }
    const auto for_units = [&](Minutes minutes) { return std::llround(units * static_cast<double>(minutes)); };
    put(node, "UID", uid);
    put(node, "TaskUID", uids_[activity]);
    put(node, "ResourceUID", resource_uid);
    put(node, "PercentWorkComplete", percent_complete(activity));
    if (task.actual_finish) put_moment(node, "ActualFinish", times.to);
    if (task.actual_start) put_moment(node, "ActualStart", times.from);
    put_length(node, "ActualWork", for_units(work.done));
    put_moment(node, "Finish", times.to);
    put_length(node, "RemainingWork", for_units(work.remaining));
    put_moment(node, "Start", times.from);
    put(node, "Units", units);
    put_length(node, "Work", for_units(work.done) + for_units(work.remaining));
  }

  const Project& project_;
  const ProjectData& data_;
  const Network& network_;
  const Plan& plan_;
  Timeline timeline_;
  std::vector<const PlannedActivity*> rows_;
  Minutes start_;
  std::vector<std::vector<Link>> links_;          ///< [activity] The planner's, and the resource links.
  std::vector<std::vector<std::string>> givers_;  ///< [activity] Those that the resource links come from.
  std::vector<int> uids_;
  pugi::xml_document document_;
};

}  // namespace

std::string to_msproject_xml(const Project& project, const Result& result) {
  if (result.plan.activities.size() != project.data().activities.size()) {
    throw InputError(fault_in(project.data(), nullptr, "there is no plan to save as MS Project XML"));
  }
  const LinkedSchedule schedule = linked_schedule(project, result);
  return MspdiWriter(project, schedule).write();
}

}  // namespace gantry
