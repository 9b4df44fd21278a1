#pragma once

#include <array>
#include <string>
#include <unordered_map>
#include <vector>

#include "gantry/project.hpp"
#include "model/time/work_calendar.hpp"

namespace gantry {

/// A project with its ids resolved. Activities, modes and resources count as in the input, from 0.
struct Network {
  std::unordered_map<std::string, int> activity_index;
  std::vector<std::vector<int>> predecessors;          ///< By links of any type, but for those of a level of effort.
  std::vector<int> topological_order;                  ///< The input's order, wherever precedences allow.
  std::vector<std::vector<std::vector<int>>> demands;  ///< [activity][mode][resource]

  std::vector<WorkCalendar> calendars;  ///< One that always works, and then the input's.
  std::unordered_map<std::string, int> calendar_index;
  std::unordered_map<std::string, int> wbs_index;
  /// What the project has beyond whole days and finish-to-start links, such as "calendars". With none it is plain, and
  /// the fast kernels plan it; any other is timed.
  std::string timed_feature;
  bool dated = false;  ///< Whether the plan depends on the date of the start.

  [[nodiscard]] bool timed() const { return !timed_feature.empty(); }
};

/// In the order of `LinkType`.
inline constexpr std::array kLinkCodes{"FS", "SS", "FF", "SF"};

inline bool is_from_finish(LinkType type) {
  return type == LinkType::finish_to_start || type == LinkType::finish_to_finish;
}
inline bool is_to_finish(LinkType type) {
  return type == LinkType::finish_to_finish || type == LinkType::start_to_finish;
}

/// An activity's `predecessors` and `links` together.
std::vector<Link> links_of(const Activity& activity);

/// Adds a link to `predecessors` where that says all of it, and else to `links`.
void add_link(Activity& activity, Link link);

/// The least and the most that a resource ever has.
int least_capacity(const Resource& resource);
int greatest_capacity(const Resource& resource);

inline Duration duration_of(const Mode& mode) { return mode.length.value_or(Duration{1.0 * mode.duration}); }

/// The id of its own calendar, or else of the project's.
inline const std::string& calendar_id_of(const ProjectData& data, const Activity& activity) {
  return activity.calendar.empty() ? data.calendar : activity.calendar;
}

inline bool has_progress(const Activity& activity) {
  return !activity.actuals.start.empty() || !activity.actuals.finish.empty();
}

inline bool has_fixed_date(const Activity& activity) {
  return !activity.constraints.fixed_start.empty() || !activity.constraints.fixed_finish.empty();
}

inline bool has_goal(const Activity& activity) {
  return !activity.constraints.start_by.empty() || !activity.constraints.finish_by.empty();
}

inline bool has_date_constraint(const Activity& activity) {
  const Constraints& own = activity.constraints;
  return !own.not_before.empty() || !own.finish_not_before.empty() || has_fixed_date(activity) || has_goal(activity);
}

/// Whether its start is not the plan's to choose.
inline bool is_pinned(const Activity& activity) { return has_progress(activity) || has_fixed_date(activity); }

/// Whether an activity has work left in a mode, and so holds its renewable resources.
bool holds_resources(const Activity& activity, const Mode& mode);

/// The same project with no resources and no demands.
Project without_resources(const Project& project);

/// A message with the file and, unless it is null, the activity.
std::string fault_in(const ProjectData& data, const Activity* activity, const std::string& cause);

const Network& network_of(const Project& project);

/// Whether the project has a payment or any cost.
bool has_money(const ProjectData& data);

/// Whether its money can differ from one scenario to the next.
bool money_varies(const ProjectData& data);

}  // namespace gantry
