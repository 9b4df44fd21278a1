#include "formats/unset_limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "model/project/network.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

// A limit looks unset if, for over half of its work, the file's own dates overdraw it many times: `kTimesAlone`, or
// `kTimesInACrowd` with more activities at once than one person could be booked on.
constexpr double kTimesAlone = 12, kTimesInACrowd = 3;
constexpr int kCrowd = 10;

struct Usage {
  int greatest = 0;
  const Activity* neediest = nullptr;
  std::vector<std::pair<Minutes, int>> changes;
};

std::unordered_map<std::string, Usage> usage_by_resource(const ProjectData& data) {
  std::unordered_map<std::string, Usage> usages;
  for (const Activity& activity : data.activities) {
    const Mode& mode = activity.modes.front();
    if (mode.demands.empty() || !holds_resources(activity, mode)) continue;
    const auto start =
        parse_iso_moment(std::max(activity.stored.start, activity.stored.start.empty() ? "" : data.data_date));
    const auto finish = parse_iso_moment(activity.stored.finish);
    for (const auto& [id, demand] : mode.demands) {
      Usage& usage = usages[id];
      if (demand > usage.greatest) usage.neediest = &activity;
      usage.greatest = std::max(usage.greatest, demand);
      if (start && finish && *start < *finish && demand > 0)
        usage.changes.insert(usage.changes.end(), {{*start, demand}, {*finish, -demand}});
    }
  }
  return usages;
}

bool is_overdrawn_many_times(std::vector<std::pair<Minutes, int>> changes, double limit) {
  std::ranges::sort(changes);
  double use = 0;
  int activities = 0;
  double work = 0;
  double overdrawn_work = 0;
  for (std::size_t step = 0; step + 1 < changes.size(); ++step) {
    use += changes[step].second;
    activities += changes[step].second > 0 ? 1 : -1;
    const double done = use * static_cast<double>(changes[step + 1].first - changes[step].first);
    work += done;
    if (use > limit * (activities > kCrowd ? kTimesInACrowd : kTimesAlone)) overdrawn_work += done;
  }
  return overdrawn_work > work / 2;
}

void raise_greatest_capacity(Resource& resource, int capacity) {
  const int limit = greatest_capacity(resource);
  if (resource.capacity == limit) resource.capacity = capacity;
  for (CapacityChange& change : resource.changes) {
    if (change.capacity == limit) change.capacity = capacity;
  }
}

}  // namespace

void review_limits(const ProjectOverrides& overrides, ProjectData& data, std::vector<std::string>& notes) {
  constexpr std::size_t kMostNamed = 12;
  std::unordered_map<std::string, Usage> usages = usage_by_resource(data);
  std::vector<std::string> reviewed;
  for (Resource& resource : data.resources) {
    const auto names_it = [&](const auto& entry) {
      return lower(entry.first) == lower(resource.id) || lower(entry.first) == lower(resource.name);
    };
    const int limit = greatest_capacity(resource);
    if (limit == kNoLimit || !resource.renewable || std::ranges::any_of(overrides.capacities, names_it)) continue;
    Usage& usage = usages[resource.id];
    const std::string name = resource.name.empty() || resource.name == resource.id
                                 ? quote(resource.id)
                                 : fmt::format("{} {}", quote(resource.id), quote(resource.name));
    if (usage.greatest > limit) {
      reviewed.push_back(fmt::format("{} (its limit is {:g}, and activity {} alone needs {:g})", name,
                                     1.0 * limit / resource.parts, quote(usage.neediest->id),
                                     1.0 * usage.greatest / resource.parts));
    } else if (!overrides.all_limits && is_overdrawn_many_times(std::move(usage.changes), limit)) {
      reviewed.push_back(name + " (the file's own dates overdraw it many times over)");
    } else {
      continue;
    }
    if (!overrides.all_limits) resource.changes.clear();
    raise_greatest_capacity(resource, overrides.all_limits ? usage.greatest : kNoLimit);
  }
  if (reviewed.empty()) return;
  const std::string rest =
      reviewed.size() > kMostNamed ? fmt::format("; and {} more", reviewed.size() - kMostNamed) : "";
  reviewed.resize(std::min(reviewed.size(), kMostNamed));
  const std::string list = fmt::format("{}{}", fmt::join(reviewed, "; "), rest);
  notes.push_back(overrides.all_limits
                      ? fmt::format("{}: resource limits below the need of a single activity were raised to that need: "
                                    "{}. --capacity NAME=N sets the real limit.",
                                    data.origin, list)
                      : fmt::format("{}: these resource limits look unset, and were left out: {}. --capacity NAME=N or "
                                    "a side sheet sets a real limit, and --all-limits levels on all of them.",
                                    data.origin, list));
}

}  // namespace gantry
