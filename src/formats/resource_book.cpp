#include "formats/resource_book.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <unordered_map>

#include "model/project/network.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

/// The fewest parts of a unit in which every amount is whole; hundredths, or finer where those would lose an amount.
int parts_for(const std::vector<double>& amounts) {
  for (const int parts : {1, 2, 4, 8, 16}) {
    const auto is_whole = [&](double amount) { return std::abs(amount * parts - std::round(amount * parts)) < 1e-6; };
    if (std::ranges::all_of(amounts, is_whole)) return parts;
  }
  return std::ranges::any_of(amounts, [](double amount) { return amount > 0 && amount < 0.05; }) ? 10'000 : 100;
}

}  // namespace

int in_parts(double units, int parts) {
  return static_cast<int>(std::lround(std::clamp(units * parts, 0.0, 1.0 * kNoLimit)));
}

int ResourceBook::add(ResourcePool pool) {
  pools_.push_back(std::move(pool));
  uses_.emplace_back();
  return static_cast<int>(pools_.size()) - 1;
}

void ResourceBook::assign(int pool, std::size_t activity, std::size_t mode, double units) {
  if (units > 0) uses_[pool].push_back({activity, mode, units});
}

void ResourceBook::write_to(ProjectData& data) const {
  std::set<std::string> taken;
  for (const Resource& resource : data.resources) taken.insert(resource.id);
  for (std::size_t index = 0; index < pools_.size(); ++index) {
    if (uses_[index].empty()) continue;
    const ResourcePool& pool = pools_[index];
    std::vector<double> amounts;
    for (const Use& use : uses_[index]) amounts.push_back(use.units);
    for (const auto& [from, limit] : pool.limits) amounts.push_back(limit);
    Resource resource{.id = pool.id, .capacity = kNoLimit, .name = pool.name, .parts = parts_for(amounts)};
    for (int copy = 2; resource.id.empty() || !taken.insert(resource.id).second; ++copy)
      resource.id = fmt::format("{} ({})", pool.id, copy);
    int last = -1;
    for (const auto& [from, limit] : pool.limits) {
      const int capacity = in_parts(limit, resource.parts);
      if (last < 0) {
        resource.capacity = capacity;
      } else if (capacity != last) {
        resource.changes.push_back({from, capacity});
      }
      last = capacity;
    }
    for (const Use& use : uses_[index]) {
      int& demand = data.activities[use.activity].modes[use.mode].demands[resource.id];
      demand = in_parts(use.units + 1.0 * demand / resource.parts, resource.parts);
    }
    data.resources.push_back(std::move(resource));
  }
}

}  // namespace gantry
