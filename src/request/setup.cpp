#include "request/setup.hpp"

#include "model/project/risks.hpp"
#include "model/tables/timed_tables.hpp"

namespace gantry {

Project as_planned(const Project& project, const Request& request) {
  Project planned = request.options.ignore_resources ? without_resources(project) : project;
  if (!request.fixed_durations || !has_risks(planned.data())) return planned;
  ProjectData data = planned.data();
  data.risks.clear();
  data.drivers.clear();
  for (Activity& activity : data.activities) activity.estimate.reset();
  return Project(std::move(data));
}

bool is_uncertain(const Project& project, const Request& request) {
  if (request.has_weather() || request.uncertainty.durations != RandomDurations::none) return true;
  return !request.fixed_durations && has_risks(project.data());
}

ProjectTables make_policy_tables(const Project& project, const Reduction& kept, const Uncertainty& uncertainty,
                                 const std::string& start_date, const Waits& waits) {
  if (waits.empty() && !needs_timed_tables(project, uncertainty)) return make_tables(project, kept, Purpose::policies);
  return make_timed_tables(project, kept, Purpose::policies, start_date, waits);
}

Waits waits_of(const Project& project, const Plan& plan) {
  Waits waits;
  if (policy_class_named(plan.policy) == PolicyClass::order) return waits;
  const auto& index = network_of(project).activity_index;
  for (const auto& [first, second] : plan.waits) waits.emplace_back(index.at(first), index.at(second));
  return waits;
}

}  // namespace gantry
