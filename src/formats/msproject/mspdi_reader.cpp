#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "formats/durations.hpp"
#include "formats/msproject/mspdi.hpp"
#include "formats/msproject/mspdi_calendars.hpp"
#include "formats/outline.hpp"
#include "formats/project_formats.hpp"
#include "formats/resource_book.hpp"
#include "gantry/errors.hpp"
#include "model/project/limits.hpp"
#include "model/project/network.hpp"

namespace gantry {
namespace {

/// The dates that MS Project writes for a period with no start or no end.
constexpr std::string_view kOpenStart = "1984-01-02";
constexpr std::string_view kOpenEnd = "2049-12-30";

class MspdiReader {
 public:
  explicit MspdiReader(const Text& text)
      : document_(text), project_(root_of(text)), calendars_(document_, project_, tally_) {
    data_.origin = text.origin;
    data_.rules = ToolRules::ms_project;
  }

  ProjectData read(std::vector<std::string>& notes) {
    data_.name = child_text(project_, child_text(project_, "Title").empty() ? "Name" : "Title");
    data_.start = moment(project_, "StartDate");
    standard_ = &calendars_.get(document_.whole(project_, "CalendarUID", 1));
    data_.calendar = standard_->id;
    // MS Project lets work that has begun go on from where its file says that it resumes.
    data_.retained_logic = false;
    read_resources();
    read_assignments();
    std::vector<OutlineRow> rows = read_tasks();
    std::vector<std::string> uids;
    for (const OutlineRow& row : rows) uids.push_back(row.activity.id);
    const std::vector<int> places = add_outline(std::move(rows), data_, tally_);
    for (std::size_t row = 0; row < places.size(); ++row) {
      for (const auto& [resource, units] : assignments_[uids[row]]) {
        if (places[row] >= 0) book_.assign(resource->pool, places[row], 0, units);
      }
    }
    book_.write_to(data_);
    give_lags_their_calendars();
    admit_early_work();
    note_project_settings();
    data_.calendars = calendars_.used();
    tally_.write_notes(data_.origin, notes);
    return std::move(data_);
  }

 private:
  struct Worker {
    int pool, calendar;
  };

  pugi::xml_node root_of(const Text& text) {
    const pugi::xml_node root = document_.parse(text.content);
    const std::string_view name = root.name();
    if (name != "Project")
      document_.fail(root, "this is no MS Project XML file: it holds " + quote(name) + ", not 'Project'");
    return root;
  }

  [[nodiscard]] std::string moment(pugi::xml_node node, const char* child) const {
    return child_moment(document_, node, child);
  }

  [[nodiscard]] std::optional<double> minutes(pugi::xml_node node, const char* child) const {
    const std::string_view text = child_text(node, child);
    if (text.empty()) return std::nullopt;
    const auto value = parse_iso_duration(text, 60 * standard_->hours_per_day.value_or(8));
    if (!value)
      document_.fail(node.child(child), fmt::format("{}: {} is not a duration such as PT8H0M0S", child, quote(text)));
    return value;
  }

  [[nodiscard]] std::map<std::string, double> limits_of(pugi::xml_node resource) const {
    std::map<std::string, double> limits;
    for (const pugi::xml_node period : resource.child("AvailabilityPeriods").children("AvailabilityPeriod")) {
      const std::string from = moment(period, "AvailableFrom");
      const std::string to = moment(period, "AvailableTo");
      limits.try_emplace("", 0);
      limits[from < kOpenStart ? "" : from] = document_.number(period, "AvailableUnits").value_or(0);
      // A period ends in its last minute.
      if (!to.empty() && to < kOpenEnd)
        limits.try_emplace(iso_moment(*parse_iso_moment(to) + (to.ends_with(":59") ? 1 : 0)), 0);
    }
    if (limits.empty()) limits[""] = document_.number(resource, "MaxUnits").value_or(0);
    if (std::ranges::all_of(limits, [](const auto& limit) { return limit.second <= 0; })) limits.clear();
    return limits;
  }

  void read_resources() {
    for (const pugi::xml_node resource : project_.child("Resources").children("Resource")) {
      const int uid = document_.whole(resource, "UID", 0);
      const std::string name(child_text(resource, "Name"));
      if (child_flag(resource, "IsNull") || (uid == 0 && name.empty())) continue;
      if (document_.whole(resource, "Type", mspdi::kWorkResource) != mspdi::kWorkResource ||
          child_flag(resource, "IsCostResource")) {
        tally_.add("materials and cost resources count as costs, and limit nothing", name);
        continue;
      }
      workers_[uid] = {book_.add({name.empty() ? std::to_string(uid) : name, "", limits_of(resource)}),
                       document_.whole(resource, "CalendarUID", -1)};
    }
  }

  /// A split shows as a stretch of the remaining work with none in it.
  [[nodiscard]] bool has_pause(pugi::xml_node assignment) const {
    constexpr int kRemainingWork = 1;
    const auto stretches = assignment.children("TimephasedData");
    return std::any_of(stretches.begin(), stretches.end(), [&](pugi::xml_node stretch) {
      return document_.whole(stretch, "Type", 0) == kRemainingWork &&
             parse_iso_duration(child_text(stretch, "Value"), 0) == 0;
    });
  }

  void read_assignments() {
    for (const pugi::xml_node assignment : project_.child("Assignments").children("Assignment")) {
      const std::string task(child_text(assignment, "TaskUID"));
      const double delay =
          document_.number(assignment, "Delay").value_or(0) + document_.number(assignment, "LevelingDelay").value_or(0);
      if (delay != 0 || document_.whole(assignment, "WorkContour", 0) != 0 || has_pause(assignment))
        uneven_[task] = std::max(uneven_[task], delay / mspdi::kLagUnitsPerMinute);
      const auto worker = workers_.find(document_.whole(assignment, "ResourceUID", -1));
      if (worker != workers_.end())
        assignments_[task].emplace_back(&worker->second, document_.number(assignment, "Units").value_or(1));
    }
  }

  /// A task works when its resources do, within its own calendar if it has one.
  const Calendar& calendar_of(pugi::xml_node task, const std::string& uid, const Calendar* own, bool has_work) {
    std::set<int> resources;
    for (const auto& [worker, units] : assignments_[uid]) {
      if (units > 0 && calendars_.has(worker->calendar)) resources.insert(calendars_.effective(worker->calendar));
    }
    if (!has_work || resources.empty() || (own != nullptr && child_flag(task, "IgnoreResourceCalendar")))
      return own == nullptr ? *standard_ : *own;
    return calendars_.joined(resources, own);
  }

  void read_constraints(pugi::xml_node task, Constraints& constraints) {
    const std::string date = moment(task, "ConstraintDate");
    const int type = document_.whole(task, "ConstraintType", mspdi::kAsSoonAsPossible);
    const bool overrides_links = child_flag(project_, "HonorConstraints", true);
    constraints.as_late_as_possible = type == mspdi::kAsLateAsPossible;
    if (type == mspdi::kMustStartOn && overrides_links) {
      constraints.fixed_start = date;
    } else if (type == mspdi::kMustFinishOn && overrides_links) {
      constraints.fixed_finish = date;
    } else {
      if (type == mspdi::kMustStartOn || type == mspdi::kStartNoEarlierThan) constraints.not_before = date;
      if (type == mspdi::kMustStartOn || type == mspdi::kStartNoLaterThan) constraints.start_by = date;
      if (type == mspdi::kMustFinishOn || type == mspdi::kFinishNoEarlierThan) constraints.finish_not_before = date;
      if (type == mspdi::kMustFinishOn || type == mspdi::kFinishNoLaterThan) constraints.finish_by = date;
    }
    if (overrides_links && (type == mspdi::kStartNoLaterThan || type == mspdi::kFinishNoLaterThan)) {
      tally_.add("no-later-than dates are goals here, and do not override links", child_text(task, "UID"));
    }
    const std::string deadline = moment(task, "Deadline");
    if (!deadline.empty() && (constraints.finish_by.empty() || deadline < constraints.finish_by))
      constraints.finish_by = deadline;
  }

  void read_progress(pugi::xml_node task, bool elapsed, const Calendar& calendar, Activity& activity) {
    Actuals& actuals = activity.actuals = {moment(task, "ActualStart"), moment(task, "ActualFinish")};
    const double percent = document_.number(task, "PercentComplete").value_or(0);
    if (actuals.start.empty() && (percent > 0 || !actuals.finish.empty())) actuals.start = moment(task, "Start");
    if (actuals.finish.empty() && percent >= 100) actuals.finish = moment(task, "Finish");
    if (!actuals.finish.empty() && (actuals.start.empty() || actuals.start > actuals.finish))
      actuals.start = actuals.finish;
    if (actuals.start.empty() || !actuals.finish.empty()) return;
    // Without a date on which it resumes, the task runs on from its start without a pause.
    activity.constraints.not_before = moment(task, "Resume");
    activity.constraints.finish_not_before.clear();
    const auto remaining = minutes(task, "RemainingDuration");
    if (remaining && !activity.constraints.not_before.empty())
      actuals.remaining = length(*remaining, elapsed, calendar);
  }

  static Duration length(double minutes, bool elapsed, const Calendar& calendar) {
    return elapsed ? Duration{minutes / 60, TimeUnit::hours, true} : working_time(minutes, calendar);
  }

  void read_links(pugi::xml_node task, Activity& activity) {
    for (const pugi::xml_node node : task.children("PredecessorLink")) {
      Link link{std::string(child_text(node, "PredecessorUID"))};
      const auto predecessor = tasks_.find(link.id);
      if (predecessor == tasks_.end()) {
        tally_.add("links from tasks that the file lacks were left out", activity.id);
        continue;
      }
      const int type = document_.whole(node, "Type", 1);
      if (type < 0 || type >= std::ssize(mspdi::kLinkTypes))
        document_.fail(node, fmt::format("Type: {} is no type of link", type));
      link.type = mspdi::kLinkTypes[type];
      const int format = document_.whole(node, "LagFormat", mspdi::kDays);
      const double lag = document_.number(node, "LinkLag").value_or(0);
      const bool in_percent = mspdi::is_percent(format);
      const double lag_minutes = in_percent ? lag / 100 * minutes(predecessor->second, "Duration").value_or(0)
                                            : lag / mspdi::kLagUnitsPerMinute;
      if (lag_minutes != 0) link.lag = length(lag_minutes, mspdi::is_elapsed(format), *standard_);
      add_link(activity, std::move(link));
    }
  }

  const WorkCalendar& working_time_of(pugi::xml_node task, const Calendar& calendar) {
    try {
      return working_times_.try_emplace(&calendar, calendar).first->second;
    } catch (const InputError& error) {
      document_.fail(task, fmt::format("calendar {}: {}", quote(calendar.id), error.what()));
    }
  }

  /// The working minutes from one of a task's dates to its finish; nothing if it lacks either.
  std::optional<double> span_from(const char* child, pugi::xml_node task, const Calendar& calendar) {
    const auto from = parse_iso_moment(moment(task, child));
    const auto to = parse_iso_moment(moment(task, "Finish"));
    if (!from || !to) return std::nullopt;
    return static_cast<double>(working_time_of(task, calendar).worked(*to) -
                               working_time_of(task, calendar).worked(*from));
  }

  /// A task's duration leaves out its splits and the waits for its assignments. Its dates have them.
  void include_pauses(pugi::xml_node task, const Calendar& calendar, double duration, Activity& activity) {
    const auto uneven = uneven_.find(activity.id);
    if (uneven == uneven_.end() || duration == 0 || !activity.actuals.finish.empty()) return;
    const bool resumes = activity.actuals.remaining.has_value();
    const double work = resumes ? minutes(task, "RemainingDuration").value_or(0) : duration;
    const double span = span_from(resumes ? "Resume" : "Start", task, calendar).value_or(work + uneven->second);
    if (span <= work) return;
    tally_.add(
        "tasks with a split, a delayed assignment or a contour were lengthened by their pauses, and hold their "
        "resources throughout",
        activity.id);
    if (resumes) activity.actuals.remaining = working_time(span, calendar);
    set_duration(activity.modes.front(), working_time(duration + span - work, calendar));
  }

  /// ProjectLibre has written durations in the format of a percentage, with 100 minutes for a day.
  double mended_duration(pugi::xml_node task, const Calendar& calendar, double duration) {
    constexpr double kMinutesForADay = 100;
    tally_.add("durations in the format of a percentage were taken from the tasks' dates", child_text(task, "UID"));
    return span_from("Start", task, calendar)
        .value_or(duration / kMinutesForADay * 60 * calendar.hours_per_day.value_or(8));
  }

  /// A manual task works on the days off on which it was put.
  void keep_manual_span(pugi::xml_node task, const Calendar& calendar, double duration, Activity& activity) {
    const Minutes start = *parse_iso_moment(activity.constraints.fixed_start);
    const auto finish =
        parse_iso_moment(moment(task, child_text(task, "ManualFinish").empty() ? "Finish" : "ManualFinish"));
    if (!finish || *finish <= start || duration <= 0 || duration > limits::kHorizon) return;
    if (working_time_of(task, calendar).after(start, std::llround(duration)) == *finish) return;
    set_duration(activity.modes.front(), length(static_cast<double>(*finish - start), true, calendar));
  }

  OutlineRow read_task(pugi::xml_node task) {
    OutlineRow row{
        {.id = std::string(child_text(task, "UID")), .modes = {{}}, .name = std::string(child_text(task, "Name"))},
        document_.whole(task, "OutlineLevel", 1),
        child_flag(task, "Active", true)};
    Activity& activity = row.activity;
    const bool is_summary = child_flag(task, "Summary");
    double duration = minutes(task, "Duration").value_or(minutes(task, "ManualDuration").value_or(0));
    const int format = document_.whole(task, "DurationFormat", mspdi::kDays);
    const bool elapsed = mspdi::is_elapsed(format) && !mspdi::is_percent(format);
    const int own_uid = document_.whole(task, "CalendarUID", -1);
    const Calendar* own = calendars_.has(own_uid) ? &calendars_.get(own_uid) : nullptr;
    const Calendar& calendar = calendar_of(task, activity.id, own, duration > 0 && !is_summary && !elapsed);
    if (mspdi::is_percent(format) && duration > 0 && !is_summary) duration = mended_duration(task, calendar, duration);
    if (&calendar != standard_) activity.calendar = calendar.id;
    lag_calendars_[activity.id] = (own == nullptr ? standard_ : own)->id;
    set_duration(activity.modes.front(), length(duration, elapsed, calendar));
    if (duration == 0) activity.kind = ActivityKind::finish_milestone;
    const double cost =
        document_.number(task, "RemainingCost")
            .value_or(document_.number(task, "Cost").value_or(document_.number(task, "FixedCost").value_or(0)));
    activity.modes.front().fixed_cost = std::max(0.0, cost / mspdi::kCostUnits);
    read_constraints(task, activity.constraints);
    read_links(task, activity);
    if (is_summary) {
      if (!assignments_[activity.id].empty()) tally_.add("assignments to summaries limit nothing", activity.id);
      if (child_flag(task, "Manual")) activity.constraints.not_before = moment(task, "ManualStart");
      return row;
    }
    const std::string placed = moment(task, child_text(task, "ManualStart").empty() ? "Start" : "ManualStart");
    if ((child_flag(task, "Manual") || child_flag(task, "ExternalTask")) && !placed.empty() && row.active) {
      activity.constraints = {.fixed_start = placed, .finish_by = activity.constraints.finish_by};
      if (!elapsed) keep_manual_span(task, calendar, duration, activity);
      tally_.add("manually scheduled and external tasks keep their dates", activity.id);
    }
    read_progress(task, elapsed, calendar, activity);
    if (!elapsed && activity.constraints.fixed_start.empty()) include_pauses(task, calendar, duration, activity);
    const double levelling_delay =
        document_.number(task, "LevelingDelay").value_or(0) / mspdi::kLagUnitsPerMinute / kMinutesPerDay;
    if (levelling_delay != 0) tally_.add("levelling delays were dropped, to level afresh", activity.id);
    if (child_flag(task, "IsSubproject")) tally_.add("inserted projects count as single tasks", activity.id);
    const bool has_early_dates = !child_text(task, "EarlyFinish").empty();
    activity.stored = {moment(task, has_early_dates ? "EarlyStart" : "Start"),
                       moment(task, has_early_dates ? "EarlyFinish" : "Finish"), levelling_delay};
    return row;
  }

  std::vector<OutlineRow> read_tasks() {
    std::vector<pugi::xml_node> tasks;
    for (const pugi::xml_node task : project_.child("Tasks").children("Task")) {
      if (child_text(task, "UID").empty()) document_.fail(task, "a task has no UID");
      const bool is_whole_project = child_text(task, "UID") == "0" && document_.whole(task, "OutlineLevel", 0) == 0;
      if (child_flag(task, "IsNull") || is_whole_project) continue;
      if (!tasks_.emplace(child_text(task, "UID"), task).second)
        document_.fail(task, "the UID " + quote(child_text(task, "UID")) + " is repeated");
      tasks.push_back(task);
    }
    if (std::ranges::none_of(tasks, [](pugi::xml_node task) { return child_text(task, "ID").empty(); })) {
      std::vector<std::pair<int, pugi::xml_node>> numbered;
      for (const pugi::xml_node task : tasks) numbered.emplace_back(document_.whole(task, "ID", 0), task);
      std::ranges::stable_sort(numbered, {}, [](const auto& entry) { return entry.first; });
      std::ranges::transform(numbered, tasks.begin(), [](const auto& entry) { return entry.second; });
    }
    std::vector<OutlineRow> rows;
    for (const pugi::xml_node task : tasks) rows.push_back(read_task(task));
    return rows;
  }

  /// MS Project counts a lag on its successor's calendar, without its resources'.
  void give_lags_their_calendars() {
    for (Activity& activity : data_.activities) {
      for (Link& link : activity.links) {
        if (link.lag.amount != 0 && !link.lag.elapsed) link.calendar = lag_calendars_.at(activity.id);
      }
    }
  }

  /// A date of its own may put a task before the project's start, which then binds only the tasks that no link drives.
  void admit_early_work() {
    std::string first = data_.start;
    for (const Activity& activity : data_.activities) {
      const Constraints& own = activity.constraints;
      for (const std::string& date : {own.fixed_start, own.not_before, activity.actuals.start,
                                      data_.start.empty() ? activity.stored.start : ""}) {
        if (!date.empty() && (first.empty() || date < first)) first = date;
      }
    }
    for (Activity& activity : data_.activities) {
      const bool is_driven = !activity.predecessors.empty() || !activity.links.empty();
      if (first == data_.start || is_driven || !activity.actuals.start.empty() ||
          !activity.constraints.fixed_start.empty())
        continue;
      if (activity.constraints.not_before.empty()) activity.constraints.not_before = data_.start;
    }
    data_.start = first;
  }

  void note_project_settings() {
    if (!child_flag(project_, "ScheduleFromStart", true))
      tally_.add("a project scheduled from its finish was planned from its start", data_.start);
    const std::string status = moment(project_, "StatusDate");
    for (const Activity& activity : data_.activities) {
      if (!activity.actuals.start.empty() || activity.stored.start.empty() || activity.stored.start >= status) continue;
      tally_.add(
          fmt::format(
              "tasks that were to start before the status date stay there, as in MS Project; --data-date {} moves them",
              status),
          activity.id);
    }
  }

  Tally tally_;
  XmlDocument document_;
  pugi::xml_node project_;
  MspdiCalendars calendars_;
  const Calendar* standard_ = nullptr;
  std::map<const Calendar*, WorkCalendar> working_times_;
  ResourceBook book_;
  std::map<int, Worker> workers_;
  // By a task's UID.
  std::unordered_map<std::string, pugi::xml_node> tasks_;
  std::unordered_map<std::string, std::vector<std::pair<const Worker*, double>>> assignments_;
  std::unordered_map<std::string, std::string> lag_calendars_;
  /// Those whose work is not spread evenly, with their longest delay.
  std::unordered_map<std::string, double> uneven_;
  ProjectData data_;
};

}  // namespace

ProjectData parse_mspdi(const Text& text, std::vector<std::string>& notes) { return MspdiReader(text).read(notes); }

}  // namespace gantry
