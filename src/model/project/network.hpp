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

/// The most that a resource ever has.
int greatest_capacity(const Resource& resource);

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
