#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <queue>

#include "gantry/errors.hpp"
#include "model/project/features.hpp"
#include "model/project/limits.hpp"
#include "model/project/responses.hpp"
#include "model/project/risks.hpp"
#include "model/time/timeline.hpp"

namespace gantry {
namespace {

class Validator {
 public:
  explicit Validator(const ProjectData& data) : data_(data) {}

  Network resolve() {
    check_size();
    index_resources();
    check_terms();
    for (const Activity& activity : data_.activities) {
      if (activity.id.empty()) fail(activity, "the id is empty");
      const auto [first, added] = network_.activity_index.emplace(activity.id, network_.activity_index.size());
      if (!added) fail(activity, "the id is repeated" + first_use(data_.activities[first->second]));
    }
    for (const Activity& activity : data_.activities) {
      resolve_links(activity);
      resolve_modes(activity);
    }
    sort_topologically();
    resolve_calendars();
    index_wbs();
    check_risks(data_, network_);
    check_responses(data_, network_);
    find_features(data_, network_);
    // Building a timeline checks every date, lag and calendar that an activity names.
    if (network_.timed() || !data_.start.empty()) make_timeline(data_, network_, 0);
    return std::move(network_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw InputError(fault_in(data_, nullptr, cause)); }

  [[noreturn]] void fail(const Activity& activity, const std::string& cause) const {
    throw InputError(fault_in(data_, &activity, cause));
  }

  static std::string first_use(const Activity& activity) {
    return activity.origin.empty() ? "" : " (first used at " + activity.origin + ")";
  }
  static bool is_money(double value) { return std::abs(value) <= limits::kMoney; }

  void check_size() const {
    if (data_.activities.empty()) fail("the project has no activities");
    if (data_.activities.size() > limits::kActivities) {
      fail(fmt::format("{} activities are more than the limit of {}", data_.activities.size(), limits::kActivities));
    }
    if (data_.resources.size() > limits::kResources) {
      fail(fmt::format("{} resources are more than the limit of {}", data_.resources.size(), limits::kResources));
    }
    std::int64_t modes = 0;
    for (const Activity& activity : data_.activities) modes += std::ssize(activity.modes);
    if (modes * std::ssize(data_.resources) > limits::kDemandCells) {
      fail(fmt::format("modes times resources is more than the limit of {}", limits::kDemandCells));
    }
  }

  void index_resources() {
    for (const Resource& resource : data_.resources) {
      if (resource.id.empty()) fail("a resource has an empty id");
      if (!resource_index_.emplace(resource.id, resource_index_.size()).second) {
        fail(fmt::format("resource '{}': the id is repeated", resource.id));
      }
      if (resource.parts < 1) fail(fmt::format("resource '{}': a unit has at least one part", resource.id));
      if (resource.capacity < 0 || resource.capacity > limits::kAmount) {
        fail(fmt::format("resource '{}': the capacity must be from 0 to {}", resource.id, limits::kAmount));
      }
    }
  }

  void check_terms() const {
    if (!is_money(data_.payment) || data_.payment < 0) fail("payment: must be from 0 to 1e15");
    if (!(data_.daily_discount_rate >= 0 && data_.daily_discount_rate <= 1)) {
      fail("daily_discount_rate: must be from 0 to 1");
    }
    for (const auto& [name, variables] : data_.weather_limits) {
      for (const auto& [variable, limit] : variables) {
        const std::string place = fmt::format("weather limit '{}' of '{}'", variable, name);
        if (!limit.min && !limit.max) fail(place + ": needs a min or a max");
        if (!std::isfinite(limit.min.value_or(0) + limit.max.value_or(0))) fail(place + ": is not a finite number");
        if (limit.min && limit.max && *limit.min > *limit.max) fail(place + ": its min is above its max");
      }
    }
  }

  void resolve_links(const Activity& activity) {
    std::vector<int>& links = network_.predecessors.emplace_back();
    for (const Link& link : links_of(activity)) {
      const auto found = network_.activity_index.find(link.id);
      if (found == network_.activity_index.end()) fail(activity, fmt::format("unknown predecessor '{}'", link.id));
      const bool drives = activity.kind != ActivityKind::level_of_effort &&
                          data_.activities[found->second].kind != ActivityKind::level_of_effort;
      if (drives) links.push_back(found->second);
    }
    std::ranges::sort(links);
    links.erase(std::unique(links.begin(), links.end()), links.end());
    // A sheet may name classes and leave all their limits to a later run with weather.
    if (!activity.weather.empty() && !data_.weather_limits.empty() &&
        !data_.weather_limits.contains(activity.weather)) {
      fail(activity, fmt::format("unknown weather class '{}'", activity.weather));
    }
  }

  void index_wbs() {
    std::vector<int> depths;
    for (const WbsNode& node : data_.wbs) {
      const auto parent = network_.wbs_index.find(node.parent);
      if (!node.parent.empty() && parent == network_.wbs_index.end()) {
        fail(fmt::format("WBS node '{}': its parent '{}' does not stand before it", node.id, node.parent));
      }
      if (depths.emplace_back(node.parent.empty() ? 1 : depths[parent->second] + 1) > limits::kWbsDepth + 1) {
        fail(fmt::format("WBS node '{}': it lies deeper than the limit of {}", node.id, limits::kWbsDepth));
      }
      if (node.id.empty() || !network_.wbs_index.emplace(node.id, network_.wbs_index.size()).second) {
        fail(fmt::format("WBS node '{}': the id is empty or repeated", node.id));
      }
    }
    for (const Activity& activity : data_.activities) {
      if (!activity.wbs.empty() && !network_.wbs_index.contains(activity.wbs))
        fail(activity, fmt::format("unknown WBS node '{}'", activity.wbs));
    }
  }

  void resolve_calendars() {
    if (data_.calendars.size() > limits::kCalendars) {
      fail(fmt::format("{} calendars are more than the limit of {}", data_.calendars.size(), limits::kCalendars));
    }
    network_.calendars.emplace_back();
    for (const Calendar& calendar : data_.calendars) {
      if (calendar.id.empty()) fail("a calendar has an empty id");
      if (!network_.calendar_index.emplace(calendar.id, network_.calendars.size()).second) {
        fail(fmt::format("calendar '{}': the id is repeated", calendar.id));
      }
      try {
        network_.calendars.emplace_back(calendar);
      } catch (const InputError& error) {
        const auto user = std::ranges::find(data_.activities, calendar.id, &Activity::calendar);
        throw InputError(fault_in(data_, user == data_.activities.end() ? nullptr : &*user,
                                  fmt::format("calendar '{}': {}", calendar.id, error.what())));
      }
    }
    if (!data_.calendar.empty() && !network_.calendar_index.contains(data_.calendar)) {
      fail(fmt::format("unknown calendar '{}'", data_.calendar));
    }
  }

  void resolve_modes(const Activity& activity) {
    if (activity.modes.empty() || activity.modes.size() > limits::kModes) {
      fail(activity, fmt::format("needs from 1 to {} modes", limits::kModes));
    }
    auto& rows = network_.demands.emplace_back();
    int longest = 0;
    for (const Mode& mode : activity.modes) {
      if (mode.duration < 0) fail(activity, "the duration is negative");
      if (!is_money(mode.fixed_cost) || !is_money(mode.daily_cost) || mode.fixed_cost < 0 || mode.daily_cost < 0) {
        fail(activity, "a cost is negative or above 1e15");
      }
      longest = std::max(longest, mode.duration);
      std::vector<int>& row = rows.emplace_back(data_.resources.size());
      for (const auto& [id, amount] : mode.demands) {
        const auto found = resource_index_.find(id);
        if (found == resource_index_.end()) fail(activity, fmt::format("unknown resource '{}'", id));
        if (amount < 0 || amount > limits::kAmount) {
          fail(activity, fmt::format("the demand for '{}' must be from 0 to {}", id, limits::kAmount));
        }
        row[found->second] = amount;
      }
    }
    horizon_ += longest;
    if (horizon_ > limits::kHorizon) {
      fail(activity, fmt::format("the durations add up to more than the limit of {}", limits::kHorizon));
    }
  }

  void sort_topologically() {
    const int count = static_cast<int>(data_.activities.size());
    std::vector<std::vector<int>> successors(count);
    std::vector<int> waiting(count);
    std::priority_queue<int, std::vector<int>, std::greater<>> free;
    for (int activity = 0; activity < count; ++activity) {
      for (const int predecessor : network_.predecessors[activity]) successors[predecessor].push_back(activity);
      waiting[activity] = static_cast<int>(network_.predecessors[activity].size());
      if (waiting[activity] == 0) free.push(activity);
    }
    while (!free.empty()) {
      const int activity = network_.topological_order.emplace_back(free.top());
      free.pop();
      for (const int successor : successors[activity]) {
        if (--waiting[successor] == 0) free.push(successor);
      }
    }
    if (std::ssize(network_.topological_order) < count) report_cycle(waiting);
  }

  /// Every activity still waiting has a predecessor that waits too, so walking back must close a cycle.
  [[noreturn]] void report_cycle(const std::vector<int>& waiting) const {
    std::vector<int> path;
    std::vector<bool> seen(waiting.size());
    int activity = static_cast<int>(std::ranges::max_element(waiting) - waiting.begin());
    for (; !seen[activity]; activity = *std::ranges::find_if(network_.predecessors[activity],
                                                             [&](int other) { return waiting[other] > 0; })) {
      seen[activity] = true;
      path.push_back(activity);
    }
    std::string cycle = data_.activities[activity].id;
    for (auto step = path.rbegin();; ++step) {
      cycle += " -> " + data_.activities[*step].id;
      if (*step == activity) break;
    }
    fail(data_.activities[activity], "the precedences form a cycle: " + cycle);
  }

  const ProjectData& data_;
  Network network_;
  std::unordered_map<std::string, int> resource_index_;
  std::int64_t horizon_ = 0;
};

}  // namespace

Project::Project(ProjectData data)
    : data_(std::make_shared<const ProjectData>(std::move(data))),
      network_(std::make_shared<const Network>(Validator(*data_).resolve())) {}

const Network& network_of(const Project& project) { return *project.network_; }

bool has_money(const ProjectData& data) {
  const auto costs = [](const Mode& mode) { return mode.fixed_cost != 0 || mode.daily_cost != 0; };
  if (std::ranges::any_of(data.risks, [](const RiskEvent& risk) { return risk.cost.has_value(); })) return true;
  return data.payment != 0 || std::ranges::any_of(data.activities, [&](const Activity& activity) {
           return std::ranges::any_of(activity.modes, costs);
         });
}

bool money_varies(const ProjectData& data) {
  if (data.daily_discount_rate != 0) return has_money(data);
  const auto runs_with_time = [](const Activity& activity) {
    return std::ranges::any_of(activity.modes, [](const Mode& mode) { return mode.daily_cost != 0; });
  };
  return std::ranges::any_of(data.activities, runs_with_time) ||
         std::ranges::any_of(data.risks, [](const RiskEvent& risk) { return risk.cost.has_value(); });
}

}  // namespace gantry
