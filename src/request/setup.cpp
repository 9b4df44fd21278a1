#include "request/setup.hpp"

#include "model/check/check.hpp"
#include "model/project/risks.hpp"
#include "model/tables/timed_tables.hpp"

#include <algorithm>

namespace gantry {

Project as_planned(const Project& project, const Request& request) {
  Project planned = request.options.ignore_resources ? without_resources(project) : project;
  return request.fixed_durations ? without_risks(planned) : planned;
}

bool is_uncertain(const Project& project, const Request& request) {
  if (request.has_weather() || request.uncertainty.durations != RandomDurations::none) return true;
  return !request.fixed_durations && has_risks(project.data());
}

ProjectTables make_policy_tables(const Project& project, const Reduction& kept, const Uncertainty& uncertainty,
                                 const std::string& start_date, const PlanRules& rules) {
  const bool is_plain = rules.waits.empty() && !rules.resource_links && rules.deferrals.empty() &&
                        !needs_timed_tables(project, uncertainty);
  if (is_plain) return make_tables(project, kept, Purpose::policies);
  return make_timed_tables(project, kept, Purpose::policies, start_date, rules);
}

Choices choices_of(const Project& project, const ProjectTables& tables, const Plan& plan) {
  const kernels::ProjectView& view = tables.view;
  const std::vector<const PlannedActivity*> rows = rows_by_activity(project, plan);
  Choices choices(view.activities);
  for (int activity = 0; activity < view.activities; ++activity) {
    const PlannedActivity* const row = rows[tables.input_activity[activity]];
    const auto first = tables.input_mode.begin() + view.first_mode[activity];
    const auto found = std::find(first, first + view.choices(activity), row == nullptr ? 0 : row->mode - 1);
    choices[activity] = static_cast<std::uint8_t>((found - first) % view.choices(activity));
  }
  return choices;
}

PlanRules rules_of(const Project& project, const Plan& plan, const Request& request) {
  const auto& index = network_of(project).activity_index;
  const auto numbered = [&](const std::vector<std::pair<std::string, std::string>>& ids) {
    ActivityPairs pairs;
    for (const auto& [first, second] : ids) pairs.emplace_back(index.at(first), index.at(second));
    return pairs;
  };
  const std::optional<PolicyClass> policy = policy_class_named(plan.policy);
  PlanRules rules{.moves_late = request.options.ignore_resources};
  if (policy == PolicyClass::priority) rules.waits = numbered(plan.waits);
  if (policy == PolicyClass::flow)
    rules.resource_links = request.options.ignore_resources ? ActivityPairs() : numbered(plan.resource_links);
  for (const auto& [id, days] : plan.deferrals) rules.deferrals.emplace_back(index.at(id), days);
  return rules;
}

}  // namespace gantry
