#include "solve/usual_budgets.hpp"

#include <algorithm>
#include <cmath>

#include "model/tables/simulation_tables.hpp"

namespace gantry {
namespace {

/// In activities placed or simulated.
constexpr double kScheduleSearchSteps = 2.5e7, kPolicySearchSteps = 6e7, kTimedSearchSteps = 3e7,
                 kSweepSearchSteps = 8e8;
constexpr double kMostSchedules = 2e5, kMostPolicies = 4e5, kMostSweeps = 2e6;
constexpr std::int64_t kPapersSchedules = 5'000, kPapersPolicies = 30'000;

/// Finding room for an activity takes longer in a larger project.
double steps_of_a_pass(const Project& project) {
  const auto size = static_cast<double>(project.data().activities.size());
  return size * (1 + size / 1000);
}

std::int64_t in_thousands(double schedules) {
  return static_cast<std::int64_t>(std::max(1.0, schedules / 1000)) * 1000;
}

}  // namespace

std::int64_t usual_schedule_budget(const Project& project, const Request& request) {
  return request.is_auto ? in_thousands(std::min(kMostSchedules, kScheduleSearchSteps / steps_of_a_pass(project)))
                         : kPapersSchedules;
}

std::int64_t usual_policy_budget(const Project& project, const Request& request) {
  if (!request.is_auto) return kPapersPolicies;
  if (!needs_timed_tables(project, request.uncertainty) && request.policy != PolicyClass::flow)
    return in_thousands(std::min(kMostPolicies, kPolicySearchSteps / steps_of_a_pass(project)));

  // Most of a race's budget goes to `flow`, whose scenarios are sweeps.
  const bool sweeps = request.policy.value_or(PolicyClass::flow) == PolicyClass::flow &&
                      !project.data().resources.empty() && flow_obstacle(project).empty();
  if (!sweeps) return in_thousands(std::min(kMostPolicies, kTimedSearchSteps / steps_of_a_pass(project)));
  // Each of its policies takes two decodes too.
  constexpr double kUsualActivities = 600;
  const auto size = static_cast<double>(project.data().activities.size());
  return in_thousands(
      std::min(kMostSweeps, kSweepSearchSteps / size / std::max(1.0, std::sqrt(size / kUsualActivities))));
}

}  // namespace gantry
