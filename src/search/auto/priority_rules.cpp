#include "search/auto/priority_rules.hpp"

#include <cmath>
#include <numeric>

#include "model/project/ancestry.hpp"
#include "search/lists.hpp"

namespace gantry {
namespace {

/// The work that waits for each activity, its own included.
std::vector<double> work_downstream(const kernels::ProjectView& project, const std::vector<double>& work) {
  std::vector<double> sums = work;
  Ancestry ancestry(project.activities);
  for (int later = 0; later < project.activities; ++later) {
    for (const int predecessor : project.before.of(later)) ancestry.link(predecessor, later);
    for (int earlier = 0; earlier < later; ++earlier)
      sums[earlier] += ancestry.precedes(earlier, later) ? work[later] : 0;
  }
  return sums;
}

}  // namespace

std::vector<double> standardised(std::vector<double> values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  for (double& value : values) value -= mean;
  const double deviation = std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0) / count);
  for (double& value : values) value = deviation > 1e-9 * (1 + std::abs(mean)) ? value / deviation : 0;
  return values;
}

PriorityRules::PriorityRules(const kernels::ProjectView& project, const Choices& choices)
    : latest_start_(standardised(latest_start_keys(project, choices))) {
  std::vector<double> duration;
  std::vector<double> share;
  std::vector<double> work;
  for (int activity = 0; activity < project.activities; ++activity) {
    const int mode = mode_of(project, choices, activity);
    duration.push_back(project.duration[mode]);
    work.push_back(project.work[mode]);
    share.push_back(work.back() / std::max(1.0, duration.back()));
  }
  traits_ = {duration, share, longest_paths(project, [&](int activity) { return duration[activity]; }),
             longest_paths(
                 project, [&](int activity) { return work[activity]; }, true)};
  if (project.activities <= Ancestry::kMostActivities) traits_.push_back(work_downstream(project, work));
  for (std::vector<double>& trait : traits_) trait = standardised(std::move(trait));
}

std::vector<double> PriorityRules::keys(const std::vector<double>& weights) const {
  std::vector<double> keys = latest_start_;
  for (std::size_t trait = 0; trait < traits_.size(); ++trait) {
    for (std::size_t activity = 0; activity < keys.size(); ++activity)
      keys[activity] += weights[trait] * traits_[trait][activity];
  }
  return standardised(std::move(keys));
}

}  // namespace gantry
