#include "model/project/network.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace gantry {

std::vector<Link> links_of(const Activity& activity) {
  std::vector<Link> links;
  links.reserve(activity.predecessors.size() + activity.links.size());
  for (const std::string& id : activity.predecessors) links.push_back({id});
  links.insert(links.end(), activity.links.begin(), activity.links.end());
  return links;
}

void add_link(Activity& activity, Link link) {
  if (link.type == LinkType::finish_to_start && link.lag.amount == 0) {
    activity.predecessors.push_back(std::move(link.id));
  } else {
    activity.links.push_back(std::move(link));
  }
}

int least_capacity(const Resource& resource) {
  int least = resource.capacity;
  for (const CapacityChange& change : resource.changes) least = std::min(least, change.capacity);
  return least;
}

int greatest_capacity(const Resource& resource) {
  int most = resource.capacity;
  for (const CapacityChange& change : resource.changes) most = std::max(most, change.capacity);
  return most;
}

bool holds_resources(const Activity& activity, const Mode& mode) {
  if (activity.kind != ActivityKind::task || !activity.actuals.finish.empty()) return false;
  return activity.actuals.remaining.value_or(duration_of(mode)).amount > 0;
}

Project without_resources(const Project& project) {
  ProjectData data = project.data();
  data.resources.clear();
  data.responses.clear();
  for (Activity& activity : data.activities) {
    for (Mode& mode : activity.modes) mode.demands.clear();
  }
  return Project(std::move(data));
}

std::string fault_in(const ProjectData& data, const Activity* activity, const std::string& cause) {
  const auto place = [](const std::string& origin) { return origin.empty() ? "" : origin + ": "; };
  if (activity == nullptr) return place(data.origin) + cause;
  return fmt::format("{}{}activity '{}': {}", place(data.origin), place(activity->origin), activity->id, cause);
}

}  // namespace gantry
