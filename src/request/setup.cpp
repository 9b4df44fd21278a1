#include "request/setup.hpp"

#include "model/project/risks.hpp"
#include "model/tables/timed_tables.hpp"

namespace gantry {

Project as_planned(const Project& project, const Options& options) {
  Project planned = options.ignore_resources ? without_resources(project) : project;
  if (options.durations != "fixed" || !has_risks(planned.data())) return planned;
  ProjectData data = planned.data();
  data.risks.clear();
  data.drivers.clear();
  for (Activity& activity : data.activities) activity.estimate.reset();
  return Project(std::move(data));
}

bool is_uncertain(const Project& project, const Options& options) {
  return options.weather.kind() != "none" ||
         (options.durations != "fixed" && (!options.durations.empty() || has_risks(project.data())));
}

ProjectTables make_policy_tables(const Project& project, const Reduction& kept, const Uncertainty& uncertainty,
                                 const std::string& start_date, const Waits& waits) {
  if (waits.empty() && !needs_timed_tables(project, uncertainty)) return make_tables(project, kept, Purpose::policies);
  return make_timed_tables(project, kept, Purpose::policies, start_date, waits);
}

Waits waits_of(const Project& project, const Plan& plan) {
  Waits waits;
  if (plan.policy == "order") return waits;
  const auto& index = network_of(project).activity_index;
  for (const auto& [first, second] : plan.waits) waits.emplace_back(index.at(first), index.at(second));
  return waits;
}

}  // namespace gantry
