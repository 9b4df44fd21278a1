#include <fmt/format.h>

#include <algorithm>

#include "formats/durations.hpp"
#include "formats/primavera/xer_resources.hpp"
#include "formats/project_formats.hpp"
#include "gantry/errors.hpp"
#include "model/project/limits.hpp"
#include "model/project/network.hpp"

namespace gantry {
namespace {

/// A project of the file, with the options that Primavera schedules it by.
struct XerProject {
  std::string code;
  std::string_view calendar;
  std::string start, data_date, must_finish_by;
  bool is_baseline = false;
  bool planned = true;
  bool retained_logic = true;
  bool uses_outside_links = true;
  std::string_view lag_calendar = "rcal_Predecessor";
};

void keep_later(std::string& moment, const std::string& other) { moment = std::max(moment, other); }
void keep_earlier(std::string& moment, const std::string& other) {
  if (!other.empty() && (moment.empty() || other < moment)) moment = other;
}

ActivityKind kind_of_type(std::string_view type) {
  if (type == "TT_Mile") return ActivityKind::start_milestone;
  if (type == "TT_FinMile") return ActivityKind::finish_milestone;
  return type == "TT_LOE" || type == "TT_WBS" ? ActivityKind::level_of_effort : ActivityKind::task;
}

LinkType link_type_of(const XerRow& row) {
  const std::string_view type = row["pred_type"];
  const auto* const code = std::ranges::find(kLinkCodes, type.substr(std::min<std::size_t>(type.size(), 3), 2));
  if (code == kLinkCodes.end()) row.fail("pred_type: " + quote(type) + " is no type of link");
  return static_cast<LinkType>(code - kLinkCodes.begin());
}

class XerReader {
 public:
  XerReader(const Text& text, const ProjectOverrides& overrides, std::vector<std::string>& notes)
      : overrides_(overrides),
        notes_(notes),
        tables_(text),
        calendars_(tables_, tally_),
        driving_(find_driving_assignments(tables_)) {
    data_.origin = text.origin;
    data_.rules = ToolRules::p6;
  }

  ProjectData read() {
    read_projects();
    choose_projects();
    tables_.for_each("TASK", [&](const XerRow& row) { read_task(row); });
    make_ids_unique();
    tables_.for_each("TASKPRED", [&](const XerRow& row) { read_link(row); });
    read_xer_wbs(tables_, places_, data_);
    read_xer_codes(tables_, places_, data_);
    read_xer_resources(tables_, places_, data_, tally_);
    if (!data_.wbs.empty() && std::ranges::count(data_.wbs, "", &WbsNode::parent) == 1)
      data_.name = data_.wbs.front().name;
    data_.calendars = calendars_.used();
    tally_.write_notes(data_.origin, notes_);
    return std::move(data_);
  }

 private:
  void read_projects() {
    std::set<std::string_view> with_tasks;
    tables_.for_each("TASK", [&](const XerRow& row) { with_tasks.insert(row["proj_id"]); });
    bool any_is_marked = false;
    tables_.for_each("PROJECT", [&](const XerRow& row) { any_is_marked = any_is_marked || row["export_flag"] == "Y"; });
    tables_.for_each("PROJECT", [&](const XerRow& row) {
      if (!with_tasks.contains(row["proj_id"]) || projects_.contains(row["proj_id"])) return;
      XerProject& project =
          projects_[row["proj_id"]] = {row.text("proj_short_name"), row["clndr_id"], row.moment("plan_start_date"),
                                       row.moment("last_recalc_date"), row.moment("plan_end_date")};
      // Projects that only lend the far end of a link are not marked for export. Some writers mark none.
      project.is_baseline =
          !row["orig_proj_id"].empty() || row["export_flag"] == "N" || (any_is_marked && row["export_flag"].empty());
      in_file_order_.push_back(&project);
    });
    if (projects_.empty()) throw InputError(data_.origin + ": the file holds no project with activities");
    tables_.for_each("SCHEDOPTIONS", [&](const XerRow& row) {
      const auto found = projects_.find(row["proj_id"]);
      if (found == projects_.end()) return;
      XerProject& project = found->second;
      project.retained_logic = row["sched_progress_override"] != "Y";
      project.uses_outside_links = row["sched_outer_depend_type"] != "SD_None";
      if (!row["sched_calendar_on_relationship_lag"].empty())
        project.lag_calendar = row["sched_calendar_on_relationship_lag"];
      if (row["sched_retained_logic"] == "N" && project.retained_logic) {
        tally_.add("projects scheduled by actual dates were planned with retained logic", project.code);
      }
    });
  }

  void choose_projects() {
    std::vector<std::string> codes;
    for (const XerProject* project : in_file_order_) codes.push_back(project->code);
    for (const std::string& wanted : overrides_.projects) {
      if (lower(wanted) == "all" || std::ranges::count(codes, lower(wanted), lower) > 0) continue;
      throw InputError(fmt::format("{}: --project: there is no project {}; the file holds {}", data_.origin,
                                   quote(wanted), quote_some(codes)));
    }
    const auto is_asked = [&](const std::string& code) {
      return std::ranges::count(overrides_.projects, lower(code), lower) > 0;
    };
    const bool only_baselines = std::ranges::all_of(in_file_order_, &XerProject::is_baseline);
    const bool all = overrides_.projects.empty() || is_asked("all");
    data_.retained_logic = false;
    for (XerProject* project : in_file_order_) {
      project->planned = is_asked(project->code) || (all && (only_baselines || !project->is_baseline));
      if (all && !project->planned) tally_.add("baselines and outside projects were left out", project->code);
      if (!project->planned) continue;
      if (data_.calendar.empty())
        data_.calendar = calendars_.get(calendars_.has(project->calendar) ? project->calendar : "").id;
      keep_earlier(data_.start, project->start);
      keep_earlier(data_.data_date, project->data_date);
      data_.retained_logic = data_.retained_logic || project->retained_logic;
      if (!project->must_finish_by.empty()) {
        tally_.add("a project's must-finish-by date sets no late dates here; --deadline reports on it",
                   project->must_finish_by);
      }
    }
    if (all && codes.size() > 1) {
      notes_.push_back(fmt::format("{} holds {} projects, planned together: {}. --project chooses among them.",
                                   data_.origin, codes.size(), quote_some(codes)));
    }
  }

  void read_constraint(std::string_view type, const std::string& moment, Activity& activity) {
    Constraints& constraints = activity.constraints;
    if (type == "CS_ALAP") constraints.as_late_as_possible = true;
    if (type.empty() || type == "CS_ALAP" || moment.empty()) return;
    if (!is_one_of(type, "CS_MSO CS_MSOA CS_MSOB CS_MEO CS_MEOA CS_MEOB CS_MANDSTART CS_MANDFIN")) {
      tally_.add("constraints of an unknown type were left out", activity.id);
    }
    // "Start on" and "finish on" bind both ways, but unlike the mandatory kinds they yield to links.
    if (type == "CS_MSO" || type == "CS_MSOA") keep_later(constraints.not_before, moment);
    if (type == "CS_MSO" || type == "CS_MSOB") keep_earlier(constraints.start_by, moment);
    if (type == "CS_MEO" || type == "CS_MEOA") keep_later(constraints.finish_not_before, moment);
    if (type == "CS_MEO" || type == "CS_MEOB") keep_earlier(constraints.finish_by, moment);
    if (type == "CS_MANDSTART" && constraints.fixed_finish.empty()) constraints.fixed_start = moment;
    if (type == "CS_MANDFIN" && constraints.fixed_start.empty()) constraints.fixed_finish = moment;
  }

  void read_progress(const XerRow& row, Activity& activity) {
    if (row["status_code"] == "TK_NotStart") return;
    Actuals& actuals = activity.actuals = {row.moment("act_start_date"), row.moment("act_end_date")};
    if (row["status_code"] == "TK_Active") actuals.finish.clear();
    if (row["status_code"] == "TK_Complete" && actuals.finish.empty()) actuals.finish = actuals.start;
    if (actuals.start.empty()) actuals.start = actuals.finish;
    if (!actuals.finish.empty() && actuals.finish < actuals.start) {
      tally_.add("actual starts that lie after their finishes were moved to them", activity.id);
      actuals.start = actuals.finish;
    }
  }

  void read_work(const XerRow& row, const XerProject& project, Activity& activity) {
    const Calendar* calendar = &calendars_.get(row["clndr_id"].empty() ? project.calendar : row["clndr_id"]);
    lag_calendars_.push_back(calendar);
    const double planned = row.number("target_drtn_hr_cnt").value_or(0);
    double remaining = remaining_hours(row);
    const auto driving = driving_.find(row["task_id"]);
    if (row["task_type"] == "TT_Rsrc" && driving != driving_.end() && calendars_.has(driving->second.calendar)) {
      calendar = &calendars_.get(driving->second.calendar);
      remaining = driving->second.hours;
      if (driving->second.has_other_calendars) {
        tally_.add("resource-dependent activities follow the calendar of their longest assignment alone", activity.id);
      }
    }
    activity.calendar = calendar->id;
    if (activity.kind == ActivityKind::start_milestone || activity.kind == ActivityKind::finish_milestone) return;
    const bool started = !activity.actuals.start.empty();
    // Primavera lets a task of no duration wait for working time, as a start milestone does.
    if (activity.kind == ActivityKind::task && !started && remaining == 0)
      activity.kind = ActivityKind::start_milestone;
    set_duration(activity.modes.front(),
                 working_time(60 * (started ? std::max(planned, remaining) : remaining), *calendar));
    if (started && activity.actuals.finish.empty())
      activity.actuals.remaining = working_time(60 * remaining, *calendar);
  }

  void keep_outside_dates(const XerRow& row) {
    const auto first_of = [&](const char* actual, const char* early) {
      return row[actual].empty() ? row.moment(early) : row.moment(actual);
    };
    outside_[row["task_id"]] = {first_of("act_start_date", "early_start_date"),
                                first_of("act_end_date", "early_end_date")};
  }

  /// A predecessor that is not planned here keeps its dates, which hold its successor back.
  void read_outside_link(const XerRow& row, const XerProject& project, const Calendar& calendar, Activity& successor) {
    const auto outside = outside_.find(row["pred_task_id"]);
    const LinkType type = link_type_of(row);
    const auto moment = outside == outside_.end()
                            ? std::nullopt
                            : parse_iso_moment(is_from_finish(type) ? outside->second.finish : outside->second.start);
    if (!moment || !project.uses_outside_links)
      return tally_.add("links from activities that are not planned here were left out", successor.id);
    if (!successor.actuals.start.empty()) return;

    constexpr double kLongestLag = 1e6;
    const auto lag =
        static_cast<Minutes>(60 * std::clamp(row.number("lag_hr_cnt").value_or(0), -kLongestLag, kLongestLag));
    const std::string date = iso_moment(lag == 0 ? *moment : WorkCalendar(calendar).after(*moment, lag));
    keep_later(is_to_finish(type) ? successor.constraints.finish_not_before : successor.constraints.not_before, date);
    tally_.add("links from projects that are not planned here hold their successors to the dates in the file",
               successor.id);
  }

  void read_task(const XerRow& row) {
    const auto found = projects_.find(row["proj_id"]);
    if (found == projects_.end())
      row.fail(fmt::format("activity {} belongs to no project of the file", quote(row["task_code"])));
    const XerProject& project = found->second;
    if (!project.planned) return keep_outside_dates(row);
    if (!places_.emplace(row["task_id"], data_.activities.size()).second)
      row.fail("task_id " + quote(row["task_id"]) + " is repeated");
    if (data_.activities.size() == limits::kActivities)
      row.fail(fmt::format("there are more activities than the limit of {}", limits::kActivities));
    owners_.push_back(&project);
    Activity& activity = data_.activities.emplace_back(Activity{.id = row.text("task_code"),
                                                                .modes = {{}},
                                                                .name = row.text("task_name"),
                                                                .origin = fmt::format("line {}", row.line()),
                                                                .kind = kind_of_type(row["task_type"])});
    read_progress(row, activity);
    read_work(row, project, activity);
    const std::string& last_actual = activity.actuals.finish.empty() ? activity.actuals.start : activity.actuals.finish;
    if (!project.data_date.empty() && date_part(last_actual) > project.data_date)
      tally_.add("actual dates after the data date hold no work back, as in P6", activity.id);
    if (!activity.actuals.finish.empty()) return;
    activity.stored = {activity.actuals.start.empty() ? row.moment("early_start_date") : activity.actuals.start,
                       row.moment("early_end_date")};
    read_constraint(row["cstr_type"], row.moment("cstr_date"), activity);
    read_constraint(row["cstr_type2"], row.moment("cstr_date2"), activity);
    std::string& not_before = activity.constraints.not_before;
    // What has begun is past its start constraint.
    if (!activity.actuals.start.empty()) not_before = row.moment("resume_date");
    if (project.uses_outside_links && activity.actuals.start.empty())
      keep_later(not_before, row.moment("external_early_start_date"));
    // In a file of several projects, each keeps its own start and data date.
    const std::string floor = std::max(project.start, project.data_date);
    if (floor > std::max(data_.start, data_.data_date)) keep_later(not_before, floor);
    if (!row["expect_end_date"].empty())
      tally_.add("expected finishes count through the remaining durations that they gave", activity.id);
    if (row["task_type"] == "TT_WBS")
      tally_.add("WBS summary activities span their links, not their branches", activity.id);
  }

  /// An Activity ID is unique only within its project.
  void make_ids_unique() {
    std::unordered_map<std::string, int> uses;
    for (const Activity& activity : data_.activities) ++uses[activity.id];
    for (std::size_t place = 0; place < owners_.size(); ++place) {
      std::string& id = data_.activities[place].id;
      if (uses[id] == 1) continue;
      id = owners_[place]->code + "/" + id;
      tally_.add("ids that several projects share were given their project's name", id);
    }
  }

  void read_link(const XerRow& row) {
    const auto after = places_.find(row["task_id"]);
    if (after == places_.end()) return;
    Activity& successor = data_.activities[after->second];
    const XerProject& project = *owners_[after->second];
    const auto before = places_.find(row["pred_task_id"]);
    if (before == places_.end()) return read_outside_link(row, project, *lag_calendars_[after->second], successor);
    if (!project.uses_outside_links && owners_[before->second] != &project) {
      return tally_.add("links between projects were left out, as the file's options ask", successor.id);
    }
    // Where only some projects override their logic with progress, those lose the links that it overrides.
    if (data_.retained_logic && !project.retained_logic && !successor.actuals.start.empty()) return;

    Link link{data_.activities[before->second].id, link_type_of(row)};
    if (const double hours = row.number("lag_hr_cnt").value_or(0); hours != 0) {
      const Calendar* calendar =
          lag_calendars_[project.lag_calendar == "rcal_Successor" ? after->second : before->second];
      if (project.lag_calendar.starts_with("rcal_Proj")) calendar = &calendars_.get(project.calendar);
      link.lag = project.lag_calendar == "rcal_24Hour" ? Duration{hours, TimeUnit::hours, true}
                                                       : working_time(60 * hours, *calendar);
      if (!link.lag.elapsed && calendar->id != data_.activities[before->second].calendar) link.calendar = calendar->id;
    }
    add_link(successor, std::move(link));
  }

  const ProjectOverrides& overrides_;
  std::vector<std::string>& notes_;
  Tally tally_;
  XerTables tables_;
  XerCalendars calendars_;
  std::unordered_map<std::string_view, DrivingAssignment> driving_;
  std::map<std::string_view, XerProject> projects_;
  std::vector<XerProject*> in_file_order_;
  XerActivities places_;
  std::unordered_map<std::string_view, StoredDates> outside_;
  std::vector<const XerProject*> owners_;       ///< [activity]
  std::vector<const Calendar*> lag_calendars_;  ///< [activity] Its own, even where it follows a resource's.
  ProjectData data_;
};

}  // namespace

ProjectData parse_xer(const Text& text, const ProjectOverrides& overrides, std::vector<std::string>& notes) {
  return XerReader(text, overrides, notes).read();
}

}  // namespace gantry
